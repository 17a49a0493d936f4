"""Above-ground carbon of US forest trees, by the species-group equations of Jenkins et al. 2003."""

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry import species
from quantification.forestry.urban_allometry import CARBON_PER_DRY_WEIGHT
from quantification.intake.spec import Column
from quantification.messages import say
from quantification.reference.table import ReferenceSpec, ReferenceTable, Row
from quantification.units import CO2_PER_CARBON, KG_PER_TONNE

# The species list's own rows for trees that were not identified.
UNKNOWN_CONIFER = "tree evergreen"
UNKNOWN_TREE = "tree unknown"

EQUATION = Column("equation", say("Equation"), "text", required=True)
FOREST_EQUATIONS = ReferenceSpec(
    "us-forest-equations",
    say("US forest biomass equations"),
    say("Above-ground dry kg = exp(b0 + b1 × ln(diameter in cm)), by species group."),
    key=("equation",),
    columns=(
        EQUATION,
        Column("group", say("Species group"), "text", required=True),
        Column("b0", "b0", "number", required=True, minimum=-10, maximum=10),
        Column("b1", "b1", "number", required=True, minimum=0, maximum=5),
        Column("d_min_cm", say("Smallest valid diameter (cm)"), "number", required=True, minimum=0, maximum=400),
        Column("d_max_cm", say("Largest valid diameter (cm)"), "number", required=True, minimum=1, maximum=400),
    ),
)
FOREST_SPECIES = ReferenceSpec(
    "us-forest-species",
    say("US forest species"),
    say('The biomass equation of each species or genus. "Tree evergreen" and "Tree unknown" serve unidentified trees.'),
    key=("fia_code",),
    columns=(
        Column("fia_code", say("FIA species code"), "integer", required=True, minimum=0),
        Column("species", say("Scientific name"), "text", required=True),
        Column("common_name", say("Common name"), "text"),
        EQUATION,
    ),
)


class ForestEquations:
    def __init__(self, equations: ReferenceTable, species_list: ReferenceTable) -> None:
        self._equations = {row["equation"]: row for row in equations.rows}
        self._species = {
            str(row[column]).casefold(): row
            for column in ("common_name", "fia_code", "species")
            for row in reversed(species_list.rows)
            if row[column]
        }

    def species_row(self, name: str | None) -> tuple[Row, bool]:
        """The row of the species, else of its genus, else for an unidentified tree; and whether it was identified."""
        known = species.lookup(name) if name else None
        names = [name or ""]
        if known:
            names += [" ".join(known.name.split()[:2]), known.genus]
        for candidate in (*names, *(name or "").split()[:1]):
            if row := self._species.get(candidate.casefold()):
                return row, True
        fallback = UNKNOWN_CONIFER if known and known.wood == "conifer" else UNKNOWN_TREE
        if fallback not in self._species:
            raise InputError(
                say(
                    'The table "{title}" needs a row "{fallback}". Ask registry staff.',
                    title=FOREST_SPECIES.title,
                    fallback=fallback,
                )
            )
        return self._species[fallback], False

    def equation_of(self, species_row: Row) -> Row:
        if (name := species_row["equation"]) not in self._equations:
            raise InputError(
                say(
                    'The table "{title}" has no equation "{name}". Ask registry staff.',
                    title=FOREST_EQUATIONS.title,
                    name=name,
                )
            )
        return self._equations[name]


def above_ground_tco2e(dbh_cm: np.ndarray, coefficients: pd.DataFrame) -> np.ndarray:
    """`coefficients` has each tree's equation row. No equation is used outside its range: a smaller tree counts as 0,
    and a larger one as the largest valid size."""
    b0, b1, smallest, largest = (coefficients[name].to_numpy(float) for name in ("b0", "b1", "d_min_cm", "d_max_cm"))
    dry_kg = np.where(dbh_cm >= smallest, np.exp(b0) * np.minimum(dbh_cm, largest) ** b1, 0)
    return dry_kg * CARBON_PER_DRY_WEIGHT * CO2_PER_CARBON / KG_PER_TONNE
