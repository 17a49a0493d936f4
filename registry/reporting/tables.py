"""Lists of rows, kept as Parquet and downloaded as CSV; and the blank workbook for a table."""

import tempfile
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
from django.http import FileResponse, StreamingHttpResponse

from quantification.intake.blank import blank_workbook
from quantification.intake.parquet import open_parquet, write_parquet
from quantification.protocols.shapes import Slot
from registry.core import files
from registry.core.exports import csv_download
from registry.core.models import StoredFile
from registry.reporting.models import Run, Upload

ROWS_SHOWN = 100
BATCH_ROWS = 5000


def store_written(write: Callable[[Path], None]) -> StoredFile:
    """Stores what `write(path)` writes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.parquet"
        write(path)
        with path.open("rb") as written:
            return files.store(written)


def store_table(table: pa.Table) -> StoredFile:
    return store_written(lambda path: write_parquet(table, path))


def stored_rows(sha256: str | None) -> Iterator[dict[str, Any]]:
    if sha256:
        with files.local_path(sha256) as path, open_parquet(path) as table:
            for batch in table.iter_batches(BATCH_ROWS):
                yield from batch.to_pylist()


def first_rows(rows: Iterator[dict[str, Any]]) -> list[dict[str, Any]]:
    return list(islice(rows, ROWS_SHOWN))


def download_rows(name: str, columns: list[str], rows: Iterator[dict[str, Any]]) -> StreamingHttpResponse:
    return csv_download(name, columns, ([row[column] for column in columns] for row in rows))


def download_set_aside(upload: Upload) -> StreamingHttpResponse:
    columns = ["row", "id", "column", "value", "reason"]
    return download_rows(f"{Path(upload.name).stem}-set-aside.csv", columns, stored_rows(upload.set_aside_id))


def download_checked_rows(run: Run) -> StreamingHttpResponse:
    columns = ["table", "code", "row", "id", "detail"]
    return download_rows("rows-caught-by-checks.csv", columns, stored_rows(run.checked_rows_id))


def download_blank(slot: Slot) -> FileResponse:
    return files.attachment(blank_workbook(slot.spec), f"{slot.spec.name}.xlsx")
