"""What a calculation says about itself while it runs: figures, their working, and checks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

from quantification.messages import Prose, say
from quantification.messages.message import KEEP_MESSAGE
from quantification.records import Record

_Scalar = bool | int | float | str | None
Value = Annotated[_Scalar, KEEP_MESSAGE]
# What an amount is: all that stands at one time, a rate, the sum for one period, or the sum since the start.
# A share, a factor, an area or a count of things is none of these.
Basis = Literal["", "stock", "yearly", "period", "to_date"]
Level = Literal["blocker", "finding", "note"]
N = TypeVar("N", int, float)


class TraceLine(Record):
    """One value with its working. `scope` names the zone, stratum or area that it belongs to."""

    name: str
    label: Prose
    value: int | float
    unit: Prose
    basis: Basis = ""
    formula: Prose
    inputs: dict[str, Value]
    clause: Prose
    ruling: Prose = ""
    scope: Prose = ""


class Check(Record):
    """A `blocker` stops submission, the verifier must settle a `finding`, and a `note` only informs."""

    level: Level
    code: str
    clause: Prose
    message: Prose
    remedy: Prose = ""


def remarks_among(checks: Sequence[Check]) -> list[Check]:
    """The checks that do not stop a submission, findings first."""
    return [check for level in ("finding", "note") for check in checks if check.level == level]


class StatedFigure(Record):
    """A figure that the protocol leaves to the registry. Staff approve it and the verifier sees it."""

    label: Prose
    value: Value
    unit: Prose
    source: Prose
    clause: Prose


class ProvisionalFigure(Record):
    """A reference row that staff must adopt before credits are issued on it."""

    table: str
    key: str
    fingerprint: str
    source: str


class Breakdown(Record):
    """A small table beside the result, such as carbon by equation. Column titles carry their units."""

    name: str
    title: Prose
    columns: list[Prose]
    rows: list[list[Value]]


@dataclass(frozen=True)
class TreeResults:
    """What the calculation made of some rows of the table `file`. Too large to store, so it is not in the outcome."""

    file: str
    scope: str
    # The rows' numbers in the file, and column title → a value for each row, or one for all.
    rows: Any
    values: Mapping[str, Any]


def _plain(value: object) -> Value:
    """Numpy scalars become Python ones, and dates their ISO text."""
    if hasattr(value, "item"):
        value = value.item()
    return value if isinstance(value, _Scalar) else str(value)


class Trace:
    """Collects the lines of one period. `line` and `figure` return their value, so the working is the calculation."""

    def __init__(self, *, keeps_trees: bool = True) -> None:
        self.keeps_trees = keeps_trees
        self.lines: list[TraceLine] = []
        self.figures: dict[str, int | float] = {}
        self.checks: list[Check] = []
        self.stated_figures: list[StatedFigure] = []
        self.provisional: list[ProvisionalFigure] = []
        self.breakdowns: list[Breakdown] = []
        self.tree_results: list[TreeResults] = []

    def line(
        self,
        name: str,
        label: str,
        value: N,
        unit: str,
        *,
        formula: str,
        inputs: Mapping[str, object],
        clause: str,
        basis: Basis = "",
        ruling: str = "",
        scope: str = "",
    ) -> N:
        self.lines.append(
            TraceLine.model_validate(
                {
                    "name": name,
                    "label": label,
                    "value": _plain(value),
                    "unit": unit,
                    "basis": basis,
                    "formula": formula,
                    "inputs": {key: _plain(given) for key, given in inputs.items()},
                    "clause": clause,
                    "ruling": ruling,
                    "scope": scope,
                }
            )
        )
        return value

    def figure(
        self,
        name: str,
        label: str,
        value: N,
        unit: str,
        *,
        formula: str,
        inputs: Mapping[str, object],
        clause: str,
        basis: Basis = "",
        ruling: str = "",
    ) -> N:
        """A line that is also a headline result, under its public name."""
        if name in self.figures:
            raise ValueError(f"The figure {name} was traced twice.")
        self.line(name, label, value, unit, formula=formula, inputs=inputs, clause=clause, basis=basis, ruling=ruling)
        self.figures[name] = self.lines[-1].value
        return value

    def add(self, check: Check) -> None:
        if check not in self.checks:
            self.checks.append(check)

    def blocker(self, code: str, clause: str, message: str, remedy: str) -> None:
        self.add(Check(level="blocker", code=code, clause=clause, message=message, remedy=remedy))

    def finding(self, code: str, clause: str, message: str, remedy: str) -> None:
        self.add(Check(level="finding", code=code, clause=clause, message=message, remedy=remedy))

    def note(self, code: str, clause: str, message: str) -> None:
        self.add(Check(level="note", code=code, clause=clause, message=message))

    def not_shown(self, code: str, clause: str, what: str, remedy: str) -> None:
        """A missing eligibility fact: it stops a submission, but not the calculation."""
        self.blocker(code, clause, say("Not shown: {what}.", what=what), remedy)

    def stated(self, code: str, label: str, value: Value, unit: str, *, source: str | None, clause: str) -> None:
        """Record a figure that the operator supplies in place of a published one. It needs a source."""
        figure = StatedFigure(label=label, value=_plain(value), unit=unit, source=source or "", clause=clause)
        if figure not in self.stated_figures:
            self.stated_figures.append(figure)
        if not figure.source.strip():
            what = say('the source of "{label}"', label=label)
            self.not_shown(code, clause, what, say("Cite the document that the figure comes from."))

    def per_tree(self, file: str, trees: Any, values: Mapping[str, Any], *, scope: str = "") -> None:
        """Keep, for the workbook, the arrays just computed for `trees`, which are rows of the table `file`."""
        if self.keeps_trees:
            self.tree_results.append(TreeResults(file, scope, trees["row"], values))

    def breakdown(self, name: str, title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        cells = [[_plain(cell) for cell in row] for row in rows]
        self.breakdowns.append(Breakdown(name=name, title=title, columns=list(columns), rows=cells))
