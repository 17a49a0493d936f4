"""Comparing what people wrote, and quoting it back to them."""

import re
import unicodedata
from collections.abc import Iterable

from quantification.messages import Message, joined, say, say_count

_LONGEST_QUOTE = 60


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return text.lower()


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", plain(text))


def folded(text: str | None) -> str:
    """Without case or extra spaces: the key under which a name, or an answer about a value, is filed."""
    return " ".join((text or "").casefold().split())


def quoted(text: str) -> str:
    """A user's text is cut short and made printable. Our own stays translatable."""
    if isinstance(text, Message):
        return joined(['"', text, '"'], "")
    shown = "".join(char if char.isprintable() else " " for char in text[:_LONGEST_QUOTE])
    return f'"{shown}…"' if len(text) > _LONGEST_QUOTE else f'"{shown}"'


def short_list(items: Iterable[object], most: int = 10) -> str:
    every = list(items)
    shown = joined(every[:most], ", ")
    return say("{shown} and {count:,} more", shown=shown, count=len(every) - most) if len(every) > most else shown


def row_count(count: int) -> str:
    return say_count("{count:,} row", "{count:,} rows", count)
