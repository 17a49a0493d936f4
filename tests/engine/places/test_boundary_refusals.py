import json
import random

import pytest

from quantification.errors import InputError
from quantification.intake.boundaries import files, is_boundary, read_boundary
from tests.engine.places.files import at, geojson, kml, kml_polygon, layer, projected, square, stored, zipped

SQUARE, HOLE = square(), square(25, 25, 50)
KML = kml(kml_polygon(SQUARE, HOLE))
IN_UTM = projected(SQUARE, 32618)
SHAPEFILE = layer([SQUARE[::-1], HOLE], [square(300)[::-1]])
SHUFFLED = [
    at(east, north) for east, north in zip(*(random.Random(n).sample(range(3000), 3000) for n in (1, 2)), strict=True)
]
ENTITY = '<!DOCTYPE kml [<!ENTITY park "Park">]>\n<kml '


def without(suffix):
    return zipped({name: content for name, content in SHAPEFILE.items() if not name.endswith(suffix)})


def with_prj(text):
    return zipped(SHAPEFILE | {"area.prj": text})


def stating(name, points=IN_UTM):
    return geojson([points], crs={"type": "name", "properties": {"name": name}})


REFUSED = {
    "doctype": (KML.replace("<kml ", ENTITY), "DOCTYPE"),
    "doctype in UTF-16": (KML.replace("<kml ", ENTITY).encode("utf-16"), "DOCTYPE"),
    "network link": (
        KML.replace("<Document>", "<Document><NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"),
        "network link at line 2",
    ),
    "kml cut short": (KML[:-30], "damaged or incomplete at line 3"),
    "kml with decimal commas": (
        KML.replace("<coordinates>", "<coordinates>-77,0,38,9,0 "),
        '"-77,0,38,9,0" in the polygon',
    ),
    "kml with a bad number in a hole": (KML.replace(str(HOLE[1][0]), "W77"), '"W77,.* is no position'),
    "kml with two outlines in one polygon": (KML.replace("innerB", "outerB"), "one outer ring"),
    "kml of a closed line": (kml("<LineString><coordinates>1,1 2,2 1,2 1,1</coordinates></LineString>"), "1 line"),
    "kml nested deeply": (kml("<Folder>" * 300), "nested"),
    "geojson cut short": (geojson([SQUARE])[:-9], "damaged or incomplete at line 1"),
    "geojson under a comment": ("// exported\n" + geojson([SQUARE]), "line 1, column 1"),
    "geojson broken by its code page": ('{"name": "能x"}'.encode("cp932"), "not in UTF-8"),
    "geojson with no features": (geojson(), "no polygon"),
    "geojson with a null": (geojson([SQUARE], [[*SQUARE, (None, 1)]]), "feature 2 are not all pairs"),
    "geojson with NaN": (geojson([[*SQUARE, (float("nan"), 1)]]), "not all pairs"),
    "geojson a level short": (geojson(SQUARE), "not all pairs"),
    "geojson a level over": (geojson([[SQUARE]]), "not all pairs"),
    "geojson nested deeply": ('{"a":' * 100_000, "nested"),
    "esri json": (json.dumps({"features": [{"geometry": {"rings": [SQUARE]}}]}), "not GeoJSON"),
    "topojson": (json.dumps({"type": "Topology"}), 'no type "Topology"'),
    "metres called degrees": (geojson([IN_UTM]), "metres or feet"),
    "metres with a prj in degrees": (zipped(layer([IN_UTM])), "metres or feet"),
    "degrees called metres": (zipped(layer([SQUARE], epsg=32618)), "look like degrees"),
    "far off the stated map": (stating("EPSG:32618", [(x * 1e4, y) for x, y in IN_UTM]), "do not fit"),
    "latitude first": (geojson([[(y, x - 30) for x, y in SQUARE]]), "latitude first"),
    "latitude first, in range": (geojson([[(y, x) for x, y in SQUARE]]), "Antarctica"),
    "across the antimeridian": (geojson([[(179, -17), (-179, -17), (-179, -16), (179, -17)]]), "180th meridian"),
    "corners in no order": (geojson([SHUFFLED]), "cross too often"),
    "unknown code": (stating("EPSG:999999"), '"EPSG:999999" is not known'),
    "a system given as a command": (stating("+proj=utm +zone=18"), "is not known"),
    "a system of heights": (stating("EPSG:5703"), "no map of the Earth"),
    "no prj": (without(".prj"), "does not state its coordinate system"),
    "empty prj": (with_prj(" "), "does not state its coordinate system"),
    "unreadable prj": (with_prj("UTM 18"), '"UTM 18" is not known'),
    "prj that names a file": (with_prj('GEOGCS["x",EXTENSION["PROJ4","+nadgrids=shift.gsb"]]'), "separate grid file"),
    "no shp": (without(".shp"), 'no .shp.*"area.dbf"'),
    "shp alone": (SHAPEFILE["area.shp"], "Zip it together"),
    "shp cut short": (zipped(SHAPEFILE | {"area.shp": SHAPEFILE["area.shp"][:-40]}), "damaged"),
    "shx cut short": (zipped(SHAPEFILE | {"area.shx": SHAPEFILE["area.shx"][:-8]}), "damaged"),
    "zip cut short": (zipped(SHAPEFILE)[:-40], "damaged"),
    "only lines": (zipped(layer([SQUARE], kind="line")), "only points or lines"),
    "two polygon layers": (zipped(SHAPEFILE | layer([SQUARE], name="county")), 'several.*"area.shp", "county.shp"'),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    path = stored(tmp_path, content)
    assert is_boundary(path)
    with pytest.raises(InputError, match=f"^park: .*{cause}"):
        read_boundary(path, name="park")


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"\xff\xd8\xff\xe0", "no boundary")])
def test_other_files_are_told_what_a_boundary_is(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"^3fa9: The file is {cause}. A boundary is a KML"):
        read_boundary(stored(tmp_path, content))


@pytest.mark.parametrize("write", [lambda points: geojson([points]), lambda points: kml(kml_polygon(points))])
def test_more_than_a_million_vertices_are_refused(tmp_path, write):
    with pytest.raises(InputError, match="more than a million vertices"):
        read_boundary(stored(tmp_path, write([(1, 2)] * 1_000_001)))


@pytest.mark.parametrize("content", [KML, zipped({"doc.kml": KML})], ids=["kml", "kmz"])
def test_text_past_the_size_limit_is_refused(tmp_path, monkeypatch, content):
    monkeypatch.setattr(files, "MAX_TEXT_BYTES", len(KML) - 1)
    with pytest.raises(InputError, match="larger than"):
        read_boundary(stored(tmp_path, content))


def damaged(content, chance):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(chance.randint(1, 3)):
        data[chance.randrange(len(data))] = chance.choice([0, 255, chance.randrange(256), *b'0-,[]"'])
    return bytes(data)


def test_random_damage_gives_a_valid_area_or_a_refusal(tmp_path):
    chance = random.Random(4)
    refused = 0
    for _ in range(60):
        contents = [damaged(content, chance) for content in (KML, geojson([SQUARE, HOLE]), zipped(SHAPEFILE))]
        contents += [zipped(SHAPEFILE | {name: damaged(SHAPEFILE[name], chance)}) for name in SHAPEFILE]
        for content in contents:
            try:
                boundary = read_boundary(stored(tmp_path, content))
            except InputError:
                refused += 1
            else:
                assert boundary.geometry.is_valid
                assert boundary.hectares > 0
    assert refused > 60
