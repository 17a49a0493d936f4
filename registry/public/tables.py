"""An issuance's clean input tables, for download."""

from collections.abc import Iterator
from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase

from quantification.intake.parquet import open_parquet
from registry.core import files
from registry.core.exports import csv_download
from registry.public.selectors import InputTable

FORMATS = ("csv", "parquet")
BATCH_ROWS = 5000


def download(table: InputTable, extension: str) -> HttpResponseBase:
    name = f"{table.file_stem}.{extension}"
    if extension not in FORMATS:
        raise Http404("A table comes as csv or parquet.")
    if extension == "parquet":
        return files.download(table.sha256, name)
    rows = _header_and_rows(table.sha256)
    return csv_download(name, next(rows), rows)


def _header_and_rows(sha256: str) -> Iterator[Any]:
    with files.local_path(sha256) as path, open_parquet(path) as file:
        yield file.schema_arrow.names
        for batch in file.iter_batches(BATCH_ROWS):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
