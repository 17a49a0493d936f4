from typing import Any

from django import template
from django.utils.html import format_html

from registry.core.lists import Page

register = template.Library()


@register.simple_tag(takes_context=True)
def sort_heading(context: Any, page: Page | None, key: str, title: str, classes: str = "") -> str:
    """A column's heading, which sorts by `key` and then turns the order round. Without a `Page` it is plain."""
    if not isinstance(page, Page):
        return format_html('<th scope="col" class="{}">{}</th>', classes, title)
    query = context["request"].GET.copy()
    query.pop("page", None)
    query["sort"] = f"-{key}" if page.sorted_by == key else key
    order = {key: "ascending", f"-{key}": "descending"}.get(page.sorted_by, "none")
    heading = '<th scope="col" class="{}" aria-sort="{}"><a class="sorts" rel="nofollow" href="?{}">{}</a></th>'
    return format_html(heading, classes, order, query.urlencode(), title)


@register.simple_tag(takes_context=True)
def query_kept(context: Any) -> list[tuple[str, str]]:
    """What a search must carry along: the tab, filters and order, but not the page."""
    return [(name, value) for name, value in context["request"].GET.items() if name not in ("q", "page")]
