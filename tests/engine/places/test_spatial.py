import numpy as np
import pyarrow as pa
import pytest

from quantification.forestry import spatial
from quantification.forestry.overlap import footprint, near_pairs, overlap_hectares
from quantification.forestry.spatial import nearest_neighbour_m
from tests.engine.places.files import GEOD, at, land, ring, square

PLACES = [(-77, 38.9), (0, 0.001), (180, -16.8), (25, 70), (-99.05, 19.35)]


def scatter(origin, count, metres, seed):
    """Latitudes and longitudes around a place, a tenth of them repeats."""
    chance = np.random.default_rng(seed)
    lon, lat, _ = GEOD.fwd(
        *np.full((count, 2), origin).T, chance.uniform(0, 360, count), chance.uniform(0, metres, count)
    )
    lat[: count // 10], lon[: count // 10] = lat[-1], lon[-1]
    return lat, lon


def geodesic_m(lat_a, lon_a, lat_b, lon_b):
    return GEOD.inv(*map(np.array, np.broadcast_arrays(lon_a[:, None], lat_a[:, None], lon_b, lat_b)))[2]


@pytest.mark.parametrize("origin", PLACES)
def test_nearest_neighbours_agree_with_every_geodesic(origin, monkeypatch):
    monkeypatch.setattr(spatial, "CHUNK", 64)
    lat, lon = scatter(origin, 200, 2000, seed=1)
    metres = geodesic_m(lat, lon, lat, lon)
    np.fill_diagonal(metres, np.inf)
    assert nearest_neighbour_m(lat, lon) == pytest.approx(metres.min(axis=1), abs=0.001)


def test_trees_without_a_location_are_nobody_s_neighbour():
    (lon, lat), (other_lon, other_lat) = at(0, 0), at(3, 4)
    metres = nearest_neighbour_m(pa.array([lat, None, lat, 0, 0, 95, other_lat]), [lon, lon, None, 0, 0, 1, other_lon])
    assert metres == pytest.approx([5, *[np.nan] * 5, 5], abs=0.001, nan_ok=True)
    assert nearest_neighbour_m([lat], [lon]).tolist() == [np.inf]
    assert nearest_neighbour_m([], []).tolist() == []


def test_the_order_of_rows_makes_no_difference():
    lat, lon = scatter(PLACES[0], 500, 0.3, seed=2)
    assert nearest_neighbour_m(lat, lon).tolist() == nearest_neighbour_m(lat[::-1], lon[::-1])[::-1].tolist()


def test_the_same_trees_are_searched_once_and_changed_ones_again(monkeypatch):
    searches = []
    search_tree = spatial.search_tree
    monkeypatch.setattr(spatial, "search_tree", lambda xyz: searches.append(len(xyz)) or search_tree(xyz))
    lon, lat = np.array([at(0, 0), at(0, 7), *[at(0, 50)] * 1000]).T
    nearest_neighbour_m(lat, lon)[:] = -1
    assert nearest_neighbour_m(lat, lon)[:3] == pytest.approx([7, 7, 0])
    assert searches == [3]
    lon[1], lat[1] = at(0, 9)
    assert nearest_neighbour_m(lat, lon)[0] == pytest.approx(9)


@pytest.mark.parametrize("within_m", [0.5, 3])
@pytest.mark.parametrize("origin", PLACES)
def test_near_pairs_name_every_tree_on_both_sides_with_its_nearest(origin, within_m):
    a, b = scatter(origin, 300, 60, seed=3), scatter(origin, 200, 60, seed=4)
    a[0][5] = b[0][7] = np.nan
    metres = np.nan_to_num(geodesic_m(*a, *b), nan=np.inf)
    index_a, index_b, distance = near_pairs(*a, *b, within_m)
    assert len(distance) > 10
    assert distance == pytest.approx(metres[index_a, index_b], abs=0.015)
    for indices, nearest in ((index_a, metres.min(axis=1)), (index_b, metres.min(axis=0))):
        assert set(indices) == set(np.flatnonzero(nearest <= within_m))
        assert all(distance[indices == i].min() == pytest.approx(nearest[i], abs=0.015) for i in indices)


def test_repeats_on_both_sides_do_not_multiply():
    index_a, index_b, distance = near_pairs([38.9] * 1000, [-77] * 1000, [38.9] * 500, [-77] * 500)
    assert (len(set(index_a)), len(set(index_b)), len(distance), distance.max()) == (1000, 500, 1499, 0)


@pytest.mark.parametrize("other", [([], []), ([None], [None]), ([0], [0]), ([40], [-77])])
def test_no_pairs(other):
    here = ([38.9, 0], [-77, 0])
    assert [len(column) for column in (*near_pairs(*here, *other), *near_pairs(*other, *here))] == [0] * 6


@pytest.mark.parametrize("corner", [(-77, 38.9), (180, -16.8), (25, 70)])
@pytest.mark.parametrize("bearing", range(0, 360, 45))
def test_footprints_meet_when_near_trees_are_in_different_cells(corner, bearing):
    (lon_a, lat_a, _), (lon_b, lat_b, _) = GEOD.fwd(*corner, bearing, 0.25), GEOD.fwd(*corner, bearing + 180, 0.25)
    assert set(footprint([lat_a], [lon_a])) & set(footprint([lat_b], [lon_b]))


def test_a_stray_point_adds_only_its_own_cell():
    def cell(lat, lon):
        return int((lat + 90) * 20) * 7200 + int((lon + 180) * 20)

    cells = footprint([38.92, 38.93, 47.27, None, 0], [-77.02, -77.03, -138.28, None, 0])
    assert cells == [cell(38.92, -77.02), cell(47.27, -138.28)]


OVERLAPS = {
    "half": (square(50), 0.5),
    "inside": (square(25, 25, 50), 0.25),
    "apart": (square(300), 0),
    "shared edge": (square(100), 0),
    "shared corner": (square(100, 100), 0),
    "sliver to the east": (square(99.1), 0),
    "sliver to the north": (square(0, 99.1), 0),
    "narrow strip": (square(98.8), 0.012),
    "a corner with a long thin tail": (
        ring((99.99, 0), (200, 0), (200, 100), (95, 100), (95, 95), (99.99, 95)),
        0.0026,
    ),
}


@pytest.mark.parametrize(("other", "hectares"), OVERLAPS.values(), ids=OVERLAPS)
def test_overlap(other, hectares):
    a, b = land(square(), square(0, 500)), land(other)
    assert overlap_hectares(a, b) == pytest.approx(hectares, rel=0.01)
    assert overlap_hectares(b, a) == pytest.approx(hectares, rel=0.01)
