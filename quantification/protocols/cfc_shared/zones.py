"""The 16 climate zones and nine tree types of the planting protocol (Part Two, 1)."""

from typing import Literal

import numpy as np
import pandas as pd

from quantification.forestry import species
from quantification.intake.spec import Column

ClimateZone = Literal[
    "CenFla", "GulfCo", "InlEmp", "InlVal", "InterW", "LoMidW", "MidWst", "NMtnPr",
    "NoCalC", "NoEast", "PacfNW", "Piedmt", "SoCalC", "SWDsrt", "TpIntW", "Tropic",
]  # fmt: skip
TreeType = Literal["BDL", "BDM", "BDS", "BEL", "BEM", "BES", "CEL", "CEM", "CES"]

# Each with its reference city.
_ZONES = {
    "CenFla": ("Central Florida", "Orlando"),
    "GulfCo": ("Coastal Plain", "Charleston"),
    "InlEmp": ("Inland Empire", "Claremont"),
    "InlVal": ("Inland Valleys", "Modesto"),
    "InterW": ("Interior West", "Albuquerque"),
    "LoMidW": ("Lower Midwest", "Indianapolis"),
    "MidWst": ("Midwest", "Minneapolis"),
    "NMtnPr": ("North", "Fort Collins"),
    "NoCalC": ("Northern California Coast", "Berkeley"),
    "NoEast": ("Northeast", "Queens"),
    "PacfNW": ("Pacific Northwest", "Longview"),
    "Piedmt": ("South", "Charlotte"),
    "SoCalC": ("Southern California Coast", "Santa Monica"),
    "SWDsrt": ("Southwest Desert", "Glendale"),
    "TpIntW": ("Temperate Interior West", "Boise"),
    "Tropic": ("Tropical", "Honolulu"),
}
ZONE_LABELS = {code: f"{name} ({city})" for code, (name, city) in _ZONES.items()}

# In full, as the protocol's spreadsheets shorten it, and in Spanish.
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
TREE_TYPE_LABELS = {
    form + size: f"{name}, {word} ({height})"
    for form, (name, _, _) in _FORMS.items()
    for size, (word, _, _, height) in _SIZES.items()
}
_TREE_TYPE_SPELLINGS = {
    form + size: (
        f"{name} {word}",
        f"{short} {short_word}",
        f"{short} {short_word} ({height})",
        f"{spanish} {spanish_word}",
        TREE_TYPE_LABELS[form + size],
    )
    for form, (name, short, spanish) in _FORMS.items()
    for size, (word, short_word, spanish_word, height) in _SIZES.items()
}

ZONE = Column(
    "zone", "Climate zone", "choice", required=True, choices={code: (name,) for code, (name, _) in _ZONES.items()}
)
TREE_TYPE = Column(
    "tree_type",
    "Tree type",
    "choice",
    ("tree type abbreviation", "tree type code", "tipo de árbol"),
    required=True,
    choices=_TREE_TYPE_SPELLINGS,
    help="B or C for broadleaf or conifer, D or E for deciduous or evergreen, then L, M or S for the mature size.",
)


def tree_types_of(names: pd.Series, zone: str | None) -> pd.Series:
    """Each species' type, or null for an unknown name or a palm, which has none of the nine."""
    names = names.astype("category")
    types = list(TREE_TYPE_LABELS)
    found = [match.tree_type(zone) if (match := species.lookup(name)) else None for name in names.cat.categories]
    # The last entry serves blanks, whose code is −1.
    codes = np.array([types.index(tree_type) if tree_type in types else -1 for tree_type in [*found, None]])
    return pd.Series(pd.Categorical.from_codes(codes[names.cat.codes], pd.Index(types)), index=names.index)
