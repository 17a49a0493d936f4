"""From a table's text to its typed columns, and a verdict on each row."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.columns import PLOT, STATUS
from quantification.intake.extract import Reason, extract_schema
from quantification.intake.headers import Header
from quantification.intake.inquiry import Inquiry
from quantification.intake.layout import Layout
from quantification.intake.limits import MAX_DBH_CM, MAX_HEIGHT_M
from quantification.intake.mapping import Mapping
from quantification.intake.raw_table import RawTable
from quantification.intake.spec import Column, TableSpec
from quantification.intake.values import dates
from quantification.intake.values.cells import Cells, category, flags, tidy, without_point_zero
from quantification.intake.values.choices import MOST_UNKNOWN, ChoiceMatcher, empty_site, read_choices, settle
from quantification.intake.values.coordinates import read_places
from quantification.intake.values.lengths import DECIMALS, is_girth, read_diameters, read_heights, require_one_unit
from quantification.intake.values.numbers import Style, read_quantities
from quantification.intake.values.species_names import Names, read_names
from quantification.intake.wording import quoted, short_list
from quantification.messages import say

EMPTY_SITES = {"stump": Reason.STUMP, "vacant": Reason.VACANT}
# An integer with no more values than this is a code, and one that is out of range is asked about.
_MOST_CODES = 10
# A second diameter of at least this share of the first may be another reading of the same stem.
_SAME_STEM = 0.8


@dataclass(frozen=True)
class Fault:
    """Rows whose value in a column cannot be used."""

    column: Column
    header: Header
    rows: np.ndarray
    reason: Reason
    demand: str


class Cleaner:
    """Reads every mapped column. What the faults and signs mean for a row is left to judging.py."""

    def __init__(self, raw: RawTable, layout: Layout, mapping: Mapping, spec: TableSpec, inquiry: Inquiry) -> None:
        self.raw, self.mapping, self.spec, self.inquiry = raw, mapping, spec, inquiry
        self.columns: dict[str, pa.Array] = {}
        self.faults: list[Fault] = []
        # Rows that show themselves to be a stump or a vacant site: which of the two, and in which column.
        self.signs: list[tuple[str, Header, np.ndarray]] = []
        # Rows that a column other than the status calls dead.
        self.called_dead: list[tuple[Header, np.ndarray]] = []
        # Rows where the column is blank, as opposed to unusable.
        self.blank: dict[str, np.ndarray] = {}
        self.names: Names | None = None
        numeric = [mapping.columns.get(c.name) for c in spec.columns if c.kind in ("number", "diameter", "height")]
        sample = [cell for header in filter(None, numeric) for cell in layout.sample(header)]
        self._style = Style.of(layout.sheet.delimiter, layout.sheet.name is not None, sample)

    def read_all(self, progress: Callable[[float], None]) -> None:
        readers = {
            "text": self._text,
            "number": self._quantity,
            "integer": self._quantity,
            "date": self._date,
            "choice": self._choice,
            "species": self._species,
            "diameter": self._diameter,
            "height": self._height,
        }
        with ThreadPoolExecutor(1) as pool:
            # Coordinates seldom repeat, so they cost the most. Arrow reads them on another core meanwhile.
            axes = self._axes()
            places = pool.submit(read_places, *((h, self.raw.columns[h]) for h in axes.values())) if axes else None
            for done, column in enumerate(self.spec.columns):
                progress(done / len(self.spec.columns))
                if (header := self.mapping.columns.get(column.name)) and column.kind in readers:
                    self.columns[column.name] = readers[column.kind](column, header)
            if places:
                self._places(axes, *places.result())
        for field in list(extract_schema(self.spec))[: len(self.spec.columns)]:
            read = self.columns.pop(field.name, None)
            self.columns[field.name] = pa.nulls(len(self.raw.rows), field.type) if read is None else read
        for header in self.mapping.conditions:
            self._condition(self.raw.cells(header))
        for header in self.mapping.plot_groups:
            self._require_one_group(self.raw.cells(header))

    def _require_one_group(self, groups: Cells) -> None:
        """Plot 1 of each stand would be read as one plot with the trees of all."""
        plots = self.columns[PLOT.name]
        written = groups.written[groups.codes] & ~self.blank[PLOT.name]
        names = pc.utf8_lower(groups.values).take(groups.codes)
        pairs = pa.table({"plot": plots, "group": names, "at": np.arange(len(plots))}).filter(written)
        first = pairs.group_by(["plot", "group"]).aggregate([("at", "min")]).sort_by("at_min").to_pandas()
        if len(again := first["at_min"][first["plot"].duplicated()]):
            at = int(again.iloc[0])
            message = say(
                "The plot {plot} is in {group} here, and in another above. Give each plot a name of its own, or take "
                "this column out if they are one plot.",
                plot=quoted(plots[at].as_py()),
                group=quoted(groups.values[groups.codes[at]].as_py()),
            )
            raise self.inquiry.error(message, row=int(groups.rows[at]), column=groups.header.name)

    def _condition(self, cells: Cells) -> None:
        if len(cells.values) > MOST_UNKNOWN:
            return
        texts, status = cells.values.fill_null("").to_pylist(), ChoiceMatcher(STATUS)
        self._note_signs([empty_site(text) for text in texts], cells.codes, cells.header)
        dead = np.array([status.match(text) == "dead" for text in texts])
        if dead.any():
            self.called_dead.append((cells.header, dead[cells.codes]))

    def _cells(self, column: Column, header: Header) -> Cells:
        cells = self.raw.cells(header)
        if column.kind not in ("choice", "species"):
            cells = cells.answered(self.inquiry.options.values.get(column.name, {}))
        cells = cells.filled_down() if column.fill_down else cells
        self.blank[column.name] = ~cells.written[cells.codes]
        return cells

    def _note_signs(self, kinds: list[str | None], codes: np.ndarray, header: Header) -> None:
        for kind in EMPTY_SITES:
            if kind in kinds:
                self.signs.append((kind, header, np.array([each == kind for each in kinds])[codes]))

    def _fault(self, column: Column, cells: Cells, chosen: np.ndarray, reason: Reason, demand: str) -> None:
        if chosen.any():
            self.faults.append(Fault(column, cells.header, chosen[cells.codes], reason, demand))

    def _text(self, column: Column, header: Header) -> pa.Array:
        if column.fill_down or column.name in self.inquiry.options.values:
            cells = self._cells(column, header)
            return without_point_zero(cells.values).take(cells.codes)
        texts = without_point_zero(tidy(self.raw.columns[header].combine_chunks()))
        self.blank[column.name] = flags(texts.is_null())
        return texts

    def _choice(self, column: Column, header: Header) -> pa.Array:
        cells = self._cells(column, header)
        meanings = read_choices(cells, column, self.inquiry)
        self.blank[column.name] = np.array([meaning is None for meaning in meanings], bool)[cells.codes]
        if column.name == "status":
            self._note_signs(meanings, cells.codes, header)
        return category(meanings, cells.codes)

    def _species(self, column: Column, header: Header) -> pa.Array:
        others = [self.mapping.genus, self.mapping.cultivar, self.mapping.common_name]
        companions = [self.raw.cells(other) if other else None for other in others]
        self.names = read_names(self._cells(column, header), companions, column.name, self.inquiry)
        names, codes = self.names.names, self.names.codes
        self.blank[column.name] = np.array([not name.written for name in names], bool)[codes]
        self._note_signs([name.empty_site for name in names], codes, header)
        if used := [quoted(other.name) for other in others if other]:
            self.inquiry.notes.append(
                say(
                    "The species was read from {header} with {used}.", header=quoted(header.name), used=short_list(used)
                )
            )
        return category((name.name for name in names), codes)

    def _quantity(self, column: Column, header: Header) -> pa.Array:
        low, high = column.minimum, column.maximum
        if column.kind == "integer" and low is not None and high is not None and high - low < _MOST_CODES:
            return self._code(column, header, range(int(low), int(high) + 1))
        cells = self._cells(column, header)
        numbers = read_quantities(cells, column, self._style, self.inquiry)
        what = say("a whole number") if column.kind == "integer" else say("a number")
        self._keep_within(column, cells, numbers, what, low, high)
        return _floats(numbers).cast(pa.int64() if column.kind == "integer" else pa.float64()).take(cells.codes)

    def _code(self, column: Column, header: Header, codes: range) -> pa.Array:
        """Other field forms have codes of their own, some of them for a stump."""
        cells = self.raw.cells(header)
        choices = {str(code): str(code) for code in codes} | (
            {"stump": say("A stump")} if self.spec.keep_empty_sites else {}
        )
        meanings = settle(cells, column, lambda text: _as_code(text, choices), choices, self.inquiry)
        self._note_signs(meanings, cells.codes, header)
        numbers = pa.array([int(text) if text and text != "stump" else None for text in meanings], pa.int64())
        self.blank[column.name] = flags(numbers.is_null())[cells.codes]
        return numbers.take(cells.codes)

    def _keep_within(
        self, column: Column, cells: Cells, numbers: np.ndarray, what: str, low: float | None, high: float | None
    ) -> None:
        demand = _demand(what, low, high)
        outside = (numbers < (-np.inf if low is None else low)) | (numbers > (np.inf if high is None else high))
        self._fault(column, cells, np.isnan(numbers) & cells.written, Reason.UNREADABLE, demand)
        self._fault(column, cells, outside, Reason.OUT_OF_RANGE, demand)
        numbers[outside] = np.nan

    def _date(self, column: Column, header: Header) -> pa.Array:
        cells = self._cells(column, header)
        days = dates.read_dates(cells, self.inquiry)
        self._fault(column, cells, np.isnat(days) & cells.written, Reason.UNREADABLE, say("It must be a date."))
        return pa.array(days, pa.date32(), mask=np.isnat(days)).take(cells.codes)

    def _height(self, column: Column, header: Header) -> pa.Array:
        cells = self._cells(column, header)
        metres = read_heights(cells, column, self._style, self.inquiry)
        high = min(column.maximum or MAX_HEIGHT_M, MAX_HEIGHT_M)
        self._keep_within(column, cells, metres, say("one height in m"), column.minimum or 0, high)
        # Field forms write 0 for a height that was not measured.
        self.blank[column.name] |= (metres == 0)[cells.codes]
        return _floats(np.where(metres == 0, np.nan, metres)).take(cells.codes)

    def _diameter(self, column: Column, header: Header) -> pa.Array:
        high = min(column.maximum or MAX_DBH_CM, MAX_DBH_CM)
        demand = say("It must be a diameter above {low:g} and at most {high:g} cm.", low=column.minimum or 0, high=high)
        stems, unusable = [], np.zeros(len(self.raw.rows), bool)
        for stem in (header, *self.mapping.further_stems):
            cells = self._cells(column, stem)
            sizes = read_diameters(cells, column, header, self._style, self.inquiry)
            self._fault(column, cells, np.isnan(sizes) & cells.written, Reason.UNREADABLE, demand)
            self._fault(column, cells, (sizes < 0) | (sizes > high), Reason.DIAMETER_OUT_OF_RANGE, demand)
            unusable |= (~((sizes >= 0) & (sizes <= high)) & cells.written)[cells.codes]
            stems.append(np.nan_to_num(sizes)[cells.codes])
        if self.mapping.diameter_unit:
            require_one_unit(self.raw.cells(self.mapping.diameter_unit), column, self.inquiry)
        whole = self._combine(stems, header) if len(stems) > 1 else stems[0]
        outside = (whole > high) | ((whole > 0) & (whole < (column.minimum or 0)))
        self.faults.append(Fault(column, header, outside, Reason.DIAMETER_OUT_OF_RANGE, demand))
        self.blank[column.name] = (whole == 0) & ~unusable
        if is_girth(header, self.inquiry):
            self.inquiry.notes.append(say("{header} is a girth, and was divided by π.", header=quoted(header.name)))
        return pa.array(whole, mask=unusable | outside | (whole == 0))

    def _combine(self, stems: list[np.ndarray], first: Header) -> np.ndarray:
        """One diameter with the basal area of all stems."""
        measured = stems[0] > 0
        alike = measured & (stems[1] >= _SAME_STEM * stems[0])
        others = short_list(quoted(stem.name) for stem in self.mapping.further_stems)
        # Plot files number their visits, or a calliper's two readings, just as street inventories number stems.
        # Second stems are fewer and thinner.
        if self.inquiry.options.numbered_diameters is None and alike.sum() > max(2, measured.sum() / 2):
            self.inquiry.ask(
                ["numbered_diameters"],
                say(
                    "Beside {first} the file has {others}. Are those further stems, or the same one measured again?",
                    first=quoted(first.name),
                    others=others,
                ),
                {
                    "stems": say("Further stems of the same tree"),
                    "ignore": say("The same stem: read only {first}", first=quoted(first.name)),
                },
            )
        several = sum((stem > 0).astype(np.int16) for stem in stems) > 1
        self.inquiry.note_rows(
            say("Stems in {others} were combined by basal area", others=others), self.raw.rows[several]
        )
        return np.sqrt(sum(stem**2 for stem in stems)).round(DECIMALS)

    def _axes(self) -> dict[str, Header]:
        """The latitude's and the longitude's column, if the file has both."""
        names = [
            column.name for kind in ("latitude", "longitude") for column in self.spec.columns if column.kind == kind
        ]
        axes = {name: self.mapping.columns[name] for name in names if name in self.mapping.columns}
        if len(axes) == 1:
            self.inquiry.notes += [
                say("{axis} was not used without the other coordinate.", axis=quoted(axis.name))
                for axis in axes.values()
            ]
        return axes if len(axes) == 2 else {}

    def _places(self, axes: dict[str, Header], degrees: list[pa.Array], unusable: np.ndarray) -> None:
        for name, values in zip(axes, degrees, strict=True):
            self.columns[name] = values
            self.blank[name] = flags(values.is_null()) & ~unusable
        name, header = next(iter(axes.items()))
        self.faults.append(
            Fault(self.spec.column(name), header, unusable, Reason.UNREADABLE, say("It must be in degrees."))
        )


def _demand(what: str, low: float | None, high: float | None) -> str:
    if low is not None and high is not None:
        return say("It must be {what}, at least {low:,.10g} and at most {high:,.10g}.", what=what, low=low, high=high)
    if low is not None:
        return say("It must be {what}, at least {low:,.10g}.", what=what, low=low)
    if high is not None:
        return say("It must be {what}, at most {high:,.10g}.", what=what, high=high)
    return say("It must be {what}.", what=what)


def _as_code(text: str, choices: dict[str, str]) -> str | None:
    code = re.sub(r"[.,]0*$", "", text.lower())
    return code if code in choices else None


def _floats(numbers: np.ndarray) -> pa.Array:
    return pa.array(numbers, pa.float64(), from_pandas=True)
