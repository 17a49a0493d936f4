"""The files that pages and API routes both give."""

from django.http import FileResponse, Http404
from django.utils.text import slugify

from registry.accounts.actor import Actor
from registry.core import files
from registry.fieldwork import sheets
from registry.fieldwork.models import Entry, Sample
from registry.fieldwork.selectors import entries_for, standing_entries


def _attachment(content: bytes, sample: Sample, extension: str) -> FileResponse:
    return files.attachment(content, f"{slugify(str(sample.title))[:100]}.{extension}")


def workbook(actor: Actor, sample: Sample) -> FileResponse:
    entries = standing_entries(sample, entries_for(actor))
    return _attachment(sheets.workbook(sample, list(sample.sites.all()), entries), sample, "xlsx")


def kml(sample: Sample) -> FileResponse:
    return _attachment(sheets.kml(sample), sample, "kml")


def photo(entry: Entry) -> FileResponse:
    if entry.photo is None:
        raise Http404
    return files.download(entry.photo.file_id, entry.photo.name)
