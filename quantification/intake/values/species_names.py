"""The species of each row, from one column or from genus, epithet, cultivar and common name together."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from quantification.forestry.species import Species, is_code, lookup, suggest
from quantification.intake.files.sheet import Sheet
from quantification.intake.inquiry import Inquiry
from quantification.intake.options import NOTHING
from quantification.intake.values.cells import Cells, without_point_zero
from quantification.intake.values.choices import empty_site
from quantification.intake.wording import folded, quoted, row_count, short_list, words
from quantification.messages import say

MOST_NAMES = 50_000
MOST_QUESTIONS = 500
_LONGEST_NAME = 200
_PLACEHOLDER = re.compile(
    r"((un(known|identified|determined)|unkn?|not|identified|other|none|tbd|to be determined|trees?|s|species|spp?|"
    r"desconocid[oa]|no|identificad[oa]|otr[oa]s?|especie|arbol|inconnue?|non|n|specifie|identifiee?|indeterminee?|autre|"
    r"espece|arbre)( |$))*"
)
_OTHER_ANSWERS = {"stump": say("A stump"), "vacant": say("A vacant site"), NOTHING: say("A tree of unknown species")}


@dataclass(frozen=True)
class Name:
    # As the file has it, genus and epithet together. Answers are filed under this.
    written: str
    name: str | None = None
    species: Species | None = None
    empty_site: str | None = None
    answered: bool = False


@dataclass(frozen=True)
class Names:
    """Row i has `names[codes[i]]`."""

    names: list[Name]
    codes: np.ndarray

    def tally(self, chosen: np.ndarray) -> list[tuple[Name, int]]:
        counts = np.bincount(self.codes[chosen], minlength=len(self.names)).tolist()
        return [(name, count) for name, count in zip(self.names, counts, strict=True) if count]


def read_names(cells: Cells, companions: list[Cells | None], field: str, inquiry: Inquiry) -> Names:
    """`companions` are the genus, cultivar and common name columns."""
    codes, combinations = cells.codes, [[text] for text in _texts(cells, inquiry)]
    for other in companions:
        if other is None:
            combinations = [[*combination, ""] for combination in combinations]
            continue
        texts = _texts(other, inquiry)
        pairs = pa.array(codes.astype(np.int64) * len(texts) + other.codes).dictionary_encode()
        _require_few(len(pairs.dictionary), cells, inquiry)
        codes = pairs.indices.to_numpy()
        combinations = [[*combinations[n // len(texts)], texts[n % len(texts)]] for n in pairs.dictionary.to_pylist()]
    answers = {folded(text): answer for text, answer in inquiry.options.values.get(field, {}).items()}
    return Names([_name(answers, *combination) for combination in combinations], codes)


def _texts(cells: Cells, inquiry: Inquiry) -> list[str]:
    _require_few(len(cells.values), cells, inquiry)
    return [" ".join((text or "")[:_LONGEST_NAME].split()) for text in without_point_zero(cells.values).to_pylist()]


def _require_few(count: int, cells: Cells, inquiry: Inquiry) -> None:
    if count > MOST_NAMES:
        message = say(
            "This column has over {limit:,} different values, so it cannot be the species. Choose another.",
            limit=MOST_NAMES,
        )
        raise inquiry.error(message, column=cells.header.name)


def _name(answers: dict[str, str], text: str, genus: str, cultivar: str, common: str) -> Name:
    whole = not genus or words(text)[:1] == words(genus)[:1] or (" " in text and lookup(text) is not None)
    written = (text if whole else f"{genus} {text}".strip()) or common
    answer = answers.get(folded(written))
    meant = "" if answer == NOTHING else answer or written
    if kind := empty_site(meant):
        return Name(written, empty_site=kind)
    species = lookup(meant) or (lookup(common) if answer is None else None)
    if species is None:
        blank = _PLACEHOLDER.fullmatch(" ".join(words(meant)))
        return Name(written, None if blank else meant, answered=answer is not None)
    if cultivar and (narrower := lookup(f"{species.name} '{cultivar}'")) and narrower.listed:
        species = narrower
    return Name(written, species.name, species, answered=answer is not None)


def review_names(names: Names, counted: np.ndarray, field: str, others: list[Sheet], inquiry: Inquiry) -> int:
    """Offers the doubtful names for settling, and returns how many counted rows are known at least to genus."""
    tally = names.tally(counted)
    doubtful: Counter[str] = Counter()
    spelling: dict[str, str] = {}
    for name, count in tally:
        if name.name and not name.answered and not (name.species and name.species.listed):
            doubtful[spelling.setdefault(folded(name.written), name.written)] += count
    key = _key_in(others, set(doubtful))
    for written, count in doubtful.most_common(MOST_QUESTIONS):
        _offer(written, count, key.get(written), field, inquiry)
    if len(doubtful) > MOST_QUESTIONS:
        inquiry.notes.append(
            say("Of {count:,} names not on the species list, the commonest are asked about.", count=len(doubtful))
        )
    codes = {(name.written, name.name) for name, _ in tally if not name.answered and is_code(name.written)}
    if codes:
        read = short_list(sorted(say("{code} as {species}", code=code, species=name) for code, name in codes), 30)
        inquiry.notes.append(say("Species codes differ between lists. These were read: {codes}.", codes=read))
    return sum(count for name, count in tally if name.species and name.species.genus)


def _offer(written: str, count: int, keyed: tuple[str, str] | None, field: str, inquiry: Inquiry) -> None:
    known = lookup(written)
    likely = suggest(written)
    if known and not likely:
        return  # A species that the list lacks, and no misspelling of one that it has.
    choices = dict([keyed] if keyed else [])
    for species in likely:
        choices.setdefault(
            species.name, f"{species.name} ({species.common_name})" if species.common_name else species.name
        )
    choices.setdefault(written, say("Keep it as written"))
    about = {"name": quoted(written), "rows": row_count(count)}
    if known:
        question = say(
            "{name} is known only to its genus, {genus} ({rows}). Which species is it?", genus=known.genus, **about
        )
    else:
        question = say("{name} is not on the species list ({rows}). Which species is it?", **about)
    inquiry.ask(["values", field, written], question, choices | _OTHER_ANSWERS, rows=count, optional=True)


def _key_in(sheets: list[Sheet], codes: set[str]) -> dict[str, tuple[str, str]]:
    """Code → (species, label), from the pair of columns in another sheet that explains the most codes, each once."""
    keys: dict[tuple[str | None, int, int], list[tuple[str, Species]]] = {}
    for sheet in sheets:
        for row in sheet.head:
            for index in (index for index, cell in enumerate(row) if cell in codes):
                for beside in (index + 1, index + 2, index - 1):
                    if 0 <= beside < len(row) and (species := lookup(row[beside])):
                        keys.setdefault((sheet.name, index, beside), []).append((row[index], species))
    sound = {place: pairs for place, pairs in keys.items() if len(dict(pairs)) == len(pairs)}
    if not sound:
        return {}
    best = max(sound, key=lambda place: len(sound[place]))
    return {
        code: (species.name, say('{species} (sheet "{sheet}")', species=species.name, sheet=best[0]))
        for code, species in sound[best]
    }
