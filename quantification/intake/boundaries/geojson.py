"""GeoJSON polygons: a collection, a feature, a bare geometry, or one of these on each line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from quantification.errors import InputError
from quantification.intake.boundaries.drawing import MAX_VERTICES, TOO_MANY_VERTICES, Drawing
from quantification.intake.wording import quoted
from quantification.messages import joined, say

MAX_VALUES = 10 * MAX_VERTICES

_IGNORED = {"point": "point", "multipoint": "point", "linestring": "line", "multilinestring": "line"}
_CODE = re.compile(r"\b(EPSG|ESRI)\b.*?\b(\d{4,6})$", re.IGNORECASE)
_BETWEEN_DOCUMENTS = re.compile(r"\s*")


def read_geojson(text: str) -> Drawing:
    # Parsed JSON is many times the size of its text, so the limits are first tried on the text.
    if text.count("[") > 2 * MAX_VERTICES:
        raise InputError(TOO_MANY_VERTICES)
    if text.count(",") + text.count("{") > MAX_VALUES:
        raise InputError(say("The GeoJSON holds more than ten million values. Export it without its attributes."))
    reader = _Reader()
    try:
        for document in _documents(text):
            reader.read(document, say("the geometry"), None)
    except RecursionError:
        raise InputError(say("The GeoJSON is nested too deeply.")) from None
    if len(reader.systems) > 1:
        raise InputError(say("The polygons are in different coordinate systems. Export them all in one."))
    reader.drawing.crs = next(iter(reader.systems), None)
    return reader.drawing


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(strict=False, parse_int=float)
    position = 0
    while position < len(text):
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            message = say(
                "The GeoJSON is damaged or incomplete at line {line}, column {column}: {cause}.",
                line=error.lineno,
                column=error.colno,
                cause=error.msg,
            )
            advice = say("It is also not in UTF-8, which may be the cause.") if "\ufffd" in text else ""
            raise InputError(joined([message, advice])) from None
        yield from document if isinstance(document, list) else [document]
        if gap := _BETWEEN_DOCUMENTS.match(text, position):
            position = gap.end()


class _Reader:
    def __init__(self) -> None:
        self.drawing = Drawing()
        self.systems: set[str | None] = set()
        self.features = 0

    def read(self, item: Any, label: str, crs: str | None) -> None:
        if not isinstance(item, dict) or not isinstance(item.get("type"), str):
            raise InputError(
                say('This is JSON but not GeoJSON: {label} has no "type". Export the file as GeoJSON.', label=label)
            )
        if item.get("crs") is not None:
            crs = _stated_crs(item["crs"])
        kind = item["type"].strip().lower()
        if kind == "feature":
            self.read_feature(item, crs)
        elif kind == "featurecollection":
            for feature in _list(item, "features", say("the collection")):
                self.read(feature, say("feature {number}", number=self.features + 1), crs)
        elif kind == "geometrycollection":
            for geometry in _list(item, "geometries", label):
                self.read(geometry, label, crs)
        elif kind in ("polygon", "multipolygon"):
            self.systems.add(crs)
            coordinates = _list(item, "coordinates", label)
            self.read_polygons([coordinates] if kind == "polygon" else coordinates, label)
        elif kind in _IGNORED:
            self.drawing.ignored[_IGNORED[kind]] += 1
        else:
            raise InputError(
                say(
                    "GeoJSON has no type {type}, which {label} has. Export it as GeoJSON.",
                    type=quoted(item["type"]),
                    label=label,
                )
            )

    def read_feature(self, feature: dict[str, Any], crs: str | None) -> None:
        self.features += 1
        if feature.get("geometry") is None:
            self.drawing.ignored["empty feature"] += 1
        else:
            self.read(feature["geometry"], say("feature {number}", number=self.features), crs)

    def read_polygons(self, polygons: list[Any], label: str) -> None:
        for rings in polygons or [[]]:
            if not isinstance(rings, list):
                raise InputError(say("The coordinates of {label} are not lists of rings.", label=label))
            self.drawing.add([self.drawing.ring(ring, label) for ring in rings], label)


def _list(item: dict[str, Any], key: str, label: str) -> list[Any]:
    if not isinstance(item.get(key), list):
        raise InputError(say('There is no list of "{key}" in {label}.', key=key, label=label))
    return item[key]


def _stated_crs(member: Any) -> str | None:
    """The `crs` member that GeoJSON had until 2016, and that GIS programs still write. Only codes are taken."""
    name = member
    if isinstance(member, dict) and isinstance(properties := member.get("properties"), dict):
        code = properties.get("code")
        name = properties.get("name") or (f"EPSG:{code:.0f}" if isinstance(code, float) else member)
    if isinstance(name, str) and len(name) < 200:
        if name.strip().upper().endswith(("CRS84", "CRS:84")):
            return None
        if found := _CODE.search(name.strip()):
            return None if found[2] == "4326" else f"{found[1].upper()}:{found[2]}"
    raise InputError(
        say(
            'The coordinate system {name} is not known. Name it by its code, such as "EPSG:26917".',
            name=quoted(str(name)),
        )
    )
