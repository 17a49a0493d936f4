"""Carbon in urban trees, by Appendix B of the ARB urban forest protocol."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry.spatial import in_chunks
from quantification.forestry.species import lookup
from quantification.intake.spec import Column
from quantification.messages import say
from quantification.reference.table import ReferenceSpec, ReferenceTable, Row, shipped

WITH_ROOTS = 1.28  # whole tree per kg above ground, B.1
CARBON_PER_DRY_WEIGHT = 0.5  # B.1
DRY_PER_FRESH_WEIGHT = {"hardwood": 0.56, "conifer": 0.48}  # B.1
BREAST_HEIGHT_M = 1.37  # A.2.3

GENERAL = {"hardwood": "General Broadleaf", "conifer": "General Conifer", "palm": "General palms"}
# Each form, with the coefficients that it needs.
FORMS = {"dbh": "ab", "dbh_height": "abc", "palm": "abcd", "two_exp": "abcd"}
NEED_HEIGHT = ("dbh_height", "palm")
NO_EQUATION = -1


def _choice(name: str, label: str, *values: str) -> Column:
    return Column(name, label, "choice", required=True, choices=dict.fromkeys(values, ()))


def _needed_columns(row: Row) -> list[str]:
    return [*FORMS[row["form"]], *(["density_kg_m3"] if row["output"] == "volume_m3" else [])]


EQUATIONS = ReferenceSpec(
    "arb-equations",
    say("ARB urban tree equations"),
    say(
        "Tables B.1 and B.2 in centimetres and metres. dbh: a × dbh^b. dbh_height: a × dbh^b × height^c. "
        "palm: (a × height + b) + (c × height + d). two_exp: exp(a + b ln dbh) + exp(c + d ln dbh)."
    ),
    key=("species", "form"),
    columns=(
        Column("species", say("Species"), "text", required=True),
        _choice("form", say("Form"), *FORMS),
        Column(
            "other_names",
            say("Other names"),
            "text",
            help=say("Names that use this equation too, parted by semicolons."),
        ),
        _choice("table", say("Protocol table"), "B.1", "B.2"),
        _choice("wood", say("Wood"), *GENERAL),
        Column("a", say("Coefficient a"), "number", required=True),
        Column("b", say("Coefficient b"), "number", required=True),
        Column("c", say("Coefficient c"), "number"),
        Column("d", say("Coefficient d"), "number"),
        _choice("output", say("Output"), "volume_m3", "fresh_weight_kg", "dry_weight_kg"),
        Column("urban_factor", say("Urban factor"), "number", required=True, minimum=0, maximum=1),
        Column("density_kg_m3", say("Fresh density (kg/m3)"), "number", minimum=0, maximum=2000),
        Column("dbh_min_cm", say("Smallest diameter fitted (cm)"), "number", minimum=0),
        Column("dbh_max_cm", say("Largest diameter fitted (cm)"), "number", minimum=0),
    ),
    needs=_needed_columns,
)


@dataclass(frozen=True)
class TreeCarbon:
    """One value for each row of an inventory. `equation` is a position in `table.rows`, or NO_EQUATION."""

    table: ReferenceTable
    kg: np.ndarray
    equation: np.ndarray
    unknown_species: np.ndarray
    palm_without_height: np.ndarray

    def working(self) -> dict[str, object]:
        """Each tree's equation, and its steps from volume to carbon, under their titles."""
        rows = self.table.rows
        names = pd.Categorical([*(f"{row['species']} ({row['table']}, {row['form']})" for row in rows), None])
        per_m3 = [_carbon_per_output(self.table, row) if row["output"] == "volume_m3" else np.nan for row in rows]
        return {
            say("Equation"): names.take(self.equation),
            say("Volume above ground (m3)"): self.kg / _per_tree(per_m3, self.equation, np.nan),
            say("Dry biomass with roots (kg)"): self.kg / CARBON_PER_DRY_WEIGHT,
            say("Carbon (kg C)"): self.kg,
        }

    def outside_range(self, dbh_cm: np.ndarray) -> np.ndarray:
        """Trees thinner or thicker than those that their equation was fitted to."""
        smallest = _per_tree([row["dbh_min_cm"] or 0 for row in self.table.rows], self.equation, 0)
        largest = _per_tree([row["dbh_max_cm"] or np.inf for row in self.table.rows], self.equation, np.inf)
        return (dbh_cm < smallest) | (dbh_cm > largest)


def carbon_kg(trees: pd.DataFrame, table: ReferenceTable | None = None) -> np.ndarray:
    """Carbon of each row, roots included, from `species`, `dbh_cm` and `height_m`. A row with no diameter holds 0."""
    return tree_carbon(trees, table or shipped(EQUATIONS)).kg


def tree_carbon(trees: pd.DataFrame, table: ReferenceTable, *, high: bool = False) -> TreeCarbon:
    """An unknown species takes the lower general equation (the conifer's) and a palm with no height holds 0.
    A starting stock is subtracted, so `high` gives both the higher general equation (the broadleaf's) instead."""
    species = trees["species"].astype("category").cat
    dbh = trees["dbh_cm"].to_numpy(dtype=float, na_value=np.nan)
    height = trees["height_m"].to_numpy(dtype=float, na_value=np.nan)
    chooser = _Chooser(table, high)
    # A blank has the code -1, and so takes the last choice.
    choices = pd.DataFrame([chooser.choose(name) for name in [*species.categories, None]])
    choices = choices.astype({"with_height": np.int32, "without_height": np.int32})
    codes = species.codes.to_numpy()

    def chosen(field: str) -> np.ndarray:
        return choices[field].to_numpy()[codes]

    def weighed(part: slice) -> np.ndarray:
        sizes = np.where(standing[part], dbh[part], 1), np.where(has_height[part], height[part], 1)
        return _evaluate(table, equation[part], *sizes)

    standing = dbh > 0
    has_height = height > chosen("lowest_height_m")
    equation = np.where(has_height, chosen("with_height"), chosen("without_height"))
    equation[~standing] = NO_EQUATION
    kg = in_chunks(weighed, len(dbh))
    return TreeCarbon(table, kg, equation, standing & chosen("unknown"), standing & chosen("palm") & ~has_height)


@dataclass(frozen=True)
class _Choice:
    with_height: int
    without_height: int
    lowest_height_m: float
    unknown: bool
    palm: bool


class _Chooser:
    """The species' equation with height, else without, else its Table B.2 one, else the general one for its wood."""

    def __init__(self, table: ReferenceTable, high: bool) -> None:
        self._rows = table.rows
        self._high = high
        self._by_name: dict[tuple[str, ...], list[int]] = {}
        for position, row in sorted(enumerate(table.rows), key=lambda item: _preference(item[1])):
            for name in filter(str.strip, [row["species"], *row["other_names"].split(";")]):
                self._by_name.setdefault(_words(name), []).append(position)

    def choose(self, name: str | None) -> _Choice:
        species = lookup(name) if name else None
        own = self._own(name) or self._own(species.name if species else None)
        wood = species.wood if species else self._rows[own[0]]["wood"] if own else None
        in_doubt = self._general("hardwood" if self._high else "conifer")
        ranked = own + (self._general(wood) if wood else in_doubt) + (in_doubt if self._high else [])
        without = next((at for at in ranked if self._rows[at]["form"] not in NEED_HEIGHT), NO_EQUATION)
        # Hackberry's volume falls with height, so a height mistyped as almost 0 would multiply its carbon.
        lowest = BREAST_HEIGHT_M if (self._rows[ranked[0]]["c"] or 0) < 0 else 0.0
        return _Choice(ranked[0], without, lowest, unknown=wood is None, palm=wood == "palm")

    def _own(self, name: str | None) -> list[int]:
        """A cultivar or variety uses its species' equations. A cross of two species is neither parent."""
        words = _words(name or "")
        return self._by_name.get(words) or ([] if "x" in words else self._by_name.get(words[:2], []))

    def _general(self, wood: str) -> list[int]:
        if positions := self._by_name.get(_words(GENERAL[wood])):
            return positions
        raise InputError(
            say(
                'The table "{title}" has no row "{general}". Registry staff must restore it.',
                title=EQUATIONS.title,
                general=GENERAL[wood],
            )
        )


def _preference(row: Row) -> tuple[str, bool]:
    return row["table"], row["form"] not in NEED_HEIGHT


def _words(name: str) -> tuple[str, ...]:
    """A name without case, punctuation, rank words or the hybrid sign after its genus."""
    words = re.findall(r"[^\W_]+", name.casefold().replace("×", " x "))
    noise = ("var", "subsp", "ssp")
    return tuple(word for at, word in enumerate(words) if word not in noise and (at, word) != (1, "x"))


def _per_tree(by_equation: list[float], equation: np.ndarray, without_equation: float) -> np.ndarray:
    return np.array([*by_equation, without_equation], dtype=float)[equation]


def _evaluate(table: ReferenceTable, equation: np.ndarray, dbh: np.ndarray, height: np.ndarray) -> np.ndarray:
    factors = [_carbon_per_output(table, row) for row in table.rows]
    powers = [
        (factor * row["a"], row["b"], row["c"] if row["form"] == "dbh_height" else 0)
        if row["form"] in ("dbh", "dbh_height")
        else (0, 0, 0)
        for row, factor in zip(table.rows, factors, strict=True)
    ]
    scale, of_dbh, of_height = (_per_tree(list(column), equation, 0) for column in zip(*powers, strict=True))
    kg = scale * np.exp(of_dbh * np.log(dbh) + of_height * np.log(height))
    for position, row in enumerate(table.rows):
        a, b, c, d = (row[name] for name in "abcd")
        if row["form"] == "palm":
            these = np.flatnonzero(equation == position)
            kg[these] = factors[position] * ((a + c) * height[these] + b + d)
        elif row["form"] == "two_exp":
            these = np.flatnonzero(equation == position)
            kg[these] = factors[position] * (np.exp(a) * dbh[these] ** b + np.exp(c) * dbh[these] ** d)
    return kg


def _carbon_per_output(table: ReferenceTable, row: Row) -> float:
    """From what an equation gives (volume, fresh weight or dry weight) to kilograms of carbon."""
    dry = 1.0 if row["output"] == "dry_weight_kg" else DRY_PER_FRESH_WEIGHT.get(row["wood"])
    density = row["density_kg_m3"] if row["output"] == "volume_m3" else 1.0
    if dry is None or density is None or any(row[name] is None for name in FORMS[row["form"]]):
        raise InputError(
            say(
                'The row "{row}" of the table "{title}" lacks a coefficient, its density or a wood that '
                "dries by a known factor. Registry staff must complete it.",
                row=table.key_of(row),
                title=EQUATIONS.title,
            )
        )
    return row["urban_factor"] * density * dry * WITH_ROOTS * CARBON_PER_DRY_WEIGHT
