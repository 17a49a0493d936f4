"""Latitude and longitude in degrees: in two columns or one, as decimals or with minutes and seconds."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.headers import Header
from quantification.intake.values.cells import flags, matches, tidy

_DECIMAL = r"[-+−]?\d{1,3}[.,]\d+"
_SEXAGESIMAL = r"""[-+−]?\d{1,3}(?:\.\d+)?\s*[°º][\d.'′’"″”\s]*[NSEWO]?|[-+−]?\d{1,3}\.\d+\s*[NSEWO]"""
_ANGLE = rf"{_SEXAGESIMAL}|{_DECIMAL}"
# "48.8, 2.3", "(48.8 2.3)", "POINT (2.3 48.8)", or a GeoJSON point.
POINT = (
    rf"(?:[^\d+−-]*|SRID=4326;[^\d+−-]*)(?P<first>{_ANGLE})(?:\s*[,;/]\s*|\s+)(?P<second>{_ANGLE})(?:[\s,]+[\d.]+)?\D*"
)
_PARTS = (
    r"(?i)^(?P<before>[NSEWO+−-]?)\s*(?P<degrees>\d+(?:[.,]\d+)?)"
    r"(?:[°º:d\s]+(?P<minutes>[0-5]?\d(?:[.,]\d+)?)(?:['′’:m\s]+(?P<seconds>[0-5]?\d(?:[.,]\d+)?))?)?"
    r"""[°º'′’"″”\s]*(?P<after>[NSEWO]?)$"""
)


def read_degrees(texts: pa.Array) -> np.ndarray:
    """NaN where blank or unreadable. Coordinates seldom repeat, so this works on whole blocks, not distinct values."""
    for attempt in (lambda some: some, lambda some: pc.replace_substring(tidy(some), ",", ".")):
        with suppress(pa.ArrowInvalid):
            # Arrow is slow to fail, so a few values go first.
            attempt(texts[:100]).cast(pa.float64())
            return attempt(texts).cast(pa.float64()).to_numpy(zero_copy_only=False)
    before, *sizes, after = pc.extract_regex(tidy(texts), _PARTS).flatten()
    degrees, minutes, seconds = (_number(size) for size in sizes)
    negative = matches(before, "(?i)[SWO−-]") | matches(after, "(?i)[SWO]")
    return np.where(negative, -1, 1) * (degrees + minutes / 60 + seconds / 3600)


def read_points(texts: pa.Array, header: Header) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude from one cell. People put the latitude first; WKT and GeoJSON the longitude."""
    first, second = pc.extract_regex(texts, f"^{POINT}$").flatten()
    turned = matches(texts, "(?i)point|coordinates") | matches(first, "[EWO]$")
    if re.search("(lon|lng).*lat|^xy$", header.meaning.whole):
        turned |= flags(first.is_valid())
    one, other = read_degrees(first), read_degrees(second)
    return np.where(turned, other, one), np.where(turned, one, other)


def _number(texts: pa.Array) -> np.ndarray:
    """An absent part is 0, and a text that did not match is NaN."""
    padded = pc.utf8_lpad(pc.replace_substring(texts, ",", "."), 1, "0")
    return padded.cast(pa.float64()).to_numpy(zero_copy_only=False)
