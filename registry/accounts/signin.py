"""How django-allauth is fitted to the registry, and who must use two-factor login."""

from collections.abc import Callable
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language, override

from quantification.messages import say
from registry.accounts.models import User
from registry.accounts.pages import actor_of
from registry.accounts.selectors import lacks_two_factor, language_of
from registry.accounts.services import remember_language, revoke_all_tokens
from registry.core.mail import queue_mail

OPEN_WITHOUT_TWO_FACTOR = ("/accounts/", "/api/", "/language/", "/static/", "/healthz", "/readyz")


class AccountAdapter(DefaultAccountAdapter):
    # allauth's Spanish for this one says "tú", and all else says "usted".
    error_messages = DefaultAccountAdapter.error_messages | {
        "rate_limited": say("Too many attempts. Wait a few minutes, then try again.")
    }

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": settings.REGISTRY_NAME, "domain": settings.PUBLIC_URL}
        language = context["user"].language if "user" in context else language_of(email)
        with override(language):
            message = self.render_mail(template_prefix, email, {"email": email, "current_site": site, **context})
        queue_mail([(email, language)], message.subject, message.body)


class RequireTwoFactor:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if (
            not request.path.startswith(OPEN_WITHOUT_TWO_FACTOR)
            and (actor := actor_of(request))
            and lacks_two_factor(actor)
        ):
            messages.info(request, say("Registry staff and verifiers must use two-factor login. Set it up to go on."))
            return redirect("mfa_activate_totp")
        return self._get_response(request)


def remember_language_of_sign_in(user: User, **_: Any) -> None:
    remember_language(user, get_language())


def revoke_tokens_on_password_reset(user: User, **_: Any) -> None:
    """Whoever knew the old password may have made one, such as a stranger who signed up with this address."""
    revoke_all_tokens(user)
