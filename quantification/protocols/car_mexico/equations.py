"""Chooses each species' biomass equation, and applies it (B.1.2)."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quantification.errors import InputError
from quantification.forestry.species import lookup
from quantification.messages import say
from quantification.protocols.car_mexico.names import listing, plain, species_key
from quantification.protocols.car_mexico.plots import Inventory, refuse_rows
from quantification.protocols.car_mexico.project_inputs import Equation
from quantification.protocols.car_mexico.site import Site
from quantification.protocols.car_mexico.state import MexicoStep
from quantification.protocols.car_mexico.tables import EQUATIONS
from quantification.reference.table import ReferenceTable, Row

COEFFICIENTS = ("constant", "a", "b", "c", "d", "e", "f")
NO_SPECIES = "(no species)"


@dataclass(frozen=True)
class Formula:
    taxon: str
    source: str
    coefficients: tuple[float, ...]
    dbh_min_cm: float = 0
    dbh_max_cm: float = np.inf

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr([float(value) for value in self.coefficients]).encode()).hexdigest()[:8]

    def __str__(self) -> str:
        constant, a, b, c, d, e, f = self.coefficients
        factors = [
            f"{a}",
            f"D^{b}",
            c and f"H^{c}",
            d and f"density^{d}",
            (e or f) and f"exp({e} ln²D + {f} ln³D)",
        ]
        return (f"{constant} + " if constant else "") + " × ".join(factor for factor in factors if factor)


def own_equations(step: MexicoStep) -> list[Equation]:
    earlier = [*step.project.equations, *step.state.added_equations]
    taken = {species_key(given.species) for given in earlier}
    for index, given in enumerate(step.period.new_equations):
        if species_key(given.species) in taken:
            message = say("The project already has an equation for this species, and must keep it.")
            raise InputError(message, field=f"new_equations.{index}.species")
        taken.add(species_key(given.species))
    return [*earlier, *step.period.new_equations]


def _keys(name: str) -> list[str]:
    """The species', then its genus's."""
    key = species_key(name)
    return [key, key.partition(" ")[0]]


def rows_by_key(table: ReferenceTable) -> dict[str, Row]:
    # Where a variety and its species share a key, the row that spells the key comes last and wins.
    ordered = sorted(table.rows, key=lambda row: (plain(row["taxon"]) == species_key(row["taxon"]), row["taxon"]))
    return {species_key(row["taxon"]): row for row in ordered}


def listed_row(rows: Mapping[str, Row], name: str, forest_type: str | None) -> Row | None:
    keys, known = _keys(name), lookup(name)
    if forest_type and not (known and known.wood == "conifer"):
        keys.append(plain(forest_type))
    return next((rows[key] for key in keys if key in rows), None)


class _Chooser:
    """The project's equation for the species, then for its genus; the table's likewise; then the forest type's."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._own = {species_key(given.species): given for given in own_equations(site.step)}

    @cached_property
    def _listed(self) -> dict[str, Row]:
        return rows_by_key(self._site.step.reference(EQUATIONS))

    def choose(self, name: str) -> Formula | None:
        if given := next((self._own[key] for key in _keys(name) if key in self._own), None):
            return Formula(given.species, given.source or "", (0, given.a, given.b, given.c, 0, 0, 0))
        row = listed_row(self._listed, name, self._site.area.forest_type)
        if row is None:
            return None
        self._site.step.rely_on(self._site.step.reference(EQUATIONS), row)
        coefficients = tuple(row[name] or 0 for name in COEFFICIENTS)
        return Formula(row["taxon"], row["source"], coefficients, row["dbh_min_cm"] or 0, row["dbh_max_cm"] or np.inf)


class Allometry:
    """The equations of one inventory. `index` gives each tree's place in `formulas`."""

    def __init__(self, site: Site, inventory: Inventory) -> None:
        self._inventory = inventory
        species = inventory.trees["species"]
        names, codes = [*species.cat.categories, NO_SPECIES], species.cat.codes.to_numpy()
        present = sorted(names[code] for code in np.unique(codes))
        chooser = _Chooser(site)
        self.by_species = {name: formula for name in present if (formula := chooser.choose(name))}
        if missing := [name for name in present if name not in self.by_species]:
            message = say(
                "There is no biomass equation for: {missing}. Correct the name, add an equation for the "
                "species or its genus to this report, or ask staff to load one.",
                missing=listing(missing),
            )
            refuse_rows(inventory.trees, np.isin(names, missing)[codes], inventory.file, "species", message)
        self.formulas = sorted(set(self.by_species.values()), key=lambda formula: formula.taxon)
        places = [self.formulas.index(self.by_species[name]) if name in self.by_species else 0 for name in names]
        self.index = np.array(places)[codes]
        self._refuse_missing("height_m", "c", say("This tree's equation needs its height."))
        self._refuse_missing("wood_density", "d", say("This tree's equation needs its wood density."))

    def species_of(self, formula: Formula) -> list[str]:
        return [name for name, chosen in self.by_species.items() if chosen == formula]

    def _coefficient(self, name: str) -> np.ndarray:
        place = COEFFICIENTS.index(name)
        return np.array([formula.coefficients[place] for formula in self.formulas], dtype=float)[self.index]

    def _refuse_missing(self, column: str, exponent: str, message: str) -> None:
        trees = self._inventory.trees
        faulty = (self._coefficient(exponent) != 0) & ~(trees[column].to_numpy() > 0)
        refuse_rows(trees, faulty, self._inventory.file, column, message)

    def biomass_kg(self, dbh_cm: np.ndarray, height_m: np.ndarray) -> np.ndarray:
        """A tree that back-casting shrank to nothing has none. A missing value to the power 0 is 1."""
        of, exists = self._coefficient, dbh_cm > 0
        log = np.log(np.where(exists, dbh_cm, 1))
        density = self._inventory.trees["wood_density"].to_numpy()
        by_diameter = np.exp(log * (of("b") + log * (of("e") + log * of("f"))))
        kg = of("constant") + of("a") * by_diameter * height_m ** of("c") * density ** of("d")
        return np.where(exists, np.maximum(kg, 0), 0)

    def outside_range(self, dbh_cm: np.ndarray) -> np.ndarray:
        lowest = np.array([formula.dbh_min_cm for formula in self.formulas])[self.index]
        highest = np.array([formula.dbh_max_cm for formula in self.formulas])[self.index]
        return (dbh_cm < lowest) | (dbh_cm > highest)
