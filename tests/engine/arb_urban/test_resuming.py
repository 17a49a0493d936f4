"""States as staff type them for a project that moves in. It commenced in 2010 with 100 t C."""

import pytest

from quantification.credits import CreditHistory
from quantification.errors import InputError
from quantification.protocols.arb_urban import PROTOCOL
from quantification.protocols.arb_urban.project import Project
from quantification.protocols.arb_urban.state import State
from quantification.protocols.inputs import parse
from quantification.protocols.resuming import Past
from tests.engine.arb_urban.support import UTILITY

FACTS = parse(Project, UTILITY)
STATE = {"last_year": 2012, "stock_tc": 110, "sites": {"designated": 10, "standing": 9}}


def resumed(given):
    past = Past(CreditHistory(), last_vintage=None)
    state = PROTOCOL.resumption.complete(FACTS, parse(State, STATE | given), past)
    if past.problems:
        raise InputError.of(past.problems)
    return state


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"last_year": 12}, "last_year"),
        ({"last_year": 2009}, "last_year"),
        ({"sites": {"designated": 9, "standing": 10}}, "sites.standing"),
        ({"account": {"forfeited": -500, "held": {"2012": 500}}}, "account.forfeited"),
        ({"account": {"held": {"2013": 10}}}, "account.held.2013"),
    ],
)
def test_an_impossible_figure_is_refused(given, key):
    with pytest.raises(InputError) as caught:
        resumed(given)
    assert [problem.field for problem in caught.value.problems] == [key]


def test_the_next_form_does_not_suppose_a_sample():
    assert PROTOCOL.next_period(FACTS, resumed({})) == {"year": 2013}
