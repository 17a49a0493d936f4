"""Comparing what people wrote, and quoting it back to them."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST_QUOTE = 60


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return text.lower()


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", plain(text))


def folded(text: str) -> str:
    """The key under which an answer about a value is filed."""
    return " ".join(text.casefold().split())


def quoted(text: str) -> str:
    shown = "".join(char if char.isprintable() else " " for char in text[:_LONGEST_QUOTE])
    return f'"{shown}…"' if len(text) > _LONGEST_QUOTE else f'"{shown}"'


def listed(items: Iterable[object], most: int = 10) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def row_count(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"
