"""Rows that share an id. Unless the file or the person says otherwise they are one tree, which counts once."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from quantification.forestry.ids import serial_numbers
from quantification.intake.cleaning import Cleaner
from quantification.intake.extract import Reason
from quantification.intake.limits import MAX_DBH_CM
from quantification.intake.spec import TableSpec
from quantification.intake.values.cells import flags, is_among, matches
from quantification.intake.values.lengths import DECIMALS
from quantification.intake.verdicts import Verdicts
from quantification.intake.wording import quoted, row_count
from quantification.messages import say

_STEM = "stem_number"
_MEANINGS = {
    "count-once": say("One tree or site: count its latest row, or else its smallest"),
    "stems": say("Stems of one tree: combine them"),
    "separate": say("Different trees or sites: count them all"),
}
_FEWEST_DOUBLED = 10


def id_field(spec: TableSpec) -> str | None:
    return spec.id_column or next((column.name for column in spec.columns if column.name == "tree_id"), None)


def settle_repeats(clean: Cleaner, verdicts: Verdicts, empty: np.ndarray) -> None:
    field, meaning = id_field(clean.spec), clean.inquiry.options.repeated_ids
    if field not in clean.mapping.columns or meaning:
        _note_doubled_file(clean, verdicts, meaning == "count-once")
    if field is None or field not in clean.mapping.columns or meaning == "separate":
        return
    stems = _stem_numbers(clean, field)
    shared = _shared(clean.columns[field]) & (verdicts.counted | empty | _dead_and_unmeasured(clean))
    if shared.any():
        _Repeats(clean, verdicts, field, np.flatnonzero(shared), stems).settle()


def _dead_and_unmeasured(clean: Cleaner) -> np.ndarray:
    """Such a row does not count, but like an empty site it outdates the tree's earlier ones."""
    if "status" not in clean.columns or "dbh_cm" not in clean.blank:
        return np.zeros(len(clean.raw.rows), bool)
    return clean.blank["dbh_cm"] & is_among(clean.columns["status"], ["dead"])


def _stem_numbers(clean: Cleaner, field: str) -> pa.Array | None:
    """Also gives a tree's id to its later stems, where it is written only once."""
    if clean.mapping.stem_number is None:
        return None
    cells = clean.raw.cells(clean.mapping.stem_number)
    ids = clean.columns[field]
    # A column that counts stems would also hold a 2, but not below a 1 with an id.
    later = matches(cells.values, r"^([2-9]|[1-9]\d)$")[cells.codes] & flags(ids.is_null())
    if later.any():
        first = np.maximum.accumulate(np.where(later, 0, np.arange(len(later))))
        is_first = flags(pc.equal(cells.values, "1"))[cells.codes[first]]
        clean.columns[field] = ids.take(np.where(is_first, first, np.arange(len(later))))
    return cells.values.take(cells.codes)


def _shared(ids: pa.Array) -> np.ndarray:
    """Which rows have an id that another has too."""
    if (serials := serial_numbers(pa.chunked_array([ids]))) is not None:
        # Sorting numbers is several times quicker than hashing text, and most files end here.
        ordered = np.sort(serials)
        repeated = ordered[1:][(ordered[1:] == ordered[:-1]) & (ordered[1:] > 0)]
        return np.isin(serials, repeated) if len(repeated) else np.zeros(len(ids), bool)
    codes = ids.dictionary_encode(null_encoding="encode").indices.to_numpy()
    return (np.bincount(codes) > 1)[codes] & flags(ids.is_valid())


def _note_doubled_file(clean: Cleaner, verdicts: Verdicts, counted_once: bool) -> None:
    """Equal rows with no id may be different trees, so they count. A whole half that repeats is worth a warning."""
    half, odd = divmod(len(clean.raw.rows), 2)
    columns = clean.raw.columns.values()
    if half >= _FEWEST_DOUBLED and not odd and not counted_once and all(c[:half].equals(c[half:]) for c in columns):
        clean.inquiry.notes.append(
            say(
                "From row {row} on, the table repeats its first half. Both halves were counted: "
                "if the rows were pasted twice, take one half out.",
                row=clean.raw.rows[half],
            )
        )


class _Repeats:
    def __init__(
        self, clean: Cleaner, verdicts: Verdicts, field: str, positions: np.ndarray, stems: pa.Array | None
    ) -> None:
        self.clean, self.verdicts, self.inquiry = clean, verdicts, clean.inquiry
        self.header = clean.mapping.columns[field]
        spec = clean.spec
        self.kinds = {column.kind: column.name for column in spec.columns if column.name in clean.mapping.columns}
        # Trees are often numbered from 1 in each plot or stratum.
        self.tree = [c.name for c in spec.columns if c.name == field or (c.kind == "text" and c.required)]
        self.stem = [*self.tree, _STEM] if stems is not None else self.tree
        table = pa.table(clean.columns if stems is None else {**clean.columns, _STEM: stems}).take(positions)
        self.rows: pd.DataFrame = table.to_pandas(date_as_object=False).set_axis(positions)
        self.rows = self.rows[self.rows.duplicated(self.tree, keep=False)]
        self.passed_over: list[np.ndarray] = []
        self.clashes = 0

    def settle(self) -> None:
        as_stems = self.inquiry.options.repeated_ids == "stems" and "diameter" in self.kinds
        if not as_stems:
            self._pass_over(self.rows.duplicated(), Reason.DUPLICATE)
        if "measured_on" in self.rows:
            latest = self.rows.groupby(self.stem, dropna=False)["measured_on"].transform("max")
            self._pass_over(self.rows["measured_on"] < latest, Reason.EARLIER_MEASUREMENT)
        # Sorting by every column makes the choice the same in any row order. An empty site is the smallest.
        size = [self.kinds["diameter"]] if "diameter" in self.kinds else []
        self.rows = self.rows.sort_values(list(dict.fromkeys([*size, *self.rows])), na_position="first")
        if not as_stems:
            self._pass_over(self.rows.duplicated(self.stem), Reason.REPEATED_ID)
        if size and (as_stems or _STEM in self.rows):
            self._combine_stems(size[0])
        self._ask()

    def _set_aside(self, positions: np.ndarray, reason: Reason, demand: str | None = None) -> None:
        chosen = np.zeros(len(self.clean.raw.rows), bool)
        chosen[positions] = True
        self.verdicts.set_aside(chosen, reason, self.header, demand)

    def _pass_over(self, chosen: pd.Series, reason: Reason) -> None:
        positions = chosen.index[chosen].to_numpy()
        self.passed_over.append(positions[self.verdicts.counted[positions]])
        self.clashes += 0 if reason == Reason.DUPLICATE else len(positions)
        self._set_aside(positions, reason)
        self.rows = self.rows.drop(positions)

    def _combine_stems(self, diameter: str) -> None:
        """The thickest stem's row stands for the tree, with the basal area of all and the greatest height."""
        self.rows = self.rows[self.rows[diameter].notna()][::-1]
        if species := self.kinds.get("species"):
            self.rows = self.rows.sort_values(species, key=pd.Series.isna, kind="stable")
            main = self.rows.groupby(self.tree, dropna=False)[species].transform("first")
            self._pass_over(self.rows[species].notna() & (self.rows[species] != main), Reason.REPEATED_ID)
        stems, tree = self.rows.assign(area=self.rows[diameter] ** 2), self.tree
        if "plot" in tree and "status" in stems:
            # Plots weigh live and dead wood differently. Elsewhere a row is a site, which must stay one row.
            stems, tree = stems.assign(is_dead=stems["status"] == "dead"), [*tree, "is_dead"]
        trees, further = stems.groupby(tree, dropna=False), stems.duplicated(tree)
        whole = np.sqrt(trees["area"].transform("sum")[~further]).round(DECIMALS)
        self._put(diameter, whole.where(whole <= MAX_DBH_CM))
        if height := self.kinds.get("height"):
            self._put(height, trees[height].transform("max")[~further])
        demand = say("Its stems together make a diameter above {limit} cm.", limit=MAX_DBH_CM)
        self._set_aside(whole.index[whole > MAX_DBH_CM].to_numpy(), Reason.DIAMETER_OUT_OF_RANGE, demand)
        self._set_aside(further.index[further].to_numpy(), Reason.STEM)

    def _put(self, name: str, values: pd.Series) -> None:
        column = self.clean.columns[name].to_numpy(zero_copy_only=False, writable=True)
        column[values.index] = values
        self.clean.columns[name] = pa.array(column, from_pandas=True)

    def _ask(self) -> None:
        """The answer is needed where leaving rows out could bias a sample, or where so many ids clash that the column
        may be no id at all."""
        positions = np.concatenate([np.empty(0, int), *self.passed_over])
        if not len(positions) or self.inquiry.options.repeated_ids:
            return
        first = int(positions.min())
        example = self.clean.raw.columns[self.header][first].as_py() or ""
        choices = {key: label for key, label in _MEANINGS.items() if key != "stems" or "diameter" in self.kinds}
        self.inquiry.ask(
            ["repeated_ids"],
            say(
                "An id is repeated on {rows}, such as {example}. What are rows with one id?",
                rows=row_count(len(positions)),
                example=quoted(example),
            ),
            choices,
            optional=self.clean.spec.bad_rows == "set-aside" and self.clashes <= max(10, len(self.clean.raw.rows) / 10),
            rows=len(positions),
            row=int(self.clean.raw.rows[first]),
            column=self.header.name,
        )
