"""The engine's tables, from the registry's store."""

from quantification.intake.extract import Extract
from quantification.intake.spec import TableSpec
from quantification.protocols.base import Sources
from quantification.protocols.inputs import TableRef
from quantification.reference.table import ReferenceSpec, ReferenceTable
from registry.core import files
from registry.references.selectors import current_table

SUFFIX = ".parquet"


def table_name(extract_sha256: str) -> str:
    return extract_sha256 + SUFFIX


def load_extract(sha256: str) -> Extract:
    with files.local_path(sha256) as path:
        return Extract.load(path)


class StoredSources(Sources):
    def __init__(self) -> None:
        self._loaded: dict[str, Extract] = {}
        self._references: dict[str, ReferenceTable] = {}

    def reference(self, spec: ReferenceSpec) -> ReferenceTable:
        # Read once, so that a run sees one version of each table even if staff change it meanwhile.
        if spec.name not in self._references:
            self._references[spec.name] = current_table(spec)
        return self._references[spec.name]

    def extract(self, ref: TableRef, spec: TableSpec) -> Extract:
        return self.load(ref.file.removesuffix(SUFFIX))

    def load(self, sha256: str) -> Extract:
        if sha256 not in self._loaded:
            self._loaded[sha256] = load_extract(sha256)
        return self._loaded[sha256]
