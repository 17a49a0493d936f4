from hypothesis import given, settings
from hypothesis import strategies as st

from quantification import rounding
from quantification.credits import CreditHistory, split_by_vintage, trace_credits_to_retire, trace_new_credits
from quantification.trace import Trace


def test_binary_fractions_do_not_tip_a_floor_a_ceiling_or_a_half():
    assert (rounding.floor(100 * 0.29), rounding.ceil(100 * 0.07), rounding.half_up(2.675, 2)) == (29, 7, 2.68)


def test_a_tie_between_vintages_goes_to_the_older():
    assert rounding.apportion(4, {2022: 1, 2020: 1, 2021: 1}) == {2020: 2, 2021: 1, 2022: 1}


def test_a_compensated_or_cancelled_credit_is_not_owed_again():
    history = CreditHistory(claimed=100, disallowed=10, cancelled=5, compensated=20)
    assert trace_credits_to_retire(Trace(), history, stored_tco2e=50.9, reversed_credits=0, clause="") == 15


@settings(derandomize=True, database=None)
@given(st.lists(st.floats(-100, 1e7), min_size=1, max_size=8), st.sampled_from([0, 5, 8, 10]))
def test_periods_lose_no_fraction_of_the_running_total(entitlements, percent):
    history, pooled = CreditHistory(), 0
    for entitlement in entitlements:
        gross, pool = trace_new_credits(Trace(), entitlement, history, rate=percent / 100, clause="", pool_clause="")
        assert 0 <= pool <= gross
        history, pooled = history.plus(claimed=gross), pooled + pool
    assert history.claimed == max(0, int(round(max(entitlements), 6)))
    assert pooled == -(-history.claimed * percent // 100)


@settings(derandomize=True, database=None)
@given(
    st.integers(0, 10**6), st.floats(0, 1), st.dictionaries(st.integers(2000, 2010), st.floats(0.01, 1e6), min_size=1)
)
def test_vintages_add_up_and_none_goes_negative(gross, share, weights):
    vintages = split_by_vintage(gross, int(gross * share), weights)
    assert (sum(v.gross for v in vintages), sum(v.pool for v in vintages)) == (gross, int(gross * share))
    assert all(v.operator == v.gross - v.pool >= 0 for v in vintages)
