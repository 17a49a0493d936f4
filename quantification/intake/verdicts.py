"""Which rows do not count, and why."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.errors import InputError, Problem
from quantification.intake.extract import Reason
from quantification.intake.headers import Header
from quantification.intake.raw_table import RawTable
from quantification.intake.values.cells import category
from quantification.intake.wording import quoted, row_count
from quantification.messages import joined, say

_SHOWN = 10


@dataclass(frozen=True)
class _Verdict:
    reason: Reason
    # The column at fault, if one is.
    header: Header | None
    # What a value must be. None where the row is sound, and only is no tree or counts elsewhere.
    demand: str | None


class Verdicts:
    """A row keeps the first reason that it is given."""

    def __init__(self, raw: RawTable) -> None:
        self._raw = raw
        self._given: list[_Verdict] = []
        self._codes = np.zeros(len(raw.rows), np.int16)

    def set_aside(self, chosen: np.ndarray, reason: Reason, header: Header | None, demand: str | None = None) -> None:
        if chosen.any():
            self._given.append(_Verdict(reason, header, demand))
            self._codes[chosen & self.counted] = len(self._given)

    @property
    def counted(self) -> np.ndarray:
        return self._codes == 0

    def reasons(self) -> pa.Array:
        return category([None, *(verdict.reason.value for verdict in self._given)], self._codes)

    def table(self, ids: pa.Array | None) -> pa.Table:
        """Every row set aside, with the cell at fault as the file has it."""
        positions = np.flatnonzero(self._codes)
        codes = self._codes[positions] - 1
        by_verdict = [self._cells(verdict, positions[codes == code]) for code, verdict in enumerate(self._given)]
        values = pa.concat_arrays([pa.nulls(0, pa.string()), *by_verdict])
        headers = [verdict.header.name if verdict.header else None for verdict in self._given]
        return pa.table(
            {
                "row": self._raw.rows[positions],
                "id": pa.nulls(len(positions), pa.string()) if ids is None else ids.take(positions),
                "column": pa.array(headers, pa.string()).take(codes),
                "value": values.take(np.argsort(np.argsort(codes, kind="stable"), kind="stable")),
                "reason": pa.array([verdict.reason.value for verdict in self._given], pa.string()).take(codes),
            }
        )

    def refuse_bad_rows(self, file: str) -> None:
        bad = np.flatnonzero(np.array([False, *(verdict.demand is not None for verdict in self._given)])[self._codes])
        problems = []
        for position in bad[:_SHOWN]:
            verdict = self._given[self._codes[position] - 1]
            text = (self._cells(verdict, np.array([position]))[0].as_py() or "").strip()
            message = say("{text} cannot be used.", text=quoted(text)) if text else say("The cell is empty.")
            column = verdict.header.name if verdict.header else None
            row = int(self._raw.rows[position])
            problems.append(Problem(joined([message, verdict.demand]), file=file, row=row, column=column))
        if len(bad) > _SHOWN:
            problems.append(Problem(say("{rows} in all must be mended.", rows=row_count(len(bad))), file=file))
        if problems:
            raise InputError.of(problems)

    def _cells(self, verdict: _Verdict, positions: np.ndarray) -> pa.Array:
        column = self._raw.columns[verdict.header] if verdict.header else self._raw.overflow
        # Taking from a chunked column would first copy all of it.
        chosen = np.zeros(len(column), bool)
        chosen[positions] = True
        return pc.filter(column, pa.array(chosen)).combine_chunks()
