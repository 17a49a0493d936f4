"""Reading serial numbers as people write them."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from django.db.models import F, QuerySet, Value
from django.db.models.functions import Upper

from quantification.errors import InputError
from quantification.messages import say
from registry.ledger.models import Batch

MOST_RANGES = 500
LARGEST = 10**15
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_RANGE = re.compile(r"(.+)-([0-9]{1,18})(?: *- *| +to +)([0-9]{1,18})", re.IGNORECASE)
_SINGLE = re.compile(r"(.*[^0-9])([0-9]{1,18})")


class Span(NamedTuple):
    """Serials of one batch, wherever they are."""

    batch: Batch
    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.batch.prefix}-{self.first}-{self.last}"

    @property
    def quantity(self) -> int:
        return self.last - self.first + 1


def plain_prefix(prefix: str) -> str:
    """As it is stored and looked up: with plain hyphens, and without the one that joins it to a number."""
    return prefix.translate(_DASHES).rstrip("- ")


def batches_named(prefix: str) -> QuerySet[Batch]:
    """In any case, from the lowest serials to the highest."""
    return Batch.objects.alias(capitals=Upper("prefix")).filter(capitals=Upper(Value(prefix))).order_by("start")


def batches_touching(prefix: str, first: int, last: int) -> QuerySet[Batch]:
    return batches_named(prefix).filter(start__lte=last, start__gt=first - F("quantity"))


def _spans(prefix: str, first: int, last: int) -> list[Span]:
    """Empty unless every one of the serials exists."""
    found = [Span(b, max(first, b.start), min(last, b.end)) for b in batches_touching(prefix, first, last)]
    return found if first <= last and sum(span.quantity for span in found) == last - first + 1 else []


def _readings(text: str) -> Iterator[list[Span]]:
    """A prefix ends in digits too, so only the batches can tell a range from a single serial."""
    plain = text.translate(_DASHES)
    if as_range := _RANGE.fullmatch(plain):
        yield _spans(plain_prefix(as_range[1]), int(as_range[2]), int(as_range[3]))
    if single := _SINGLE.fullmatch(plain):
        yield _spans(plain_prefix(single[1]), int(single[2]), int(single[2]))


def read(text: str) -> list[Span]:
    """One serial, one range, or an imported range as it used to be written."""
    text = text.strip()
    if not text or not text.isprintable():
        raise InputError(say("A serial number is empty, or has a character that cannot be printed."), field="serials")
    readings = [spans for spans in _readings(text) if spans]
    if len(readings) > 1:
        message = say('"{text}" could be a range or one serial. Write it as PREFIX-FIRST to LAST.', text=text)
        raise InputError(message, field="serials")
    if found := readings[0] if readings else [Span(b, b.start, b.end) for b in Batch.objects.filter(old_serials=text)]:
        return found
    message = say(
        'There are no credits "{text}". Write a range as PREFIX-FIRST-LAST, or one serial as PREFIX-NUMBER.', text=text
    )
    raise InputError(message, field="serials")


def read_all(texts: Iterable[str]) -> list[Span]:
    texts = list(texts)
    if not 0 < len(texts) <= MOST_RANGES:
        raise InputError(
            say("Give from 1 to {most_ranges} serials or ranges.", most_ranges=MOST_RANGES), field="serials"
        )
    spans = sorted((span for text in texts for span in read(text)), key=lambda span: (span.batch.prefix, span.first))
    for one, other in pairwise(spans):
        if one.batch == other.batch and other.first <= one.last:
            raise InputError(
                say("{serial} is named twice.", serial=f"{other.batch.prefix}-{other.first}"), field="serials"
            )
    return spans


def find_serial(text: str) -> tuple[Batch, int] | None:
    """The batch and number of a serial, or of the first serial of a range."""
    try:
        span = read(text)[0]
    except InputError:
        return None
    return span.batch, span.first
