import math

import pytest
from pytest import approx

from quantification.forestry.growth import diameter_at, stored_co2_kg
from quantification.protocols.cfc_planting.tables import GROWTH, INDICES
from quantification.protocols.cfc_shared.cobenefits import COBENEFITS, PRICES
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS, ZONE_LABELS
from quantification.reference.table import shipped

LOG_LOG = math.log(math.log(10))


def curve(form, a, b, c=None, d=None, largest=400):
    return {"dbh_form": form, "dbh_a": a, "dbh_b": b, "dbh_c": c, "dbh_d": d, "dbh_valid_max_cm": largest}


@pytest.mark.parametrize(
    ("row", "dbh_cm"),
    [
        (curve("lin", 1, 2), 19),
        (curve("quad", 1, 2, 0.1), 27.1),
        (curve("cub", 1, 2, 0.1, 0.01), 34.39),
        (curve("loglogw1", 0, 2, 1), (math.log(10) + 0.5) ** 2),
        (curve("loglogw2", 1, 1, 0.02), math.exp(1 + LOG_LOG + 0.03)),
        (curve("loglogw3", 1, 1, 0.02), math.exp(1 + LOG_LOG + 0.09)),
        (curve("loglogw4", 1, 1, 0.02), math.exp(1 + LOG_LOG + 0.81)),
        (curve("expow1", 1, 0.1, 0.2), math.exp(2)),
        (curve("lin", 1, 2, largest=15), 15),
        (curve("quad", 0, 10, -1), 25),
    ],
)
def test_diameter_at_age_9(row, dbh_cm):
    assert diameter_at(row, 9) == approx(dbh_cm)


def test_each_curve_at_age_25_gives_its_index():
    """The indices were worked out separately, or are the protocol's own. Its Midwest BES is 0.64% above the curve."""
    computed = {(r["zone"], r["tree_type"]): stored_co2_kg(r, diameter_at(r, 25)) for r in shipped(GROWTH).rows}
    computed["MidWst", "BES"] *= 475.12 / 472.08
    assert computed == approx({(r["zone"], r["tree_type"]): r["co2_kg"] for r in shipped(INDICES).rows}, abs=0.011)


def test_every_zone_has_every_type_and_only_published_indices_are_final():
    everything = sorted((zone, kind) for zone in ZONE_LABELS for kind in TREE_TYPE_LABELS)
    assert len(everything) == 16 * 9
    for rows in (shipped(INDICES).rows, shipped(COBENEFITS).where(is_age25_class="yes")):
        assert sorted((row["zone"], row["tree_type"]) for row in rows) == everything
    assert {row["zone"] for row in shipped(PRICES).rows} == set(ZONE_LABELS)
    final = [(row["zone"], row["tree_type"]) for row in shipped(INDICES).where(provisional=False)]
    assert final == [("MidWst", kind) for kind in ("BDL", "BDM", "BDS", "BES")]
