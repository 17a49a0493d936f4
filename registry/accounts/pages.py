"""The actor behind a browser's session."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from registry.accounts.actor import Actor
from registry.accounts.models import User
from registry.accounts.selectors import invitations_to, memberships_of

SESSION_KEY = "organisation"


def actor_of(request: HttpRequest) -> Actor | None:
    """Membership is read on every request, so a removed member loses access at once."""
    if not isinstance(user := getattr(request, "user", None), User):
        return None
    if not hasattr(request, "actor"):
        memberships = {str(membership.organisation_id): membership for membership in memberships_of(user)}
        chosen = memberships.get(request.session.get(SESSION_KEY, "")) or next(iter(memberships.values()), None)
        request.actor = Actor(user, chosen)  # type: ignore[attr-defined]
    return request.actor  # type: ignore[attr-defined]


def page(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Hands the view its Actor. Middleware has already sent anonymous visitors to the login page."""

    @wraps(view)
    def with_actor(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        return view(request, actor_of(request), **arguments)

    return with_actor


def layout_context(request: HttpRequest) -> dict[str, Any]:
    actor = actor_of(request)
    return {
        "actor": actor,
        # Called only by a page that shows them.
        "invited_to": lambda: invitations_to(actor.user) if actor else [],
        "is_demo": settings.DEMO,
        "registry_name": settings.REGISTRY_NAME,
    }
