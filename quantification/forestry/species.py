"""The species list, and the many ways in which people write a name on it."""

import csv
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path

TABLE = Path(__file__).parents[1] / "reference" / "tables" / "urban-species.csv"

_NO_EPITHET = {"sp", "spp", "sps", "spec", "species", "especie", "espece", "hybrid", "unknown", "other", "tree", "cvs"}
_RANKS = {"x", "var", "v", "ssp", "subsp", "f", "forma", "cv"}
# What stands between a scientific and a common name in one cell.
_BETWEEN_NAMES = re.compile(r"::|[()\[\];:|]|\s[-–—/](?:\s|$)")
_CODE = re.compile(r"([A-Z]{4})[A-Z_]*(\d*)")
_WORD = re.compile(r"[a-z0-9]+")
_LIKENESS = 80


@dataclass(frozen=True)
class Species:
    """A species, cultivar or genus. The three broad groups, such as all palms, have no `genus`."""

    name: str
    genus: str
    wood: str
    common_name: str = ""
    # False for a species that the list lacks, which takes its wood and tree type from its genus.
    listed: bool = True
    _usual_type: str | None = None
    _zone_types: Mapping[str, str] = field(default_factory=dict, compare=False)

    def tree_type(self, zone: str | None) -> str | None:
        """The size and leaf class, such as BDL, in a climate zone."""
        return self._zone_types.get(zone or "", self._usual_type)


@lru_cache(maxsize=2**14)
def lookup(name: str) -> Species | None:
    """The species that a scientific name, common name or code certainly means. Never a fuzzy match."""
    parts = [part.strip() for part in _BETWEEN_NAMES.split(name) if part.strip()]
    scientific = [found for part in parts if (found := _by_scientific_name(part))]
    if scientific:
        return max(scientific, key=lambda species: (species.name != species.genus, species.listed))
    spellings = [name, " ".join(reversed(parts)), *parts]
    return next(filter(None, map(_by_common_name, spellings)), None) or _by_code(name)


def suggest(name: str, limit: int = 5) -> list[Species]:
    """What a doubtful name may mean, likeliest first."""
    from rapidfuzz import fuzz, process

    index, known = _index(), lookup(name)
    if known and not known.listed:
        # The genus is certain and would make any two names look alike, so only the epithets are compared.
        genus, *epithet = _words(known.name)
        kin = {key[1]: found for key, found in index.scientific.items() if len(key) == 2 and key[0] == genus}
        alike = process.extract("".join(epithet), list(kin), scorer=fuzz.ratio, score_cutoff=_LIKENESS, limit=limit)
        return list(dict.fromkeys(kin[spelling] for spelling, _, _ in alike))
    found = list(index.common.get(_common_key(name), []))
    if code := _CODE.fullmatch(name.upper()):
        found += index.codes.get(code[0], []) + index.initials.get(code[1], [])
    for part in filter(str.strip, _BETWEEN_NAMES.split(name)):
        words = _words(part)
        if len(words) == 2 and len(words[0]) == 1:
            found += [s for key, s in index.scientific.items() if key[1:] == words[1:] and key[0][0] == words[0]]
        written = " ".join(words)
        alike = process.extract(written, list(index.spellings), scorer=fuzz.ratio, score_cutoff=_LIKENESS, limit=limit)
        found += [index.spellings[spelling] for spelling, _, _ in alike]
        found += index.common.get(words[-1], []) if words else []
    return list(dict.fromkeys(found))[:limit]


def is_code(name: str) -> bool:
    return lookup(name) is not None and lookup(name) == _by_code(name)


def _by_scientific_name(text: str) -> Species | None:
    index, words = _index(), _words(text)
    genus = index.scientific.get(words[:1])
    if re.match(r"\w+\s+[a-z-]{2,}\s+[x×]\s", text, re.IGNORECASE) and words not in index.scientific:
        return genus  # A cross of two species is neither of them.
    for length in range(len(words), 1, -1):
        if words[:length] in index.scientific:
            return index.scientific[words[:length]]
    if genus is None:
        return None
    if set(words[1:]) - {"sp", "spp", "species"} and (common := _by_common_name(text)):
        return common
    epithet = re.match(r"\w+\s+(?:[x×]\s+|×)?([a-z][a-z-]{2,})(?!\w)", text, re.IGNORECASE)
    if not epithet or epithet[1].lower() in _NO_EPITHET | _RANKS or not genus.genus:
        return genus
    return replace(genus, name=f"{genus.name} {epithet[1].lower()}", common_name="", listed=False)


def _by_common_name(text: str) -> Species | None:
    """Inventories often turn a name round, as in "maple, Norway" or "MAPLE NORWAY"."""
    common = _index().common
    for spelling in (text, " ".join(reversed(text.split(","))), " ".join(reversed(text.split(None, 1)))):
        if candidates := common.get(_common_key(spelling)):
            return _shared_by(candidates)
    return None


def _by_code(text: str) -> Species | None:
    """Lists number their codes differently: ACSA2 is sugar maple in one and silver maple in another. So a numbered
    code is trusted only where its letters fit no other species."""
    index, code = _index(), _CODE.fullmatch(text.strip().upper())
    if not code or code[0] not in index.codes:
        return None
    candidates = index.codes[code[0]] + (index.initials.get(code[1], []) if code[2] else [])
    if len({_words(species.name)[:2] for species in candidates}) > 1:
        return None
    return _shared_by(index.codes[code[0]])


def _shared_by(candidates: list[Species]) -> Species | None:
    """The narrowest name that covers them all."""
    names = [_words(species.name) for species in candidates]
    for length in range(len(names[0]), 0, -1):
        stem = names[0][:length]
        if all(name[:length] == stem for name in names) and stem in _index().scientific:
            return _index().scientific[stem]
    return None


def _words(text: str) -> tuple[str, ...]:
    if not text.isascii():
        text = unicodedata.normalize("NFKD", re.sub(r"[×‘’“”]", " ", text)).encode("ascii", "ignore").decode()
    return tuple([word for word in _WORD.findall(text.lower().replace("-", "")) if word not in _RANKS])


def _common_key(text: str) -> str:
    return "".join(word for word in _words(text) if word not in _NO_EPITHET or word == "hybrid").removesuffix("tree")


class _Index:
    def __init__(self, rows: Iterable[dict[str, str]]) -> None:
        self.scientific: dict[tuple[str, ...], Species] = {}
        self.spellings: dict[str, Species] = {}
        self.common: dict[str, list[Species]] = defaultdict(list)
        self.codes: dict[str, list[Species]] = defaultdict(list)
        self.initials: dict[str, list[Species]] = defaultdict(list)
        for row in rows:
            self._add(row)

    def _add(self, row: dict[str, str]) -> None:
        name, common_names = row["name"], _listed(row["common_names"])
        species = Species(
            name,
            row["genus"],
            row["wood"],
            common_names[0] if common_names else "",
            _usual_type=row["tree_type"] or None,
            _zone_types=dict(pair.split("=") for pair in _listed(row["zone_exceptions"])),
        )
        for words in map(_words, (name, *_listed(row["synonyms"]))):
            self.scientific[words] = self.spellings[" ".join(words)] = species
        for common in common_names:
            self.common[_common_key(common)].append(species)
            self.spellings.setdefault(" ".join(_words(common)), species)
        for code in _listed(row["codes"]):
            self.codes[code].append(species)
        if len(words := _words(name)) == 2:
            self.initials[(words[0][:2] + words[1][:2]).upper()].append(species)


def _listed(cell: str) -> list[str]:
    return cell.split(";") if cell else []


@cache
def _index() -> _Index:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return _Index(csv.DictReader(file))
