"""A state from an earlier registry is typed by hand, and a slip in it must not earn soil credit."""

import pytest

from quantification.credits import CreditHistory
from quantification.protocols.cfc_preservation.period import State
from quantification.protocols.cfc_preservation.project import Project
from quantification.protocols.cfc_preservation.resuming import complete
from quantification.protocols.inputs import parse
from quantification.protocols.resuming import Past
from tests.engine.cfc_planting.support import refused
from tests.engine.cfc_preservation.support import zoned


@pytest.mark.parametrize(
    ("state", "field"),
    [({"disturbed_soil_acres": -5}, "disturbed_soil_acres"), ({"raised_limits": {"1": 60}}, "raised_limits.1")],
)
def test_an_impossible_figure_is_refused(state, field):
    with refused(field):
        parse(State, state)


def test_a_raised_limit_needs_a_zone_with_soil_credit():
    project = parse(Project, zoned({"use": "non-residential", "acres": 10}, {"use": "vegetated", "acres": 2}))
    state = parse(State, {"last_date": "2020-01-15", "raised_limits": dict.fromkeys("0123", 0.95)})
    complete(project, state, past := Past(CreditHistory(), None))
    assert [problem.field for problem in past.problems] == ["raised_limits.0", "raised_limits.2", "raised_limits.3"]
