import hashlib
import itertools
import math
from xml.etree import ElementTree

import numpy as np
import pyproj
import pytest
import shapely

from quantification.errors import InputError
from quantification.forestry import draws
from quantification.forestry.draws import Site, draw_grid, draw_points, draw_sites, to_kml
from tests.engine.places.files import GEOD, land, ring, square

SEED = "período 2031"
# A hectare with a hole of a quarter, and far from it a triangle of one and a half.
HOLED = shapely.Polygon(square(), [square(25, 25, 50)])
TRIANGLE = shapely.Polygon(ring((20_000, 9000), (20_300, 9000), (20_000, 9100)))
BOUNDARY = shapely.MultiPolygon([TRIANGLE, HOLED])


def digest(label):
    return hashlib.sha256(f"{SEED}:{label}".encode()).hexdigest()


def fractions(label):
    return [int(digest(label)[start : start + 16], 16) / 2**64 for start in range(0, 64, 16)]


def places(sites):
    return [(site.longitude, site.latitude) for site in sites]


def test_sites_are_ranked_as_sha256sum_ranks_them():
    # for id in A1 A2 A3 A4 A5 A6; do echo "$(printf %s "oak:$id" | sha256sum) $id"; done | sort
    assert draw_sites(["A1", "A2", "A3", "A4", "A5", "A6"], 3, "oak") == ["A2", "A5", "A4"]


def test_order_and_repeats_of_ids_make_no_difference():
    ids = list(range(500))
    assert draw_sites(ids[::-1] + ids, 20, SEED) == sorted(ids, key=digest)[:20]
    assert sorted(draw_sites(ids, 600, SEED)) == ids


def test_points_follow_the_documented_steps():
    areas = [(east - west) * (north - south) for west, south, east, north in (HOLED.bounds, TRIANGLE.bounds)]
    expected = []
    for attempt in range(3000):
        a, b, c, d = fractions(f"point:{attempt}")
        parcel = HOLED if a * sum(areas) <= areas[0] else TRIANGLE
        west, south, east, north = parcel.bounds
        lon, lat = round(west + b * (east - west), 7), round(south + c * (north - south), 7)
        if d < math.cos(math.radians(lat)) and parcel.contains(shapely.Point(lon, lat)):
            expected.append((lon, lat))
    assert places(draw_points(BOUNDARY, 1000, SEED)) == expected[:1000]


def test_the_grid_follows_the_documented_steps():
    west, south = HOLED.bounds[:2]
    projection = pyproj.Proj(proj="laea", lon_0=west, lat_0=south, ellps="WGS84")
    a, b = fractions("grid")[:2]
    cells = itertools.product([*range(-9, 9), *range(350, 380)], [*range(-9, 9), *range(790, 820)])
    nodes = [projection((column + a) * 25, (row + b) * 25, inverse=True) for row, column in cells]
    nodes = [(round(lon, 7), round(lat, 7)) for lon, lat in nodes if BOUNDARY.contains(shapely.Point(lon, lat))]
    expected = dict.fromkeys(nodes[int(digest(f"node:{attempt}"), 16) % len(nodes)] for attempt in range(99))
    assert places(draw_grid(BOUNDARY, 25, 20, SEED)) == list(expected)[:20]


def test_points_fall_in_proportion_to_area_on_the_ground():
    parcels = [shapely.box(10, 0, 10.1, 0.1), shapely.box(10, 60, 10.1, 60.1)]
    areas = [GEOD.geometry_area_perimeter(parcel)[0] for parcel in parcels]
    in_the_north = np.mean([site.latitude > 30 for site in draw_points(shapely.MultiPolygon(parcels), 10_000, SEED)])
    # Three standard errors.
    assert in_the_north == pytest.approx(areas[1] / sum(areas), abs=0.015)


def test_a_hectare_holds_sixteen_nodes_25_m_apart_and_the_seed_moves_them():
    sites = draw_grid(land(square()), 25, 99, SEED)
    assert [site.name for site in sites] == [str(number) for number in range(1, 17)]
    metres = sorted(GEOD.inv(*a, *b)[2] for a, b in itertools.combinations(places(sites), 2))
    assert metres[:25] == pytest.approx([25] * 24 + [25 * math.sqrt(2)], abs=0.02)
    assert not set(places(sites)) & set(places(draw_grid(land(square()), 25, 99, "another")))


@pytest.mark.parametrize("draw", [draw_points, lambda boundary, size, seed: draw_grid(boundary, 25, size, seed)])
def test_a_larger_sample_extends_a_smaller_whatever_the_order_of_parcels(draw):
    assert draw(shapely.MultiPolygon([HOLED.reverse(), TRIANGLE]), 20, SEED)[:8] == draw(BOUNDARY, 8, SEED)


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: draw_sites(["a"], 0, SEED), "at least 1"),
        (lambda: draw_sites(["a"], 1, ""), "needs a seed"),
        (lambda: draw_points(shapely.MultiPolygon(), 1, SEED), "no area"),
        (lambda: draw_points(land(ring((0, 0), (9000, 9000), (0, 0.001))), 60, SEED), "too thin"),
        (lambda: draw_grid(BOUNDARY, 0, 1, SEED), "above 0"),
        (lambda: draw_grid(land(square(side_m=0.1)), 25, 1, SEED), "too small"),
        (lambda: draw_grid(shapely.box(0, 0, 9, 9), 25, 1, SEED), "too large"),
    ],
)
def test_impossible_draws_are_refused(draw, cause, monkeypatch):
    monkeypatch.setattr(draws, "MAX_TRIES", 5000)
    with pytest.raises(InputError, match=cause):
        draw()


def test_users_text_stays_text_in_kml():
    sites = [Site("</name>]]> & Peña\x00", 38.9, -77.25, "<b>Acer</b>"), Site("unplaced", math.nan, math.nan)]
    root = ElementTree.fromstring(to_kml(sites, title="<Park>"))
    assert [name.text for name in root.iterfind(".//{*}name")] == ["<Park>", "</name>]]> & Peña\ufffd", "unplaced"]
    assert root.findtext(".//{*}description") == "&lt;b&gt;Acer&lt;/b&gt;"
    assert [point.text for point in root.iterfind(".//{*}coordinates")] == ["-77.2500000,38.9000000"]
