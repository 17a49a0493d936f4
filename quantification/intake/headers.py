"""What a header says: its words, and any unit, year or stem number among them."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from quantification.intake.wording import plain, words

UNITS = {
    spelling: unit
    for unit, spellings in {
        "cm": "cm cms centimeter centimeters centimetre centimetres centimetro centimetros",
        "mm": "mm millimeter millimeters millimetre millimetres milimetros",
        "m": "m mts meter meters metre metres metro metros",
        "in": 'in inch inches pulg pulgada pulgadas po pouce pouces " ” ″',
        "ft": "ft foot feet pie pies pi pied pieds ' ’ ′",
    }.items()
    for spelling in spellings.split()
}
_LINKS = {"of", "the", "de", "del", "du", "d", "l", "la", "en"}
# Words that many exports put around a header's meaning, as in "tree_dbh" or "Arbre essence - Genre".
_PADDING = {
    *("tree", "trunk", "stem", "q", "arbol", "tronco", "arbre", "tronc", "essence", "emplacement", "exploitation"),
    *("decimal", "degrees", "deg", "wgs", "dd", "mm", "yy", "yyyy", "aa", "aaaa", "jj"),
}
_BREAST_HEIGHT = re.compile(r"(\b(at|a) |@ ?)?(1[.,][34][07]? ?m|4[.,]5 ?(ft|feet|')|130 ?cm|54 ?(in|\"))(?![a-z])")
_RUN_TOGETHER = re.compile(r"(dbh|dap|dhp|diameter|diam|height|ht)(cm|mm|m|inches|in|ft)\b")
_UNIT_AFTER_IN = re.compile(rf"\bin (?=\(?({'|'.join(unit for unit in UNITS if unit.isalpha())})\b)")
# "DBH in 2021" is not in inches.
_IN_A_YEAR = re.compile(r"(?<= )in (?=(19|20)\d\d\b)", re.IGNORECASE)
# "Diameter at 30 cm" and "DBH > 5 in" state no unit, and a trunk's height is not the tree's.
_OTHER_MEASURE = re.compile(r"(\bat |\ba |[<>@≥≤] ?)\d|(trunk|stem) (height|ht)|(altura|hauteur)\b.*\btronc")
_LONGEST = 200


@dataclass(frozen=True)
class Meaning:
    # The words run together: as they are, without padding, and also without units and numbers.
    whole: str
    bare: str
    measure: str
    unit: str | None
    year: str | None
    # The 2 of "DBH 2".
    number: int | None


@dataclass(frozen=True)
class Header:
    index: int
    text: str
    # Unlike `text`, this is never blank or the same as another's.
    name: str

    @property
    def meaning(self) -> Meaning:
        return meaning_of(self.text)


def name_headers(texts: list[str]) -> list[Header]:
    tidy = [" ".join(text.replace("\ufeff", "").split())[:_LONGEST] for text in texts]
    headers = []
    for index, text in enumerate(tidy):
        name = text or f"Column {_letters(index)}"
        if text and tidy.index(text) < index:
            name = f"{text} [column {_letters(index)}]"
        headers.append(Header(index, text, name))
    return headers


@lru_cache(maxsize=2**12)
def meaning_of(header: str) -> Meaning:
    # "41.DN" is numbered after a field form.
    text = re.sub(r"^\d+[.)]\s*(?=\D)", "", header[:_LONGEST])
    text = _IN_A_YEAR.sub("", text)
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})|_", " ", text)).replace("n°", "no ")
    text = re.sub(r"wgs ?84", "wgs", _BREAST_HEIGHT.sub(" ", text))
    text = _UNIT_AFTER_IN.sub("", _RUN_TOGETHER.sub(r"\1 \2", text))
    every = words(text)
    year = next((word for word in every if re.fullmatch(r"(19|20)\d\d", word)), None)
    kept = [word for word in every if word not in _LINKS and word != year] or every
    bare = [word for word in kept if word not in _PADDING]
    marks = re.findall(r"""["”″'’′](?=\)?\s*$)""", text)
    units = {UNITS[word] for word in [*kept, *marks] if word in UNITS}
    numbers = [int(word) for word in bare if word.isdecimal()]
    measure = [word for word in bare if word not in UNITS and not word.isdecimal()]
    if len(numbers) > 1 or _OTHER_MEASURE.search(text):
        measure, units = [], set()
    return Meaning(
        whole="".join(kept),
        bare="".join(bare),
        measure="".join(word for word in measure if word not in ("at", "a")) or "".join(measure),
        unit=units.pop() if len(units) == 1 else None,
        year=year,
        number=numbers[0] if numbers else None,
    )


def rank(header: Header, spellings: tuple[str, ...], *, measure: bool = False) -> int | None:
    """How early among the spellings the header comes: an even number, or odd if it fits only without its padding.

    A measure's header may also have a unit and a stem number."""
    meaning, known = header.meaning, _positions(spellings, measure)
    if measure:
        return 2 * known[meaning.measure] if meaning.measure in known else None
    if meaning.whole in known:
        return 2 * known[meaning.whole]
    return 2 * known[meaning.bare] + 1 if meaning.bare in known else None


@cache
def _positions(spellings: tuple[str, ...], measure: bool) -> dict[str, int]:
    keys = [meaning.measure if measure else meaning.whole for meaning in map(meaning_of, spellings)]
    return {key: keys.index(key) for key in keys if key}


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
