"""The polygon layer of a zipped shapefile."""

import io
import struct
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapefile
import shapely

from quantification.errors import InputError
from quantification.intake.boundaries.drawing import TOO_MANY_VERTICES, Drawing
from quantification.intake.boundaries.formats import HEAD_BYTES, SHP_SIGNATURE, decode
from quantification.intake.wording import quoted
from quantification.messages import say

# A million vertices with heights and measures, all in triangles, take 54 MB.
MAX_SHP_BYTES = 60 * 10**6

_HEADER_BYTES = 100
_POLYGON_TYPES = (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
_UNREADABLE = (shapefile.ShapefileException, struct.error, LookupError, MemoryError, OverflowError, ValueError)


def holds_polygons(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    """From the header of a .shp or .shx file, which also shows whether the file is whole."""
    with archive.open(member) as stream:
        header = stream.read(_HEADER_BYTES)
    stated_bytes = 2 * int.from_bytes(header[24:28], "big")
    if len(header) < _HEADER_BYTES or not header.startswith(SHP_SIGNATURE) or stated_bytes != member.file_size:
        raise _damaged(member)
    return int.from_bytes(header[32:36], "little") in _POLYGON_TYPES


def read_shapefile(archive: zipfile.ZipFile, layer: zipfile.ZipInfo) -> Drawing:
    if layer.file_size > MAX_SHP_BYTES:
        raise InputError(TOO_MANY_VERTICES)
    drawing = Drawing(crs=_stated_crs(archive, layer))
    deleted = _deleted_records(archive, layer)
    rewound = []
    for number, shape in enumerate(_shapes(archive, layer), start=1):
        label = say("shape {number}", number=number)
        if number in deleted:
            drawing.ignored["deleted shape"] += 1
        elif shape.shapeType not in _POLYGON_TYPES or not shape.points:
            drawing.ignored["empty feature"] += 1
        else:
            starts = list(shape.parts)
            if starts[:1] != [0] or starts != sorted(starts) or starts[-1] > len(shape.points):
                raise _damaged(layer)
            spans = zip(starts, [*starts[1:], None], strict=True)
            if _add_rings(drawing, [drawing.ring(shape.points[start:end], label) for start, end in spans], label):
                rewound.append(label)
    drawing.note(say("A ring inside another was taken as a hole, though it runs the same way round"), rewound)
    return drawing


def _shapes(archive: zipfile.ZipFile, layer: zipfile.ZipInfo) -> Iterator[Any]:
    # The index skips the stale bytes that editing in place leaves between shapes.
    index = _beside(archive, layer, ".shx")
    if index and (index.file_size > layer.file_size or not holds_polygons(archive, index)):
        raise _damaged(index)
    files = {"shp": layer} | ({"shx": index} if index else {})
    try:
        reader = shapefile.Reader(**{kind: io.BytesIO(archive.read(member)) for kind, member in files.items()})
        yield from reader.iterShapes()
    except _UNREADABLE:
        raise _damaged(layer) from None


def _damaged(layer: zipfile.ZipInfo) -> InputError:
    return InputError(
        say("The shapefile {filename} is damaged or incomplete. Export it again.", filename=quoted(layer.filename))
    )


def _beside(archive: zipfile.ZipFile, layer: zipfile.ZipInfo, suffix: str) -> zipfile.ZipInfo | None:
    wanted = layer.filename.lower().removesuffix(".shp") + suffix
    return next((member for member in archive.infolist() if member.filename.lower() == wanted), None)


def _stated_crs(archive: zipfile.ZipFile, layer: zipfile.ZipInfo) -> str:
    if member := _beside(archive, layer, ".prj"):
        with archive.open(member) as stream:
            if text := decode(stream.read(HEAD_BYTES)):
                return text
    raise InputError(
        say(
            "The shapefile {filename} does not state its coordinate system. Add its .prj file to the zip.",
            filename=quoted(layer.filename),
        )
    )


def _deleted_records(archive: zipfile.ZipFile, layer: zipfile.ZipInfo) -> set[int]:
    """Some editors only star a deleted feature in the attribute table, and leave its shape in the file."""
    member = _beside(archive, layer, ".dbf")
    if member is None or member.file_size < 12:
        return set()
    with archive.open(member) as stream:
        count, header_bytes, record_bytes = struct.unpack("<4xIHH", stream.read(12))
        stream.read(max(header_bytes - 12, 0))
        # No shape takes less than 12 bytes, which bounds a false count.
        numbers = range(1, min(count, layer.file_size // 12) + 1)
        return {number for number in numbers if stream.read(record_bytes).startswith(b"*")}


def _add_rings(drawing: Drawing, rings: list[np.ndarray], label: str) -> bool:
    """Sort a shape's rings into outlines and holes, and say whether a hole was wound like an outline.

    The format tells them apart by direction alone, but writers get that wrong, so position decides too."""
    if len(rings) == 1:
        drawing.add(rings, label)
        return False
    faces = np.array([shapely.Polygon(ring if len(ring) > 3 else None) for ring in rings])
    areas = shapely.area(faces)
    is_ccw = shapely.is_ccw(shapely.get_exterior_ring(faces))
    shapely.prepare(faces)
    tree = shapely.STRtree(faces)
    polygons: dict[int, list[np.ndarray]] = {}
    rewound = False
    for index in np.argsort(-areas, kind="stable"):
        inner_point = shapely.point_on_surface(faces[index])
        around = tree.query(inner_point)
        around = around[(areas[around] > areas[index]) & shapely.intersects(faces[around], inner_point)]
        parent = around[areas[around].argmin()] if len(around) else None
        if parent in polygons and (is_ccw[parent] != is_ccw[index] or _covers(faces[parent], faces[index])):
            polygons[parent].append(rings[index])
            rewound |= bool(is_ccw[parent] == is_ccw[index])
        else:
            polygons[index] = [rings[index]]
    for polygon in polygons.values():
        drawing.add(polygon, label)
    return rewound


def _covers(outer: shapely.Polygon, inner: shapely.Polygon) -> bool:
    return bool(shapely.intersects_xy(outer, shapely.get_coordinates(inner)).all())
