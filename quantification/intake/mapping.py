"""Which of a file's columns holds what."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from quantification.forestry.species import is_code, lookup
from quantification.intake.columns import COMMON_NAME_HEADERS, PLOT, TREE_ID, shared_form, spellings
from quantification.intake.headers import Header, rank
from quantification.intake.inquiry import Inquiry
from quantification.intake.layout import Layout, rank_for
from quantification.intake.options import NOTHING
from quantification.intake.spec import Column, TableSpec
from quantification.intake.values.choices import ChoiceMatcher
from quantification.intake.values.coordinates import POINT
from quantification.intake.wording import quoted, short_list, words
from quantification.messages import joined, listed, say

_GENUS = spellings("genus, genero, genre, genus name")
_CULTIVAR = spellings("cultivar, cultivar name, variety, variedad, variete")
_STEM_NUMBER = spellings(
    "stem, stem number, stem no, stem id, stem tag, tallo, no tallo, fuste, no fuste, tige, no tige"
)
_HEALTH = spellings("condition, health, estado, condicion, etat, etat sanitaire")
_SITE_TYPE = spellings("site type, asset type")
_CONDITION = (*_HEALTH, *_SITE_TYPE)
# These only overrule a status, so their other values need no questions.
_SECOND_OPINION = spellings(
    "status, tree status, site status, cond, condition class, condition rating, overall condition, health condition, "
    "estado fitosanitario, estado sanitario, condicion general"
)
# Statuses as yes and no, or as initials. Taken for the status, their values are asked about.
_YES_OR_NO = spellings("dead, is dead, alive, is alive, live, survived, muerto, vivo")
_INITIAL = re.compile("[ADLMV]", re.IGNORECASE)
# Plots may be numbered afresh in each of these.
_PLOT_GROUP = spellings(
    "stand, stand id, stand no, stand number, stratum, compartment, tract, block, transect, cluster, "
    "rodal, no rodal, subrodal, estrato, conglomerado, id conglomerado, predio, parcela, transecto, bloque"
)
_POINT = spellings(
    "lat lon, lat long, lat lng, latitude longitude, lon lat, long lat, longitude latitude, coordinates, coords, "
    "coordenadas, coordonnees, geo point 2d, geo point, gps, location, ubicacion, position, geometry, geom, wkt, "
    "shape, geo shape, point"
)
_UNIT = spellings("dbh unit, dbh units, diameter unit, diameter units, unit, units, unidad, unite")
_UNHEEDED = {
    say("each row counts as one tree"): spellings(
        "count, tally, quantity, qty, number of trees, no of trees, cantidad, frecuencia, numero de arboles, quantite"
    ),
    say("a tree is dead only if its status or condition says so"): _YES_OR_NO,
    say("a tree is gone only if its status says so"): spellings(
        "removed, stump, date removed, removal date, removed on, fecha retiro, fecha derribo, date abattage"
    ),
}
_AXES = {
    "latitude": spellings("y, point y, y coord, coord y"),
    "longitude": spellings("x, point x, x coord, coord x"),
}


@dataclass
class Mapping:
    # Clean column → its header.
    columns: dict[str, Header] = field(default_factory=dict)
    # Columns that add to a clean one.
    further_stems: list[Header] = field(default_factory=list)
    stem_number: Header | None = None
    diameter_unit: Header | None = None
    genus: Header | None = None
    cultivar: Header | None = None
    common_name: Header | None = None
    # Where a dead tree, a stump or a vacant site may show, though the status calls it active.
    conditions: list[Header] = field(default_factory=list)
    # The stands or clusters that plots lie in.
    plot_groups: list[Header] = field(default_factory=list)

    def headers(self) -> list[Header]:
        single = (self.stem_number, self.diameter_unit, self.genus, self.cultivar, self.common_name)
        several = (*self.further_stems, *self.conditions, *self.plot_groups)
        return list(dict.fromkeys([*self.columns.values(), *filter(None, single), *several]))


def map_columns(layout: Layout, spec: TableSpec, inquiry: Inquiry) -> Mapping:
    mapper = _Mapper(layout, spec, inquiry)
    mapper.take_answers()
    mapper.match_headers()
    mapper.match_contents()
    mapper.add_companions()
    mapper.note_unheeded()
    mapper.ask_for_missing()
    return mapper.mapping


class _Mapper:
    def __init__(self, layout: Layout, spec: TableSpec, inquiry: Inquiry) -> None:
        self.layout, self.spec, self.inquiry = layout, spec, inquiry
        self.mapping = Mapping()
        self.found = self.mapping.columns
        # Columns that were answered for or asked about, and so are not searched for.
        self.closed = set(inquiry.options.columns)

    def take_answers(self) -> None:
        options, known = self.inquiry.options, [column.name for column in self.spec.columns]
        for name in (*options.columns, *options.values):
            if name not in known:
                raise self.inquiry.error(
                    say(
                        "This table has no field {name}. It has {known}.",
                        name=quoted(name),
                        known=short_list(known, 30),
                    )
                )
        for name, wanted in options.columns.items():
            if wanted is None or wanted == NOTHING:
                continue
            exact = [header for header in self.layout.headers if header.name == wanted]
            alike = exact or [header for header in self.layout.headers if words(header.name) == words(wanted)]
            if len(alike) == 1:
                self.found[name] = alike[0]
            else:
                self._ask(self.spec.column(name), say("There is no column {wanted}.", wanted=quoted(wanted)))

    def match_headers(self) -> None:
        """The diameter goes first, for its year picks the status and date of the same visit."""
        columns = sorted(self._open(), key=lambda column: column.kind != "diameter")
        fitting: dict[str, dict[Header, int]] = {column.name: {} for column in columns}
        for header in self._free():
            ranks = [(position, c.name) for c in columns if (position := rank_for(header, c)) is not None]
            if ranks:
                # "Tree number" is an id as it stands, before it is a "Number" of trees.
                position, name = min(ranks, key=lambda ranked: (ranked[0] % 2, ranked[0]))
                fitting[name][header] = position
        for column in columns:
            ranks_of = {header: at for header, at in fitting[column.name].items() if self._may_hold(header, column)}
            if ranks_of and column.name == PLOT.name:
                # Beside "Sitio", "Parcela" may be the plot or the piece of land.
                self._choose(column, sorted(ranks_of, key=ranks_of.__getitem__))
            elif ranks_of:
                self._choose(column, [header for header, at in ranks_of.items() if at == min(ranks_of.values())])

    def _may_hold(self, header: Header, column: Column) -> bool:
        diameter = self._of_kind("diameter")
        visit, year = diameter.meaning.year if diameter else None, header.meaning.year
        if visit and year and visit != year:
            return False
        # "Tree" heads a column of species as often as one of ids.
        return shared_form(column) is not TREE_ID or not self._holding(
            [header], lambda text: lookup(text) and not is_code(text)
        )

    def _choose(self, column: Column, tied: list[Header]) -> None:
        if column.kind == "diameter":
            tied = _stems(tied)[:1] or tied
        else:
            tied = [header for header in tied if self.layout.sample(header)] or tied
        if column.kind in ("diameter", "height") and _differ_only_in_unit(tied):
            tied = tied[:1]
        names = short_list(quoted(header.name) for header in tied)
        is_vague = len(tied) == 1 and words(tied[0].text) != words(column.label)
        if is_vague and column.kind == "integer" and _counts_up(self.layout.sample(tied[0])):
            self._ask(column, say("{names} seems only to number the rows.", names=names), tied)
        elif len(tied) == 1:
            self.found[column.name] = tied[0]
        elif not column.required and self._visit_in_doubt() and all(header.meaning.year for header in tied):
            self.closed.add(column.name)
        else:
            self._ask(column, say("Several columns fit: {names}.", names=names), tied)

    def _visit_in_doubt(self) -> bool:
        keys = [["columns", column.name] for column in self.spec.columns if column.kind == "diameter"]
        return any(question.key in keys for question in self.inquiry.questions)

    def match_contents(self) -> None:
        """Vague headers are believed only where the values bear them out."""
        for column in self._open():
            header = None
            if column.kind == "species":
                by_content = self._holding(self._free(), _is_name) if column.required else None
                header = self._named(_GENUS) or by_content
            elif column.kind == "choice":
                candidates = self._all_named(_CONDITION) if column.name == "status" else []
                header = self._holding(self._free() if column.required else candidates, ChoiceMatcher(column).match)
                if header is None and column.name == "status":
                    header = self._coded_status(candidates)
            if header:
                self.found[column.name] = header
        self._match_places()

    def _coded_status(self, conditions: list[Header]) -> Header | None:
        """A condition of A to D is a grade, and "% dead" a share of the crown."""
        marks = (header for header in self._all_named(_YES_OR_NO) if "%" not in header.text)
        return next(marks, None) or self._holding(conditions, _INITIAL.fullmatch, 0.95)

    def _match_places(self) -> None:
        axes = [column for column in self.spec.columns if column.kind in _AXES]
        if len(axes) != 2 or any(column not in self._open() for column in axes):
            return
        plane = [self._holding(self._all_named(_AXES[column.kind]), _is_degrees, 0.95) for column in axes]
        points = self._all_named(_POINT)
        point = next(filter(None, (self._holding([header], re.compile(POINT).fullmatch) for header in points)), None)
        for column, header in zip(axes, [point, point] if point else plane, strict=True):
            if header and (point or all(plane)):
                self.found[column.name] = header

    def add_companions(self) -> None:
        mapping = self.mapping
        if self._of_kind("species"):
            mapping.genus, mapping.cultivar = self._named(_GENUS), self._named(_CULTIVAR)
            mapping.common_name = self._named(COMMON_NAME_HEADERS)
        if diameter := self._of_kind("diameter"):
            same = (diameter.meaning.measure, diameter.meaning.year)
            stems = _stems([diameter, *(h for h in self._free() if (h.meaning.measure, h.meaning.year) == same)])
            if stems[:1] == [diameter] and self.inquiry.options.numbered_diameters != "ignore":
                mapping.further_stems = stems[1:]
            mapping.stem_number, mapping.diameter_unit = self._named(_STEM_NUMBER), self._named(_UNIT)
        if diameter or any(column.name == "status" and "dead" in column.choices for column in self.spec.columns):
            # In a list of plantings, the site type "planting site" does not say that the site is empty.
            conditions = self._all_named((*_HEALTH, *_SECOND_OPINION, *(_SITE_TYPE if diameter else ())))
            mapping.conditions = [header for header in conditions if not header.meaning.year]
        if PLOT.name in self.found:
            mapping.plot_groups = self._all_named(_PLOT_GROUP)

    def note_unheeded(self) -> None:
        for rule, names in _UNHEEDED.items() if self._of_kind("diameter") else ():
            if header := self._named(names):
                self.inquiry.notes.append(say("{header} was not read: {rule}.", header=quoted(header.name), rule=rule))

    def ask_for_missing(self) -> None:
        wanted = [column for column in self.spec.columns if column.required]
        if self.spec.one_of and self.found.keys().isdisjoint(self.spec.one_of):
            either = [self.spec.column(name) for name in self.spec.one_of]
            labels = listed((quoted(column.label) for column in either), "or")
            column = next((column for column in either if column.name not in self.closed), None)
            self._ask(column or either[0], say("The table needs a column {labels}.", labels=labels))
        for column in wanted:
            if column.name not in self.found:
                self._ask(column, say("No column was found for {column}.", column=quoted(column.label)))

    def _ask(self, column: Column, doubt: str, likely: list[Header] | None = None) -> None:
        self.closed.add(column.name)
        headers = self.layout.headers
        choices = {header.name: header.name for header in [*(likely or []), *headers]}
        if not column.required or (column.kind == "species" and column.blank_ok):
            choices[NOTHING] = say("The file has none")
            if self.inquiry.options.columns.get(column.name, "") in (None, NOTHING) and column.required:
                return
        names = short_list((quoted(header.name) for header in headers), 60)
        found = "" if likely else say("The headers found are {headers}.", headers=names)
        question = say("Which one holds {column}?", column=quoted(column.label))
        self.inquiry.ask(["columns", column.name], joined([doubt, found, question]), choices)

    def _open(self) -> list[Column]:
        return [column for column in self.spec.columns if column.name not in {*self.closed, *self.found}]

    def _free(self) -> list[Header]:
        taken = set(self.found.values())
        return [header for header in self.layout.headers if header not in taken]

    def _of_kind(self, kind: str) -> Header | None:
        return next((self.found.get(column.name) for column in self.spec.columns if column.kind == kind), None)

    def _all_named(self, names: tuple[str, ...]) -> list[Header]:
        ranks = {header: position for header in self._free() if (position := rank(header, names)) is not None}
        return sorted(ranks, key=ranks.__getitem__)

    def _named(self, names: tuple[str, ...]) -> Header | None:
        return next(iter(self._all_named(names)), None)

    def _holding(self, headers: list[Header], fits: Callable[[str], object], share: float = 0.6) -> Header | None:
        """The one column whose first values mostly fit."""
        samples = {header: self.layout.sample(header)[:50] for header in headers}
        fitting = [
            h for h, cells in samples.items() if cells and sum(map(bool, map(fits, cells))) >= share * len(cells)
        ]
        return fitting[0] if len(fitting) == 1 else None


def _stems(headers: list[Header]) -> list[Header]:
    """The headers in order, if they are numbered 1, 2, 3 and so on. The first need not have its number."""
    ordered = sorted(headers, key=lambda header: header.meaning.number or 1)
    numbered = [header.meaning.number or 1 for header in ordered] == list(range(1, len(headers) + 1))
    return ordered if numbered and len({header.meaning.year for header in headers}) == 1 else []


def _differ_only_in_unit(headers: list[Header]) -> bool:
    units = {header.meaning.unit for header in headers} - {None}
    return len(units) == len(headers) and len({(h.meaning.year, h.meaning.number) for h in headers}) == 1


def _counts_up(cells: list[str]) -> bool:
    return len(cells) >= 6 and cells[:20] == [str(number) for number in range(1, len(cells[:20]) + 1)]


def _is_name(text: str) -> bool:
    """Streets are named after trees too, but by a single word."""
    return " " in text and lookup(text) is not None


def _is_degrees(text: str) -> bool:
    """Metres within a plot can be as small as degrees, but are not written to four decimals."""
    return bool(re.fullmatch(r"-?(1[0-7]\d|\d?\d)[.,]\d{4,}|0", text))
