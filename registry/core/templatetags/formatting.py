from datetime import date
from decimal import Decimal
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.html import format_html

from quantification.messages import say
from quantification.trace import TraceLine
from registry.core.languages.voice import local_number

register = template.Library()

_TONES = {
    "good": "accepted approved ready met closed positive held done active completed",
    "busy": "applied submitted validated verifying verified reading queued running pending qualified offered",
    "warn": "returned question finding open suspended answered provisional",
    "bad": "rejected terminated failed blocker not_met adverse overdue",
}
_BASES = {
    "stock": say("stock"),
    "yearly": say("each year"),
    "period": say("in this period"),
    "to_date": say("total to date"),
}
_LEVELS = {"blocker": say("Blocker"), "finding": say("Finding"), "note": say("Note")}
_TONE_OF = {status: tone for tone, statuses in _TONES.items() for status in statuses.split()}


@register.filter
def figure(value: Any) -> str:
    """A value as people read it: three decimals at most, but never fewer than four significant digits.

    A number comes back as a message, so it may be stored and read in another language."""
    if isinstance(value, bool):
        return say("Yes") if value else say("No")
    if isinstance(value, int):
        return say("{number:,}", number=value)
    if isinstance(value, float):
        if 0 < abs(value) < 1:
            return say("{number:.5g}", number=value)
        return say("{number:,}", number=Decimal(f"{value + 0.0:.3f}".rstrip("0").rstrip(".")))
    if isinstance(value, date):
        return date_format(value)
    return "–" if value is None else value if isinstance(value, str) else str(value)


@register.filter
def named_figure(value: Any, name: str) -> str:
    """Like `figure`, but a calendar year gets no thousands separator."""
    is_year = isinstance(value, int) and 1900 <= value <= 2200 and any(w in name.lower() for w in ("year", "vintage"))
    return str(value) if is_year else figure(value)


@register.filter
def cite(clause: str) -> str:
    """ "Clause 6.1", but "Table 6.2" as it stands."""
    return say("Clause {clause}", clause=clause) if clause[:1].isdigit() else clause


@register.simple_tag
def language_names() -> list[tuple[str, str]]:
    """Each in its own language. Django's tag would translate them, and hide a reader's own."""
    return settings.LANGUAGES


@register.simple_tag
def decimal_mark() -> str:
    return local_number(".")


@register.filter
def level_name(level: str) -> str:
    return _LEVELS[level]


@register.filter
def basis(line: TraceLine) -> str:
    """Empty where the unit says it already."""
    return "" if line.basis == "yearly" and line.unit.endswith(" a year") else _BASES.get(line.basis, "")


@register.filter
def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


@register.filter
def beside(first: Any, second: Any) -> list[tuple[Any, Any]]:
    return list(zip(first, second, strict=True))


@register.inclusion_tag("parts/badge.html")
def badge(status: str, label: str = "", tone: str = "") -> dict[str, str]:
    """Give the `label`, such as `get_status_display`: a bare status is English."""
    return {"tone": tone or _TONE_OF.get(status, "plain"), "label": label or status.replace("_", " ").capitalize()}


@register.simple_tag(takes_context=True)
def link(context: Any, text: str, route: str, *arguments: Any) -> str:
    """A navigation link that marks itself when it is the present page."""
    url, request = reverse(route, args=arguments), context.get("request")
    if request and request.path == url:
        return format_html('<a href="{}" aria-current="page">{}</a>', url, text)
    return format_html('<a href="{}">{}</a>', url, text)


@register.filter
def as_entered(value: Any) -> str:
    """An input with every digit that it was given. Four digits may be a year or a code, and are not grouped."""
    if not is_number(value):
        return figure(value)
    return say("{number:,.15g}", number=value) if abs(value) >= 10_000 else say("{number:.15g}", number=value)
