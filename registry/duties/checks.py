from typing import Any

from quantification.messages import joined, say, say_count
from quantification.trace import Check
from registry.duties.models import Duty
from registry.duties.selectors import overdue
from registry.reporting.models import Period


def check_overdue(period: Period, **_: Any) -> list[Check]:
    """The verifier must weigh unmet duties, or a project could earn for years without monitoring."""
    # Reports and documents are left out, since this very submission may be what meets them.
    late = list(overdue(period.project.duties.filter(kind__in=[Duty.Kind.MONITORING, Duty.Kind.FIELDWORK])))
    if not late:
        return []
    first, more = late[0], len(late) - 1
    message = say('"{duty}" has been overdue since {day}.', duty=first.title, day=first.due)
    if more:
        message = joined([message, say_count("So is {count:,} later duty.", "So are {count:,} later duties.", more)])
    remedy = say("Meet them in the project's calendar, or ask staff to excuse them.")
    return [Check(level="finding", code="duties-overdue", clause=first.clause, message=message, remedy=remedy)]
