"""The 16 climate zones and nine tree types of the planting protocol (Part Two, 1)."""

from typing import Literal

import numpy as np
import pandas as pd

from quantification.forestry import species
from quantification.intake.spec import Column
from quantification.messages import say

ClimateZone = Literal[
    "CenFla", "GulfCo", "InlEmp", "InlVal", "InterW", "LoMidW", "MidWst", "NMtnPr",
    "NoCalC", "NoEast", "PacfNW", "Piedmt", "SoCalC", "SWDsrt", "TpIntW", "Tropic",
]  # fmt: skip
TreeType = Literal["BDL", "BDM", "BDS", "BEL", "BEM", "BES", "CEL", "CEM", "CES"]

# Each with its reference city.
_ZONES = {
    "CenFla": (say("Central Florida"), "Orlando"),
    "GulfCo": (say("Coastal Plain"), "Charleston"),
    "InlEmp": (say("Inland Empire"), "Claremont"),
    "InlVal": (say("Inland Valleys"), "Modesto"),
    "InterW": (say("Interior West"), "Albuquerque"),
    "LoMidW": (say("Lower Midwest"), "Indianapolis"),
    "MidWst": (say("Midwest"), "Minneapolis"),
    "NMtnPr": (say("North"), "Fort Collins"),
    "NoCalC": (say("Northern California Coast"), "Berkeley"),
    "NoEast": (say("Northeast"), "Queens"),
    "PacfNW": (say("Pacific Northwest"), "Longview"),
    "Piedmt": (say("South"), "Charlotte"),
    "SoCalC": (say("Southern California Coast"), "Santa Monica"),
    "SWDsrt": (say("Southwest Desert"), "Glendale"),
    "TpIntW": (say("Temperate Interior West"), "Boise"),
    "Tropic": (say("Tropical"), "Honolulu"),
}
ZONE_LABELS = {code: say("{zone} ({city})", zone=name, city=city) for code, (name, city) in _ZONES.items()}

TREE_TYPE_LABELS: dict[str, str] = {
    "BDL": say("Broadleaf deciduous, large (>50 ft)"),
    "BDM": say("Broadleaf deciduous, medium (30-50 ft)"),
    "BDS": say("Broadleaf deciduous, small (<30 ft)"),
    "BEL": say("Broadleaf evergreen, large (>50 ft)"),
    "BEM": say("Broadleaf evergreen, medium (30-50 ft)"),
    "BES": say("Broadleaf evergreen, small (<30 ft)"),
    "CEL": say("Conifer evergreen, large (>50 ft)"),
    "CEM": say("Conifer evergreen, medium (30-50 ft)"),
    "CES": say("Conifer evergreen, small (<30 ft)"),
}

# Spellings in files: in full, as the protocol's spreadsheets shorten it, and in Spanish.
_FORMS = {
    "BD": ("Broadleaf deciduous", "Brdlf Decid", "Latifoliado caducifolio"),
    "BE": ("Broadleaf evergreen", "Brdlf Evgrn", "Latifoliado perennifolio"),
    "CE": ("Conifer evergreen", "Conif Evgrn", "Conífera"),
}
_SIZES = {
    "L": ("large", "Large", "grande", ">50 ft"),
    "M": ("medium", "Med", "mediano", "30-50 ft"),
    "S": ("small", "Small", "pequeño", "<30 ft"),
}
_TREE_TYPE_SPELLINGS = {
    form + size: (
        f"{name} {word}",
        f"{short} {short_word}",
        f"{short} {short_word} ({height})",
        f"{spanish} {spanish_word}",
        f"{name}, {word} ({height})",
    )
    for form, (name, short, spanish) in _FORMS.items()
    for size, (word, short_word, spanish_word, height) in _SIZES.items()
}

ZONE = Column(
    "zone",
    say("Climate zone"),
    "choice",
    required=True,
    choices={code: (name.template,) for code, (name, _) in _ZONES.items()},
)
TREE_TYPE = Column(
    "tree_type",
    say("Tree type"),
    "choice",
    ("tree type abbreviation", "tree type code", "tipo de árbol"),
    required=True,
    choices=_TREE_TYPE_SPELLINGS,
    help=say("B or C for broadleaf or conifer, D or E for deciduous or evergreen, then L, M or S for the mature size."),
)


def tree_types_of(names: pd.Series, zone: str | None) -> pd.Series:
    """Each species' type, or null for an unknown name or a palm, which has none of the nine."""
    names = names.astype("category")
    types = list(TREE_TYPE_LABELS)
    found = [match.tree_type(zone) if (match := species.lookup(name)) else None for name in names.cat.categories]
    # The last entry serves blanks, whose code is −1.
    codes = np.array([types.index(tree_type) if tree_type in types else -1 for tree_type in [*found, None]])
    return pd.Series(pd.Categorical.from_codes(codes[names.cat.codes], pd.Index(types)), index=names.index)
