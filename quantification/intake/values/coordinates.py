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
    r"(?i)^(?P<before>[NSEWO(+−-]?)\s*(?P<degrees>\d+(?:[.,]\d+)?)"
    r"(?:[°º:d\s]+(?P<minutes>[0-5]?\d(?:[.,]\d+)?)(?:['′’:m\s]+(?P<seconds>[0-5]?\d(?:[.,]\d+)?))?)?"
    r"""[°º'′’"″”\s]*(?P<after>[NSEWO)-]?)$"""
)


def read_places(
    north: tuple[Header, pa.ChunkedArray], east: tuple[Header, pa.ChunkedArray]
) -> tuple[list[pa.Array], np.ndarray]:
    """Latitudes and longitudes, and which rows have something written that is no place."""
    header, texts = north[0], (north[1], east[1])
    if header == east[0]:
        lat, lon = np.hstack([_read_points(chunk, header) for chunk in texts[0].chunks])
    else:
        lat, lon = (np.concatenate([_read_degrees(chunk) for chunk in column.chunks]) for column in texts)
    missing = ~_are_places(lat, lon)
    unusable = np.zeros(len(missing), bool)
    for column in texts if missing.any() else ():
        unusable[missing] |= flags(tidy(pc.filter(column, pa.array(missing))).is_valid())
    return [pa.array(degrees, mask=missing if missing.any() else None) for degrees in (lat, lon)], unusable


def _read_degrees(texts: pa.Array) -> np.ndarray:
    """NaN where blank or unreadable. Coordinates seldom repeat, so this works on whole blocks, not distinct values."""
    for attempt in (lambda some: some, lambda some: pc.replace_substring(tidy(some), ",", ".")):
        with suppress(pa.ArrowInvalid):
            # Arrow is slow to fail, so a few values go first.
            attempt(texts[:100]).cast(pa.float64())
            return attempt(texts).cast(pa.float64()).to_numpy(zero_copy_only=False)
    # The s of 19d30m15s is seconds, not south.
    marked = pc.replace_substring_regex(tidy(texts), r"(m\s*[\d.,]+)s", r'\1"')
    before, *sizes, after = pc.extract_regex(marked, _PARTS).flatten()
    degrees, minutes, seconds = (_number(size) for size in sizes)
    negative = matches(before, "(?i)[SWO(−-]") | matches(after, "(?i)[SWO-]")
    return np.where(negative, -1, 1) * (degrees + minutes / 60 + seconds / 3600)


def _read_points(texts: pa.Array, header: Header) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude from one cell. People put the latitude first; WKT and GeoJSON the longitude."""
    first, second = pc.extract_regex(texts, f"^{POINT}$").flatten()
    turned = matches(texts, "(?i)point|coordinates") | matches(first, "[EWO]$")
    if re.search("(lon|lng).*lat|^xy$", header.meaning.whole):
        turned |= flags(first.is_valid())
    one, other = _read_degrees(first), _read_degrees(second)
    return np.where(turned, other, one), np.where(turned, one, other)


def _are_places(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """0, 0 stands for no place. A pair that only makes sense swapped passes, so that the verifier's checks show it."""

    def within(degrees: np.ndarray, limit: int) -> np.ndarray:
        return (degrees >= -limit) & (degrees <= limit)

    on_earth = within(lat, 180) & within(lon, 180) & (within(lat, 90) | within(lon, 90))
    return on_earth & ((lat != 0) | (lon != 0))


def _number(texts: pa.Array) -> np.ndarray:
    """An absent part is 0, and a text that did not match is NaN."""
    padded = pc.utf8_lpad(pc.replace_substring(texts, ",", "."), 1, "0")
    return padded.cast(pa.float64()).to_numpy(zero_copy_only=False)
