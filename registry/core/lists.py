"""Long lists on pages: searched, sorted and paged."""

import operator
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

from django.contrib import messages
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

from quantification.intake.wording import plain
from quantification.messages import say

PAGE_SIZE = 50
MOST_COUNTED = 99
MOST_SEARCHED_WORDS = 8
# Most orders have no index, and anyone may ask for one.
MOST_SORTED = 20_000


class Page(list[Any]):
    """The rows of one page. The whole list is never counted, for that would read all of it."""

    # What the visitor searched for, and the key that they sorted by: "-name" is descending.
    searched = ""
    sorted_by = ""

    def __init__(self, rows: Any, number: int) -> None:
        start = (number - 1) * PAGE_SIZE
        found = list(rows[start : start + PAGE_SIZE + 1])
        super().__init__(found[:PAGE_SIZE])
        self.number, self.has_next = number, len(found) > PAGE_SIZE


def paged(
    request: HttpRequest, rows: Any, *, search: Sequence[str] = (), sorts: Mapping[str, Any] | None = None
) -> Page:
    """`search` lists the fields in which each word of `?q=` is looked for. `sorts` maps each key that `?sort=` may
    name to a field, an expression or a tuple of them. A page number that is none, or lies past the end,
    gives the first page."""
    searched = _searched(request) if search else ""
    for word in searched.split()[:MOST_SEARCHED_WORDS]:
        rows = rows.filter(reduce(operator.or_, (Q(**{f"{field}__icontains": word}) for field in search)))
    sort = request.GET.get("sort", "")
    if (by := (sorts or {}).get(sort.removeprefix("-"))) is None:
        sort = ""
    elif rows[MOST_SORTED:].exists():
        sort = ""
        advice = say("Only lists of up to {most:,} rows can be sorted. Narrow this one first.", most=MOST_SORTED)
        messages.info(request, advice)
    else:
        rows = _sorted(rows, by, descending=sort.startswith("-"))
    return _page_asked_for(request, rows, searched, sort)


def paged_in_memory(request: HttpRequest, rows: Iterable[Mapping[str, Any]], *, sorts: Collection[str]) -> Page:
    """Like `paged`, for rows that are not in the database. Every cell is searched, and `sorts` names cells."""
    searched, sort = _searched(request), request.GET.get("sort", "")
    words = plain(searched).split()[:MOST_SEARCHED_WORDS]
    found = [row for row in rows if not words or _holds(row, words)]
    if (name := sort.removeprefix("-")) not in sorts:
        return _page_asked_for(request, found, searched, "")
    blank = [row for row in found if row[name] in (None, "")]
    filled = [row for row in found if row[name] not in (None, "")]
    filled.sort(key=operator.itemgetter(name), reverse=sort != name)
    return _page_asked_for(request, filled + blank, searched, sort)


def _searched(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\x00", "").strip()[:200]


def _holds(row: Mapping[str, Any], words: list[str]) -> bool:
    text = plain(" ".join(str(cell) for cell in row.values() if isinstance(cell, str | int | float)))
    return all(word in text for word in words)


def _page_asked_for(request: HttpRequest, rows: Any, searched: str, sort: str) -> Page:
    asked = request.GET.get("page", "")
    if not (re.fullmatch("[1-9][0-9]{0,8}", asked) and (page := Page(rows, int(asked)))):
        page = Page(rows, 1)
    page.searched, page.sorted_by = searched, sort
    return page


def _sorted(rows: QuerySet[Any], by: Any, *, descending: bool) -> QuerySet[Any]:
    """The primary key breaks ties, or a row could show on two pages and another on none."""
    columns = [F(each) if isinstance(each, str) else each for each in (by if isinstance(by, tuple) else [by])]
    if descending:
        return rows.order_by(*(column.desc(nulls_last=True) for column in columns), "-pk")
    return rows.order_by(*(column.asc(nulls_last=True) for column in columns), "pk")


def rough_count(rows: QuerySet[Any]) -> str:
    """For a tab's label. It stops counting at "99+". The list's order is kept, since its index finds the rows."""
    found = len(rows.values_list("pk")[: MOST_COUNTED + 1])
    return f"{MOST_COUNTED}+" if found > MOST_COUNTED else str(found)
