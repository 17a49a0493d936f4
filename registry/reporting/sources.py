"""The engine's tables, from the registry's store."""

import pandas as pd
import pyarrow as pa

from quantification.intake.extract import SET_ASIDE, Extract
from quantification.intake.spec import TableSpec
from quantification.protocols.base import Sources
from quantification.protocols.inputs import TableRef
from quantification.reference.table import ReferenceSpec, ReferenceTable
from registry.core import files
from registry.references.selectors import current_table

SUFFIX = ".parquet"


def table_name(extract_sha256: str) -> str:
    return extract_sha256 + SUFFIX


def load_extract(sha256: str, columns: list[str] | None = None) -> Extract:
    with files.local_path(sha256) as path:
        release_memory()
        extract = Extract.load(path, columns)
    release_memory()
    return extract


def release_memory() -> None:
    """Arrow keeps freed memory for itself, where NumPy cannot use it. Between steps that can double a job's peak."""
    pa.default_memory_pool().release_unused()


class StoredSources(Sources):
    def __init__(self) -> None:
        self._references: dict[str, ReferenceTable] = {}

    def reference(self, spec: ReferenceSpec) -> ReferenceTable:
        # Read once, so that a run sees one version of each table even if staff change it meanwhile.
        if spec.name not in self._references:
            self._references[spec.name] = current_table(spec)
        return self._references[spec.name]

    def extract(self, ref: TableRef, spec: TableSpec) -> Extract:
        # Not kept: the engine holds its own copy of the rows, and both together would double a large job's memory.
        return load_extract(ref.file.removesuffix(SUFFIX))

    def counted(self, ref: TableRef, spec: TableSpec, columns: list[str] | None) -> pd.DataFrame:
        rows = load_extract(ref.file.removesuffix(SUFFIX), columns and [*columns, SET_ASIDE]).counted(columns)
        release_memory()
        return rows
