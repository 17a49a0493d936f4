from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import User
from registry.accounts.selectors import actor_for_token, lacks_two_factor, lacks_verified_email


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer TOKEN`. The request's `auth` is then the Actor."""

    def authenticate(self, request: Request) -> tuple[User, Actor] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        actor = actor_for_token(secret.strip())
        if actor is None:
            raise AuthenticationFailed(say("This token is unknown, expired or revoked."))
        if lacks_verified_email(actor.user):
            raise AuthenticationFailed(say("Confirm your e-mail address first, by the link that was sent to it."))
        if lacks_two_factor(actor):
            raise AuthenticationFailed(say("Staff and verifiers must set up two-factor login before using a token."))
        return actor.user, actor

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
