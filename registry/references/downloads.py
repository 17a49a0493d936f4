"""A table as a file, for pages and the API alike."""

from django.http import Http404
from django.http.response import HttpResponseBase

from quantification.intake.blank import blank_workbook
from quantification.messages import say
from quantification.reference.table import shipped
from registry.core import files
from registry.core.exports import csv_download
from registry.references import sheets
from registry.references.selectors import Edition

KINDS = ("xlsx", "csv", "blank", "shipped")


def download(edition: Edition, kind: str) -> HttpResponseBase:
    spec, table = edition.spec, edition.table
    name = f"{spec.name}-version-{edition.version.number}"
    if kind == "csv":
        return csv_download(f"{name}.csv", sheets.header(table), sheets.cells(table))
    if kind == "xlsx":
        content = sheets.workbook(table)
    elif kind == "blank":
        name, content = f"{spec.name}-blank", blank_workbook(sheets.sheet_spec(spec))
    elif kind == "shipped":
        name, content = f"{spec.name}-shipped", sheets.workbook(shipped(spec))
    else:
        raise Http404(say("There is no such kind of download."))
    return files.attachment(content, f"{name}.xlsx")
