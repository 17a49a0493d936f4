"""Computing a bundle's periods again, from its own tables alone."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import RootModel

from quantification import ENGINE_VERSION
from quantification.bundles import layout
from quantification.bundles.archive import Bundle
from quantification.cases import Case, differences, parse_case
from quantification.engine import Outcome, run_period
from quantification.errors import InputError
from quantification.intake.extract import Extract, load_extract
from quantification.intake.limits import MAX_ROWS, TOO_MANY_ROWS
from quantification.intake.spec import TableSpec
from quantification.protocols import get_protocol
from quantification.protocols.base import Sources
from quantification.protocols.inputs import TableRef
from quantification.reference.table import ReferenceSpec, ReferenceTable

# A bundle's tables skip the checks that an upload gets, so forged ones can break the arithmetic in any of these ways.
_BROKEN = (ArithmeticError, AssertionError, LookupError, TypeError, ValueError, pa.ArrowException)


class BundleSources(Sources):
    """The tables of one period. It never falls back on the reference tables that come with the engine."""

    def __init__(self, bundle: Bundle, period: layout.PastPeriod) -> None:
        self._bundle, self._period = bundle, period
        self._extracts: dict[tuple[str, str], Extract] = {}
        self._references: dict[str, ReferenceTable] = {}

    def extract(self, ref: TableRef, spec: TableSpec) -> Extract:
        if (key := (ref.file, spec.name)) not in self._extracts:
            with self._bundle.unpacked(layout.table_member(ref.file)) as path:
                _refuse_endless(path, ref.file)
                self._extracts[key] = load_extract(path, spec, name=ref.file)
        return self._extracts[key]

    def reference(self, spec: ReferenceSpec) -> ReferenceTable:
        if spec.name not in self._period.references:
            raise InputError(f'The bundle names no version of the reference table "{spec.name}".')
        if spec.name not in self._references:
            member = layout.reference_member(spec.name, self._period.references[spec.name])
            self._references[spec.name] = ReferenceTable(spec, self._bundle.read(member))
        return self._references[spec.name]


def _refuse_endless(path: Path, name: str) -> None:
    # An unreadable file is left for load_extract to name.
    with suppress(OSError, pa.ArrowException):
        metadata = pq.read_metadata(path)
        if sum(metadata.row_group(group).num_rows for group in range(metadata.num_row_groups)) > MAX_ROWS:
            raise InputError(TOO_MANY_ROWS, file=name)


class Replay:
    """`faults` fills `outcomes` as it goes. They are complete if it yields nothing."""

    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle
        self._case = bundle.document(RootModel[dict[str, Any]], layout.CASE).root
        # A protocol that is not installed is no fault of the bundle.
        self.protocol = get_protocol(str(self._case.get("protocol")))
        self.history = bundle.document(layout.History, layout.HISTORY)
        self.outcomes: list[Outcome] = []

    def faults(self) -> Iterator[str]:
        try:
            yield from self._period_faults(parse_case(self._case))
        except InputError as error:
            yield f"The case cannot be computed: {error}"
        except _BROKEN as error:
            yield f"The case cannot be computed: a table or the starting state is malformed ({error!r})."

    def _period_faults(self, case: Case) -> Iterator[str]:
        if len(case.periods) != len(self.history.periods):
            yield f"The case has {len(case.periods)} periods, and its history {len(self.history.periods)}."
            return
        carried, disallowed = self.history.start, case.periods[0].credits_disallowed
        for inputs, asserted, past in zip(case.periods, case.expected, self.history.periods, strict=True):
            outcome = run_period(case.protocol, case.project, inputs, carried, BundleSources(self._bundle, past))
            self.outcomes.append(outcome)
            yield from differences(replace(case, expected=[asserted]), [outcome])
            yield from _other_faults(outcome, asserted, past)
            if inputs.credits_disallowed != disallowed:
                yield (
                    f"{outcome.label}: it counts {inputs.credits_disallowed:,} credits as disallowed before it, "
                    f"but the period before left {disallowed:,} unissued."
                )
            carried, disallowed = outcome.state, int(outcome.figures["credits_gross"]) - past.credits_issued

    def other_engines(self) -> list[str]:
        return sorted({past.engine_version for past in self.history.periods} - {ENGINE_VERSION})


def _other_faults(outcome: Outcome, asserted: dict[str, float], past: layout.PastPeriod) -> Iterator[str]:
    for name in sorted(outcome.figures.keys() - asserted.keys()):
        # A later engine may trace more figures, but the credits were always there.
        if past.engine_version == ENGINE_VERSION or name.startswith("credits_"):
            yield f"{outcome.label}: the bundle does not assert {name}."
    for check in outcome.checks:
        if check.level == "blocker":
            yield f"{outcome.label}: a rule of the protocol is broken. {check.message}"
