"""Taking a photo in, and comparing what its camera recorded with the site and the period."""

import io
import math
from datetime import date, datetime, timedelta
from typing import Any

import pyproj
from django.core.files.uploadedfile import UploadedFile
from PIL import ExifTags, Image, ImageOps

from quantification.errors import InputError
from quantification.messages import say
from registry.core import files
from registry.fieldwork.models import Photo, Site

LIMIT_MB = 50
MAX_PIXELS = 80_000_000
PREVIEW_PIXELS = (900, 900)
# A phone under trees is often 20 m off, and the photographer stands back.
NEAR_M = 50
# A camera keeps local time, and the registry UTC.
ZONES = timedelta(days=1)
_EARTH = pyproj.Geod(ellps="WGS84")
_UNREADABLE = say("This is not a whole JPEG, PNG or WebP picture. If it is HEIC, save it as JPEG first.")
_TOO_LARGE = say("The picture has over {limit} megapixels. Take it at a lower resolution.", limit=MAX_PIXELS // 10**6)


def metres_from(site: Site, latitude: float, longitude: float) -> float:
    return _EARTH.inv(site.longitude, site.latitude, longitude, latitude)[2]


def take_in(upload: UploadedFile) -> Photo:
    """An unsaved photo whose files are stored."""
    stored, name = files.store_upload(upload, limit_mb=LIMIT_MB, field="photo")
    try:
        with files.local_path(stored.sha256) as path, Image.open(path, formats=["JPEG", "PNG", "WEBP"]) as picture:
            if picture.width * picture.height > MAX_PIXELS:
                raise InputError(_TOO_LARGE, field="photo", file=name)
            exif = picture.getexif()
            recorded = {"taken_on": _day(exif), **_place(exif.get_ifd(ExifTags.IFD.GPSInfo))}
            preview = _preview(picture)
    except Image.DecompressionBombError:
        raise InputError(_TOO_LARGE, field="photo", file=name) from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(_UNREADABLE, field="photo", file=name) from None
    return Photo(file=stored, name=name, preview=files.store_bytes(preview), **recorded)


def _preview(picture: Image.Image) -> bytes:
    picture.thumbnail(PREVIEW_PIXELS)
    # Pillow rewrites every EXIF tag of a picture that it turns, and fails on a faulty one. So it gets only this one.
    bare, orientation = picture.convert("RGB"), ExifTags.Base.Orientation
    bare.info = {}
    bare.getexif()[orientation] = picture.getexif().get(orientation)
    content = io.BytesIO()
    ImageOps.exif_transpose(bare).save(content, "JPEG")
    return content.getvalue()


def _day(exif: Image.Exif) -> date | None:
    written = exif.get_ifd(ExifTags.IFD.Exif).get(ExifTags.Base.DateTimeOriginal)
    try:
        return datetime.strptime(str(written)[:10].replace("-", ":"), "%Y:%m:%d").date()
    except ValueError:
        return None


def _place(gps: dict[int, Any]) -> dict[str, float]:
    try:
        latitude = _degrees(gps[ExifTags.GPS.GPSLatitude], gps[ExifTags.GPS.GPSLatitudeRef])
        longitude = _degrees(gps[ExifTags.GPS.GPSLongitude], gps[ExifTags.GPS.GPSLongitudeRef])
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return {}
    # A phone that hides the position writes zeros.
    known = abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude)
    return {"latitude": latitude, "longitude": longitude} if known else {}


def _degrees(parts: Any, side: Any) -> float:
    size = math.fsum(float(part) / 60**place for place, part in enumerate(parts))
    return -size if str(side).upper().startswith(("S", "W")) else size


def departures(photo: Photo, site: Site, *, visited_on: date, opens_on: date) -> list[str]:
    found: list[str] = []
    located = photo.latitude is not None and site.latitude is not None
    if located and (metres := metres_from(site, photo.latitude or 0, photo.longitude or 0)) > NEAR_M:
        found.append(say("taken {metres:,.0f} m from the site", metres=metres))
    day = photo.taken_on
    if day and day < opens_on - ZONES:
        found.append(say("taken on {day}, before this fieldwork could begin on {first}", day=day, first=opens_on))
    elif day and abs(day - visited_on) > ZONES:
        found.append(say("taken on {day}, but the visit was on {visit}", day=day, visit=visited_on))
    return found
