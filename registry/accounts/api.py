from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts import selectors, services
from registry.accounts.actor import Actor
from registry.accounts.models import ApiToken
from registry.accounts.serializers import (
    MeSerializer,
    NewTokenSerializer,
    OrganisationSerializer,
    SignUpSerializer,
    TokenSerializer,
)
from registry.accounts.viewsets import ActorViewSet
from registry.core.models import Waiting
from registry.core.serializers import WaitingSerializer


def _new_token(actor: Actor, name: str, days: int = services.DEFAULT_TOKEN_DAYS) -> Response:
    token, secret = services.create_token(actor, name, days)
    return Response(NewTokenSerializer({"token": token, "secret": secret}).data, status=201)


class SignUpViewSet(ActorViewSet):
    authentication_classes = permission_classes = ()

    @extend_schema(request=SignUpSerializer, responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Create an account. Its token lasts a day, and serves to create an organisation."""
        with transaction.atomic():
            return _new_token(Actor(services.create_user(**self.valid(SignUpSerializer))), "Sign-up", days=1)


class MeViewSet(ActorViewSet):
    serializer_class = MeSerializer

    def retrieve(self, request: Request) -> Response:
        """The person and organisation that this token acts as."""
        return self.answer(self.actor)


class OrganisationViewSet(ActorViewSet):
    @extend_schema(request=OrganisationSerializer, responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Create an organisation. A token acts in one organisation only, so the answer is a token for the new one."""
        with transaction.atomic():
            founder = services.create_organisation(self.actor, **self.valid(OrganisationSerializer))
            return _new_token(founder, "First token")


class TokenViewSet(mixins.ListModelMixin, ActorViewSet):
    """Your tokens for this organisation."""

    model, serializer_class = ApiToken, TokenSerializer

    def visible(self) -> QuerySet[ApiToken]:
        return selectors.tokens_for(self.actor)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        return _new_token(self.actor, **self.valid(TokenSerializer))

    def destroy(self, request: Request, pk: Any) -> Response:
        """Revoke a token."""
        services.revoke_token(self.actor, self.get_object())
        return Response(status=204)


class WaitingViewSet(mixins.ListModelMixin, ActorViewSet):
    """What waits for you."""

    model, serializer_class = Waiting, WaitingSerializer

    def visible(self) -> QuerySet[Waiting]:
        return selectors.waiting_for(self.actor)


router = SimpleRouter(use_regex_path=False)
router.register("sign-up", SignUpViewSet, "sign-up")
router.register("organisations", OrganisationViewSet, "organisation")
router.register("tokens", TokenViewSet, "token")
router.register("waiting", WaitingViewSet, "waiting")
urlpatterns = [path("me/", MeViewSet.as_view({"get": "retrieve"}), name="me"), *router.urls]
