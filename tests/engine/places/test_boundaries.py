import json
import re
import subprocess
import sys

import pyproj
import pytest
import shapely
from shapely.geometry import shape

from quantification.intake.boundaries import is_boundary, read_boundary
from tests.engine.places.files import ORIGIN, geojson, kml, kml_polygon, layer, projected, ring, square, stored, zipped
from tests.support.paths import ROOT, real_file

# Two separate hectares, one with a hole of a quarter.
FIRST, HOLE, SECOND = square(), square(25, 25, 50), square(300)
KML = kml(kml_polygon(FIRST, HOLE), kml_polygon(SECOND))
GEOJSON = geojson([FIRST, HOLE], [SECOND])
FEATURES = json.loads(GEOJSON)["features"]


def in_system(epsg):
    return [[projected(FIRST[::-1], epsg), projected(HOLE, epsg)], [projected(SECOND[::-1], epsg)]]


def named(crs):
    return {"type": "name", "properties": {"name": crs}}


SHAPEFILE = layer(*in_system(4326))
SPELLINGS = {
    "kml": KML,
    "kml with a byte-order mark": KML.encode("utf-8-sig"),
    "kml in UTF-16": KML.encode("utf-16"),
    "kml in a code page that it does not declare": KML.encode("cp1252"),
    "kml after blank lines": "\r\n  " + KML,
    "kml with spaces by its commas": KML.replace(",", " , "),
    "kml without altitudes": KML.replace(",0 ", "\n\t").replace(",0<", "<"),
    "kml of an older namespace": KML.replace("www.opengis.net/kml/2.2", "earth.google.com/kml/2.1"),
    "kml with an undeclared prefix": KML.replace("Polygon>", "kml:Polygon>"),
    "kml multi-geometry": kml(f"<MultiGeometry>{kml_polygon(FIRST, HOLE)}{kml_polygon(SECOND)}</MultiGeometry>"),
    "kmz": zipped({"doc.kml": KML, "files/icon.png": b"\x89PNG"}),
    "geojson": GEOJSON,
    "geojson in UTF-16": GEOJSON.encode("utf-16"),
    "geojson wound the other way": geojson([FIRST[::-1], HOLE], [SECOND[::-1]]),
    "geojson with some altitudes": geojson([FIRST, HOLE], [[(*SECOND[0], 12), *SECOND[1:]]]),
    "geojson bare geometry": json.dumps({"type": "MultiPolygon", "coordinates": [[FIRST, HOLE], [SECOND]]}),
    "geojson a feature a line": "\n".join(map(json.dumps, FEATURES)),
    "geojson list of features": json.dumps(FEATURES),
    "geojson stating CRS84": geojson([FIRST, HOLE], [SECOND], crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")),
    "geojson in UTM": geojson(*in_system(32618), crs=named("urn:ogc:def:crs:EPSG::32618")),
    "geojson zipped": zipped({"area.geojson": GEOJSON}),
    "shapefile": zipped(SHAPEFILE),
    "shapefile in feet": zipped(layer(*in_system(2248), epsg=2248)),
    "shapefile in web Mercator": zipped(layer(*in_system(3857), epsg=3857)),
    "shapefile with heights": zipped(layer(*in_system(4326), kind="polyz")),
    "shapefile of one shape": zipped(layer([HOLE, SECOND[::-1], FIRST[::-1]])),
    "shapefile wound the other way": zipped(layer([FIRST, HOLE[::-1], SECOND])),
    "shapefile without index or attributes": zipped({name: SHAPEFILE[name] for name in ("area.shp", "area.prj")}),
    "shapefile in capitals, from a Mac": zipped(
        {f"Área/{name.upper()}": content for name, content in SHAPEFILE.items()} | {"__MACOSX/Área/._AREA.SHP": b"x"}
    ),
}


def read(folder, content):
    return read_boundary(stored(folder, content), name="area")


@pytest.mark.parametrize(
    ("name", "hectares"),
    [
        ("boundary-desierto-de-los-leones-shp.zip", 1525.115),
        ("boundary-scbi-forest-plot-utm17-shp.zip", 25.600),
        ("boundary-washington-dc-parks.geojson", 430.471),
        ("boundary-philadelphia-districts.kmz", 36951.742),
    ],
)
def test_real_files(tmp_path, name, hectares):
    path = stored(tmp_path, real_file(name).read_bytes())
    boundary = read_boundary(path)
    assert is_boundary(path)
    assert boundary.hectares == pytest.approx(hectares, abs=0.0005)
    assert boundary.geometry.is_valid
    assert not boundary.geometry.has_z


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_land(tmp_path, content):
    boundary = read(tmp_path, content)
    expected = shapely.MultiPolygon([(FIRST, [HOLE]), (SECOND, [])])
    assert is_boundary(stored(tmp_path, content))
    assert boundary.hectares == pytest.approx(1.75, abs=1e-4)
    assert boundary.geometry.geom_type == "MultiPolygon"
    assert boundary.geometry.hausdorff_distance(expected) < 1e-7
    assert [note for note in boundary.notes if not note.startswith("Converted from")] == []


def test_geojson_gives_back_the_same_geometry(tmp_path):
    boundary = read(tmp_path, KML)
    assert shape(json.loads(json.dumps(boundary.geojson()))).equals_exact(boundary.geometry, 0)


DELETED = layer([FIRST[::-1]], [SECOND[::-1]])
DELETED["area.dbf"] = DELETED["area.dbf"].replace(b" parcel", b"*parcel", 1)
LINE = "<LineString><coordinates>1,1 2,2</coordinates></LineString>"
POINT = "<Point><coordinates>1,1</coordinates></Point>"
STATED = {
    "overlap": (geojson([FIRST], [square(50)]), 1.5, "takes 0.5000 ha off"),
    "the same polygon twice": (geojson([FIRST], [FIRST]), 1, "takes 1.0000 ha off"),
    "overlap within a shape": (zipped(layer([FIRST[::-1], square(60, 10, 50)[::-1]])), 1.05, "takes 0.2000 ha off"),
    "bow tie": (geojson([SECOND], [ring((0, 0), (100, 100), (100, 0), (0, 100))]), 1.5, "repaired.*: feature 2"),
    "outline traced twice": (geojson([FIRST + FIRST[1:]]), 1, "repaired"),
    "hole across the outline": (geojson([FIRST, square(75, 25, 50)]), 0.875, "repaired"),
    "hole outside": (geojson([FIRST, SECOND]), 2, "outside its outline"),
    "open ring": (kml(kml_polygon(FIRST[:-1])), 1, 'closed: the polygon "Cañada" at line 3'),
    "two corners": (geojson([FIRST], [SECOND[:2]]), 1, "fewer than three corners.*feature 2"),
    "corners in a row": (geojson([FIRST], [[(1, 1), (2, 2), (3, 3), (1, 1)]]), 1, "no area were left out: feature 2"),
    "points and lines": (kml(kml_polygon(FIRST), POINT, POINT, LINE), 1, "Ignored: 1 line, 2 points"),
    "hole wound like its outline": (zipped(layer([FIRST[::-1], HOLE[::-1]])), 0.75, "taken as a hole"),
    "deleted shape": (zipped(DELETED), 1, "Ignored: 1 deleted shape"),
    "layer of lines": (zipped(SHAPEFILE | layer([FIRST], name="roads", kind="line")), 1.75, 'ignored: "roads.shp"'),
}


@pytest.mark.parametrize(("content", "hectares", "note"), STATED.values(), ids=STATED)
def test_each_repair_is_stated(tmp_path, content, hectares, note):
    boundary = read(tmp_path, content)
    assert boundary.hectares == pytest.approx(hectares, abs=1e-4)
    assert boundary.geometry.is_valid
    assert len(boundary.notes) == 1
    assert re.search(note, boundary.notes[0])


def test_an_island_in_a_hole_is_land(tmp_path):
    boundary = read(tmp_path, zipped(layer([square(40, 40, 20)[::-1], FIRST[::-1], HOLE])))
    assert boundary.hectares == pytest.approx(1 - 0.25 + 0.04, abs=1e-4)
    assert boundary.notes == []


def test_neighbouring_parcels_do_not_overlap(tmp_path):
    west, south = ORIGIN
    parcels = [
        shapely.box(west, south, west + 0.5, south + 0.1),
        shapely.box(west + 0.2, south - 0.1, west + 0.3, south),
    ]
    boundary = read(tmp_path, geojson(*([list(parcel.exterior.coords)] for parcel in parcels)))
    assert len(boundary.geometry.geoms) == 1
    assert boundary.notes == []


def test_an_old_datum_is_shifted_offline_and_its_doubt_stated(tmp_path):
    boundary = read(tmp_path, zipped(layer([FIRST[::-1]], epsg=4267)))
    assert re.search(r"NAD27.*off by about \d+ m", boundary.notes[0])
    # Here the same figures lie some tens of metres further east in NAD27.
    assert 0.0001 < boundary.geometry.bounds[0] - ORIGIN[0] < 0.0006


def test_the_network_is_switched_off_before_any_conversion(tmp_path, monkeypatch):
    calls = []
    from_crs = pyproj.Transformer.from_crs
    monkeypatch.setattr(pyproj.network, "set_network_enabled", calls.append)
    monkeypatch.setattr(pyproj.Transformer, "from_crs", lambda *a, **k: calls.append("convert") or from_crs(*a, **k))
    read(tmp_path, SPELLINGS["geojson in UTM"])
    assert calls == [False, "convert"]


NOT_BOUNDARIES = {
    "table": "species,dbh\nAcer rubrum,12\n",
    "table with KML in a cell": f"id,shape\n1,<Placemark>{POINT}</Placemark>\n",
    "table with braces": "{id},dbh\n1,2\n",
    "workbook": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
    "workbook cut short": zipped({"[Content_Types].xml": "x" * 99})[:60],
    "spreadsheet in XML": '<?xml version="1.0"?><Workbook><DocumentProperties/></Workbook>',
    "photo": b"\xff\xd8\xff\xe0\x00\x10JFIF\x00",
    "empty": b"",
}


@pytest.mark.parametrize("content", NOT_BOUNDARIES.values(), ids=NOT_BOUNDARIES)
def test_other_files_are_not_taken_for_boundaries(tmp_path, content):
    assert not is_boundary(stored(tmp_path, content))


def test_telling_a_boundary_loads_nothing_heavy(tmp_path):
    script = (
        "import sys, pathlib; from quantification.intake.boundaries import is_boundary;"
        "print(is_boundary(pathlib.Path(sys.argv[1])), {'numpy', 'shapely', 'pyproj', 'pandas'} & set(sys.modules))"
    )
    path = stored(tmp_path, SPELLINGS["shapefile"])
    assert subprocess.check_output([sys.executable, "-c", script, path], cwd=ROOT, text=True) == "True set()\n"
