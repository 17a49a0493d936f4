"""The clean table that a run is computed from: every row of the file, and only the columns used."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

ROW = "row"
SET_ASIDE = "set_aside"


@dataclass(frozen=True)
class Extract:
    """`table` has every column of the spec (null where the file had none), plus `row`, the row number in the file,
    and `set_aside`, the reason why the row does not count or null if it does."""

    table: pa.Table

    def counted(self) -> pd.DataFrame:
        """The rows that count. Blanks are NaN or None; species and choices are categoricals."""
        reasons = self.table[SET_ASIDE]
        rows = self.table.drop_columns(SET_ASIDE)
        if reasons.null_count < len(reasons):
            rows = rows.filter(pc.is_null(reasons))
        return rows.to_pandas()

    def set_aside(self) -> dict[str, int]:
        """Reason → number of rows, commonest first."""
        counts = pc.value_counts(self.table[SET_ASIDE].drop_null()).to_pylist()
        return {item["values"]: item["counts"] for item in sorted(counts, key=lambda c: (-c["counts"], c["values"]))}

    def write(self, path: Path) -> None:
        pq.write_table(self.table, path)

    @staticmethod
    def load(path: Path) -> "Extract":
        return Extract(pq.read_table(path))
