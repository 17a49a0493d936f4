from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from quantification.protocols.cfc_planting import PROTOCOL
from tests.engine.cfc_planting.support import (
    FIELD,
    STREET,
    assert_credits_are_sound,
    cover,
    one_period_at_a_time,
    seeded,
    visit,
)

YEARS = (4, 6, 14, 26)
# A site's type, and its diameter in inches at each visit, or None if it is empty.
SITES = st.lists(
    st.tuples(st.sampled_from(["BDL", "BDM", "BDS"]), st.tuples(*[st.integers(1, 30) | st.none()] * len(YEARS))),
    min_size=2,
    max_size=25,
)


def street_periods(folder, numbered, unit="in", scale=1):
    periods = [{"milestone": 0, "trees": folder.table("site_id,tree_type", [(n, kind) for n, (kind, _) in numbered])}]
    for index, year in enumerate(YEARS):
        rows = [(n, "alive", d * scale) if (d := sizes[index]) else (n, "removed", "") for n, (_, sizes) in numbered]
        periods.append(visit(year, sample=folder.table(f"site_id,status,DBH ({unit})", rows)))
    return periods


@settings(seeded, max_examples=60)
@given(acres=st.floats(5.1, 5000), tilled=st.integers(0, 10), covers=st.tuples(*[st.floats(0, 1)] * len(YEARS)))
def test_canopy_credits_are_sound_and_end_at_the_final_stock(folder, acres, tilled, covers):
    project = FIELD | {"acres": acres, "tilled_years": tilled}
    periods = [{"milestone": 0}, *map(cover, YEARS, covers)]
    outcomes = folder.run(project, *periods)
    assert_credits_are_sound(outcomes, pool_percent=5)
    standing = sum(o.figures["credits_gross"] - o.figures["credits_to_retire"] for o in outcomes)
    assert -1e-6 <= acres * (123.3 if tilled >= 3 else 100) * covers[-1] - standing < 1
    assert one_period_at_a_time(PROTOCOL, project, periods, folder.path) == outcomes


@seeded
@given(sites=SITES)
def test_sampled_credits_are_sound_and_never_stand_above_the_projection(folder, sites):
    periods = street_periods(folder, list(enumerate(sites, 1)))
    outcomes = folder.run(STREET, *periods)
    assert_credits_are_sound(outcomes, pool_percent=5)
    assert all(o.state.credits.standing <= o.figures["projected_tco2e"] + 1e-6 for o in outcomes)
    assert one_period_at_a_time(PROTOCOL, STREET, periods, folder.path) == outcomes


@seeded
@given(sites=SITES, data=st.data())
def test_row_order_and_units_do_not_matter(folder, sites, data):
    numbered = list(enumerate(sites, 1))
    plain, shuffled, metric = (
        folder.run(STREET, *street_periods(folder, *variant))
        for variant in ((numbered,), (data.draw(st.permutations(numbered)),), (numbered, "cm", 2.54))
    )
    assert [(o.trace, o.checks) for o in shuffled] == [(o.trace, o.checks) for o in plain]
    assert [o.figures for o in metric] == [approx(o.figures) for o in plain]
