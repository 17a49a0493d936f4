import json
from datetime import date

import numpy as np
import pyarrow as pa
import pytest
import shapely
from shapely.geometry import shape

from quantification.errors import InputError
from quantification.forestry.map_layers import display_boundary, points_in_view
from tests.engine.places.files import land, square

CHANCE = np.random.default_rng(5)
LAT, LON = CHANCE.uniform(38.8, 39, 5000), CHANCE.uniform(-77.1, -76.9, 5000)
TREES = pa.table({"latitude": LAT, "longitude": LON})


def test_few_trees_come_as_points_that_json_can_carry():
    table = pa.table(
        {
            "latitude": [38.9, 45, None, 0],
            "longitude": [-77, -77, None, 0],
            "species": pa.array(["Acer"] * 4).dictionary_encode(),
            "dbh_cm": [float("nan")] * 4,
            "planted_on": [date(2020, 5, 1)] * 4,
        }
    )
    layer = json.loads(json.dumps(points_in_view(table, (-80, -1, 1, 40), limit=1), allow_nan=False))
    point = {"latitude": 38.9, "longitude": -77, "species": "Acer", "dbh_cm": None, "planted_on": "2020-05-01"}
    assert layer == {"total": 1, "points": [point], "clusters": []}


@pytest.mark.parametrize("limit", [1, 9, 100])
@pytest.mark.parametrize("view", [(-77.05, 38.85, -76.95, 38.95), (-400, -100, 400, 100)])
def test_many_trees_come_as_clusters_that_count_them_all(view, limit):
    in_view = shapely.intersects_xy(shapely.box(*view), LON, LAT)
    layer = points_in_view(TREES, view, limit=limit)
    counts = [cluster["count"] for cluster in layer["clusters"]]
    assert (layer["total"], sum(counts), layer["points"]) == (in_view.sum(), in_view.sum(), [])
    assert len(counts) <= limit
    centre = np.average([cluster["latitude"] for cluster in layer["clusters"]], weights=counts)
    assert centre == pytest.approx(LAT[in_view].mean(), abs=1e-6)


def test_clusters_stay_put_while_the_map_is_dragged():
    first, dragged = (points_in_view(TREES, (west, 38.7, west + 0.4, 39.1), limit=400) for west in (-77.2, -77.187))
    assert len(first["clusters"]) > 20
    assert first == dragged


def test_many_trees_on_one_spot_stay_one_cluster():
    table = pa.table({"latitude": [38.9] * 9, "longitude": [-77.0] * 9})
    clusters = points_in_view(table, (-77, 38.9, -77, 38.9), limit=4)["clusters"]
    assert clusters == [{"latitude": 38.9, "longitude": -77, "count": 9}]


@pytest.mark.parametrize("view", [(1, 2, 3), (3, 2, 1, 4), (1, 4, 3, 2), (1, 2, float("nan"), 4)])
def test_a_bad_view_is_refused(view):
    with pytest.raises(InputError, match="bbox: A view is four numbers"):
        points_in_view(TREES, view, limit=10)


def test_a_detailed_boundary_is_thinned_and_keeps_its_small_parcels_and_holes():
    forest = shapely.Point(-77.1, 38.9).buffer(0.02, quad_segs=2000) - shapely.Point(-77.1, 38.9).buffer(0.00001)
    boundary = forest | land(square(side_m=3))
    shown = shape(display_boundary(boundary, max_vertices=200))
    assert shapely.get_num_coordinates(shown) <= 200
    assert sorted(len(parcel.interiors) for parcel in shown.geoms) == [0, 1]
    assert shown.hausdorff_distance(boundary) < 0.00003
