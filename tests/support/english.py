"""Tells English that was left on a Spanish page from the demo's own made-up text, which stays as it was written."""

import re
from functools import cache
from pathlib import Path

from registry.core.languages import catalogue

ROOT = Path(__file__).parents[2]
# Words of every English sentence that are no words of Spanish.
TELLTALE = re.compile("the|of|and|is|are|to|for|with|not|this|that|by|from|at|or|be|it|its|was|were|your?|than")
WRITTEN_BY_USERS = (
    "verification/demo/*.py",
    "examples/demo/*.toml",
    "examples/demo/files/*.csv",
    "quantification/reference/**/*.csv",
)


def _words(text):
    return re.findall(r"\w+", text.lower())


@cache
def _users_text():
    files = [path for pattern in WRITTEN_BY_USERS for path in ROOT.glob(pattern)]
    return " " + " ".join(word for path in files for word in _words(path.read_text(encoding="utf-8"))) + " "


@cache
def _catalogue():
    messages = [
        each for each in catalogue.read(catalogue.po_file(ROOT, "es"), "es") if each.id and not each.pluralizable
    ]
    spanish = " " + " ".join(word for each in messages for word in _words(each.string)) + " "
    return {each.id for each in messages} - {each.string for each in messages}, spanish


def is_english(text):
    translated, spanish = _catalogue()
    # The names of a formula's inputs are never translated.
    words = _words(re.sub(r"\w+ = ", "", text))
    if text in translated:
        return f" {' '.join(words)} " not in _users_text()
    for at in (at for at, word in enumerate(words) if TELLTALE.fullmatch(word)):
        # A Spanish message may quote English, such as the title of a protocol.
        phrases = [f" {' '.join(words[max(start, 0) : start + 3])} " for start in range(at - 2, at + 1)]
        phrases = [phrase for phrase in phrases if len(phrase.split()) >= min(3, len(words))]
        if not any(phrase in _users_text() or phrase in spanish for phrase in phrases):
            return True
    return False
