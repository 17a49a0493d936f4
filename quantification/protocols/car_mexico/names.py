"""Names as people write them, made comparable."""

import re
import unicodedata
from collections.abc import Iterable

from quantification.forestry.species import lookup
from quantification.messages import say

NAMES_LISTED = 8


def plain(text: str) -> str:
    """Without letter case, accents or punctuation."""
    letters = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def species_key(name: str) -> str:
    """The same for every spelling of a species. Its first word is the genus."""
    known = lookup(name)
    return re.sub(r" spp?$", "", plain(known.name if known else name))


def listing(names: Iterable[object]) -> str:
    """The first few, with numbers in their natural order."""
    ordered = sorted(map(str, names), key=lambda name: name.zfill(12) if name.isdigit() else name)
    more = len(ordered) - NAMES_LISTED
    first = ", ".join(ordered[:NAMES_LISTED])
    return say("{names} and {count:,} more", names=first, count=more) if more > 0 else first
