"""Lets a higher app add to the page of a lower one, which cannot import it."""

from functools import cache
from typing import Any

from django import template
from django.apps import apps
from django.template.loader import get_template
from django.utils.safestring import SafeString

register = template.Library()


@cache
def _templates_for(place: str) -> list[str]:
    found = []
    for app in apps.get_app_configs():
        name = f"{app.label}/panels/{place}.html"
        try:
            get_template(name)
        except template.TemplateDoesNotExist:
            continue
        found.append(name)
    return found


@register.simple_tag(takes_context=True)
def panels(context: Any, place: str) -> str:
    """Renders each app's `APP/panels/PLACE.html`, in the order of the apps, with the page's own context."""
    parts = []
    for name in _templates_for(place):
        with context.push():
            parts.append(context.template.engine.get_template(name).render(context))
    return SafeString("".join(parts))
