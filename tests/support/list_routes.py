"""The API's list routes, found in the URLconf so that none is forgotten."""

from django.urls import get_resolver


def list_routes(patterns=None):
    """Each one's name, and how many arguments its address takes."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            yield from list_routes(pattern.url_patterns)
        elif getattr(pattern.callback, "actions", {}).get("get") == "list":
            yield f"api:{pattern.name}", len(pattern.pattern.converters)
