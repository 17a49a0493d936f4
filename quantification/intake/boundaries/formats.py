"""Tells a boundary file by its content, with the standard library alone."""

import json
import re
from pathlib import Path, PurePosixPath
from typing import Literal

from quantification.errors import InputError
from quantification.intake.archives import list_zip

Format = Literal["zip", "shp", "kml", "geojson"]

HEAD_BYTES = 2**16
TEXT_SUFFIXES = (".kml", ".geojson")
SHAPEFILE_SUFFIXES = (".shp", ".shx", ".prj")
SHP_SIGNATURE = b"\x00\x00\x27\x0a"

_KML = re.compile(r"<(?:\w+:)?(?:kml|Placemark)[\s>]|<!DOCTYPE\s+kml", re.IGNORECASE)
# A comment or a code fence above it is no JSON, but the reader's refusal then names the line.
_JSON_OBJECT = re.compile(r'(?:(?://|/\*|#|```).*\n\s*)?(?:\[\s*)?\{\s*["\'/]')
_BOUNDARY_MEMBER = re.compile(rb"\.(?:kml|geojson|shp|shx|prj|dbf|cpg)", re.IGNORECASE)


def is_boundary(path: Path) -> bool:
    """Whether the file is meant as a boundary. It may yet be refused, but then with a reason that fits."""
    try:
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError:
        return False
    found = format_of(head)
    if found != "zip":
        return found is not None
    try:
        members = list_zip(path, name=path.name)
    except InputError:
        # An archive that was cut short has no index, but still starts with the name of its first file.
        name_length = int.from_bytes(head[26:28], "little")
        return bool(_BOUNDARY_MEMBER.search(head[30 : 30 + name_length]))
    return any(suffix_of(member.filename) in (*TEXT_SUFFIXES, *SHAPEFILE_SUFFIXES, ".kmz") for member in members)


def format_of(head: bytes) -> Format | None:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if head.startswith(SHP_SIGNATURE):
        return "shp"
    text = decode(head)
    if text.startswith("<") and _KML.search(text):
        return "kml"
    return "geojson" if _JSON_OBJECT.match(text) else None


def decode(data: bytes) -> str:
    """Only markup and numbers are used, so a name in some legacy code page may lose its accents and do no harm."""
    return data.decode(json.detect_encoding(data), errors="replace").lstrip("\ufeff").strip().rstrip("\x00\x1a")


def suffix_of(member: str) -> str:
    """In lower case, and empty for the hidden copies that macOS adds to an archive."""
    path = PurePosixPath(member.replace("\\", "/"))
    return "" if path.name.startswith("._") else path.suffix.lower()
