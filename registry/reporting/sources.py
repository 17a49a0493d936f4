"""The engine's tables, from the registry's store."""

from quantification.intake.extract import Extract
from quantification.intake.spec import TableSpec
from quantification.protocols.base import Sources
from quantification.protocols.inputs import TableRef
from registry.core import files

SUFFIX = ".parquet"


def table_name(extract_sha256: str) -> str:
    return extract_sha256 + SUFFIX


def load_extract(sha256: str) -> Extract:
    with files.local_path(sha256) as path:
        return Extract.load(path)


class StoredSources(Sources):
    def __init__(self) -> None:
        self._loaded: dict[str, Extract] = {}

    def extract(self, ref: TableRef, spec: TableSpec) -> Extract:
        if ref.file not in self._loaded:
            self._loaded[ref.file] = load_extract(ref.file.removesuffix(SUFFIX))
        return self._loaded[ref.file]
