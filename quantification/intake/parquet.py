"""The Parquet files that Tallywood writes. Each names its format in its metadata."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from quantification.errors import InputError

FORMAT = 1
_KEY = b"tallywood_format"
_SELDOM_REPEATED = ("row", "id", "tree_id", "site_id", "latitude", "longitude")


def write_parquet(table: pa.Table, path: Path) -> None:
    """Parquet's dictionaries only cost time on columns that seldom repeat, and nothing reads its statistics."""
    repeating = [name for name in table.column_names if name not in _SELDOM_REPEATED]
    labelled = table.replace_schema_metadata({**(table.schema.metadata or {}), _KEY: str(FORMAT)})
    pq.write_table(labelled, path, use_dictionary=repeating, write_statistics=False)


def open_parquet(path: Path, *, name: str | None = None) -> pq.ParquetFile:
    """A file that names no format, as one saved again by another program may not, is read as the first."""
    file = pq.ParquetFile(path)
    found = (file.metadata.metadata or {}).get(_KEY, b"1").decode(errors="replace")
    if found != str(FORMAT):
        file.close()
        message = f"The table has format {found[:20]}, and this Tallywood reads format {FORMAT}. Upgrade it."
        raise InputError(message, file=name or path.name)
    return file
