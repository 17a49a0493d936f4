"""Opens a boundary file, or the archive around it, and hands it to the reader of its format."""

import zipfile
from pathlib import Path

from quantification.errors import InputError
from quantification.intake.archives import open_zip
from quantification.intake.boundaries import shapefiles
from quantification.intake.boundaries.drawing import MAX_TEXT_BYTES, Drawing
from quantification.intake.boundaries.formats import HEAD_BYTES, TEXT_SUFFIXES, decode, format_of, suffix_of
from quantification.intake.boundaries.geojson import read_geojson
from quantification.intake.boundaries.kml import read_kml
from quantification.intake.wording import quoted, short_list
from quantification.messages import joined, say

_ACCEPTED = say("A boundary is a KML, KMZ or GeoJSON file, or a zipped shapefile.")


def read_drawing(path: Path, name: str) -> Drawing:
    try:
        with path.open("rb") as file:
            found = format_of(file.read(HEAD_BYTES))
    except OSError as error:
        raise InputError(say("The file cannot be opened: {cause}.", cause=error.strerror)) from None
    if found == "zip":
        with open_zip(path, name=name) as archive:
            return _read_archive(archive)
    if found == "shp":
        raise InputError(
            say("A .shp file does not say where on Earth it is. Zip it together with its .prj and .dbf files.")
        )
    if found is None:
        cause = say("The file is no boundary.") if path.stat().st_size else say("The file is empty.")
        raise InputError(joined([cause, _ACCEPTED]))
    _check_size(path.stat().st_size)
    return _read_text(path.read_bytes())


def _read_archive(archive: zipfile.ZipFile) -> Drawing:
    members = archive.infolist()
    texts = [member for member in members if suffix_of(member.filename) in TEXT_SUFFIXES]
    layers = [member for member in members if suffix_of(member.filename) == ".shp"]
    polygon_layers = [layer for layer in layers if shapefiles.holds_polygons(archive, layer)]
    candidates = texts + polygon_layers
    if len(candidates) > 1:
        # Merging them could quietly add a county or an old draft to the project.
        raise InputError(
            say(
                "The archive holds several files that could be the boundary: {candidates}. Upload the right "
                "one alone, or merge them into one layer.",
                candidates=_names(candidates),
            )
        )
    if not candidates:
        raise InputError(_nothing_found(members, layers))
    if texts:
        _check_size(texts[0].file_size)
        drawing = _read_text(archive.read(texts[0]))
    else:
        drawing = shapefiles.read_shapefile(archive, polygon_layers[0])
    others = [quoted(layer.filename) for layer in layers if layer not in polygon_layers]
    drawing.note(say("Layers without polygons were ignored"), others)
    return drawing


def _nothing_found(members: list[zipfile.ZipInfo], layers: list[zipfile.ZipInfo]) -> str:
    if layers:
        return say("A boundary needs polygons, and there are only points or lines in {layers}.", layers=_names(layers))
    held = _names([member for member in members if not member.filename.endswith("/")])
    cause = say("The archive has no .shp, .kml or .geojson file. It holds {files}.", files=held or say("nothing"))
    return joined([cause, _ACCEPTED])


def _names(members: list[zipfile.ZipInfo]) -> str:
    return short_list(quoted(member.filename) for member in members)


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(
            say(
                "The boundary is larger than {limit} MB, which is the limit. Simplify it.",
                limit=MAX_TEXT_BYTES // 10**6,
            )
        )


def _read_text(data: bytes) -> Drawing:
    text = decode(data)
    del data
    return read_kml(text) if text.startswith("<") else read_geojson(text)
