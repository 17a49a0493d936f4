"""What the pages of the public lists can be sorted by."""

from typing import Any

from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce, TruncDate

from registry.issuance.pools import sum_for_project
from registry.issuance.selectors import PROJECT_NAME
from registry.ledger.models import Block, Retirement, Status
from registry.ledger.selectors import QUANTITY


def _credits(**wanted: Any) -> Coalesce:
    return sum_for_project(Block.objects.filter(**wanted), "batch__project_id", QUANTITY)


def _of_retirement(field: str) -> Subquery:
    return Subquery(Retirement.objects.filter(id=OuterRef("cause_id")).values(field))


PROJECTS = {
    "project": "name",
    "protocol": "protocol_id",
    "issued": _credits(),
    "held": _credits(status=Status.HELD),
    "retired": _credits(status=Status.RETIRED),
}
ISSUANCES = {"approved": "created_at", "project": "project__name", "credits": "credits_gross"}
ENTRIES = {"entry": "sequence", "project": PROJECT_NAME, "credits": QUANTITY}
RETIREMENTS = {
    "day": Coalesce(_of_retirement("retired_on"), TruncDate("created_at")),
    "project": PROJECT_NAME,
    "beneficiary": _of_retirement("beneficiary"),
    "credits": QUANTITY,
}
REVERSALS = {"opened": "created_at", "project": "project__name", "lost": "quantity", "made-good": "compensated"}
SHARES = {"project": "name", "paid-in": "contributed", "remaining": "remaining", "drawn": "drawn"}
