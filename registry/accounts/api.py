from typing import Any

from allauth.account.models import EmailAddress
from django.db import transaction
from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.exceptions import Throttled
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts import invitations, members, selectors, services
from registry.accounts.actor import Actor
from registry.accounts.models import ApiToken, Invitation, Membership, Organisation, Scope, User
from registry.accounts.serializers import (
    AddressSerializer,
    InvitationSerializer,
    MemberSerializer,
    MeSerializer,
    NewTokenSerializer,
    OrganisationSerializer,
    PersonSerializer,
    SignUpSerializer,
    TokenSerializer,
)
from registry.accounts.viewsets import ActorViewSet
from registry.core.models import Waiting
from registry.core.serializers import WaitingSerializer
from registry.core.throttle import RateLimit, address_of, count_this_minute

SIGN_UPS_PER_MINUTE = 20


def _new_token(actor: Actor, name: str, **options: Any) -> Response:
    token, secret = services.create_token(actor, name, **options)
    return Response(NewTokenSerializer({"token": token, "secret": secret}).data, status=201)


class AccountViewSet(ActorViewSet):
    write_scope = Scope.ACCOUNT


class SignUpViewSet(ActorViewSet):
    authentication_classes = permission_classes = ()

    @extend_schema(request=SignUpSerializer, responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Create an account. Its token works once the address is confirmed, and lasts a day."""
        given = self.valid(SignUpSerializer)
        if count_this_minute(f"sign-up:{address_of(request)}") > SIGN_UPS_PER_MINUTE:
            raise Throttled(RateLimit().wait())
        with transaction.atomic():
            user = services.create_user(**given)
            if selectors.lacks_verified_email(user):
                EmailAddress.objects.get(user=user).send_confirmation(request._request, signup=True)
            return _new_token(Actor(user), "Sign-up", days=1)


class MeViewSet(AccountViewSet):
    serializer_class = MeSerializer

    def retrieve(self, request: Request) -> Response:
        """The person and organisation that this token acts as."""
        return self.answer(self.actor)

    def destroy(self, request: Request) -> Response:
        """Erase your details for good. What you did stays on record, unnamed."""
        members.erase(self.actor, self.actor.user)
        return Response(status=204)


class OrganisationViewSet(AccountViewSet):
    @extend_schema(request=OrganisationSerializer, responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Create an organisation. A token acts in one organisation only, so the answer is a token for the new one."""
        with transaction.atomic():
            founder = services.create_organisation(self.actor, **self.valid(OrganisationSerializer))
            return _new_token(founder, "First token")


class TokenViewSet(mixins.ListModelMixin, AccountViewSet):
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


class MemberViewSet(mixins.ListModelMixin, AccountViewSet):
    """The people of your organisation."""

    model, serializer_class = Membership, MemberSerializer
    filterset_fields = ["role"]

    def visible(self) -> QuerySet[Membership]:
        return selectors.colleagues_of(self.actor)

    def update(self, request: Request, pk: Any) -> Response:
        """Admins: change a member's role."""
        return self.answer(members.change_role(self.actor, self.get_object(), **self.valid(MemberSerializer)))

    def destroy(self, request: Request, pk: Any) -> Response:
        """Remove a member, or leave. Their access and tokens stop at once."""
        members.remove(self.actor, self.get_object())
        return Response(status=204)


class InvitationViewSet(mixins.ListModelMixin, AccountViewSet):
    """Invitations to you and, for an admin, from your organisation."""

    model, serializer_class = Invitation, InvitationSerializer

    def visible(self) -> QuerySet[Invitation]:
        return selectors.invitations_for(self.actor)

    def create(self, request: Request) -> Response:
        """Admins: invite someone by e-mail."""
        return self.answer(invitations.invite(self.actor, **self.valid(InvitationSerializer)), status=201)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Withdraw or decline an invitation."""
        invitations.withdraw(self.actor, self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={201: NewTokenSerializer})
    @action(["POST"], detail=True)
    def accept(self, request: Request, pk: Any) -> Response:
        """Join the organisation. The answer is a token for it."""
        with transaction.atomic():
            return _new_token(invitations.accept(self.actor, self.get_object()), "First token")


class PersonViewSet(mixins.ListModelMixin, AccountViewSet):
    """Staff: everyone with an account."""

    model, serializer_class = User, PersonSerializer
    filterset_fields = ["email", "is_staff"]

    def visible(self) -> QuerySet[User]:
        return selectors.people_for(self.actor)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Erase a person's details for good."""
        members.erase(self.actor, self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={204: None})
    @action(["POST"], detail=True, url_path="reset-two-factor")
    def reset_two_factor(self, request: Request, pk: Any) -> Response:
        """Let someone who lost their phone and recovery codes set two-factor login up anew."""
        members.reset_two_factor(self.actor, self.get_object())
        return Response(status=204)


class OrphanViewSet(mixins.ListModelMixin, AccountViewSet):
    """Staff: organisations that have no admin."""

    model, serializer_class = Organisation, OrganisationSerializer

    def visible(self) -> QuerySet[Organisation]:
        return selectors.organisations_without_admin(self.actor)

    @extend_schema(request=AddressSerializer, responses={201: InvitationSerializer})
    @action(["POST"], detail=True)
    def invite(self, request: Request, pk: Any) -> Response:
        """Invite its first admin."""
        invitation = invitations.invite_first_admin(self.actor, self.get_object(), **self.valid(AddressSerializer))
        return self.answer(invitation, InvitationSerializer, status=201)


class WaitingViewSet(mixins.ListModelMixin, ActorViewSet):
    """What waits for you."""

    model, serializer_class = Waiting, WaitingSerializer

    def visible(self) -> QuerySet[Waiting]:
        return selectors.waiting_for(self.actor)


router = SimpleRouter(use_regex_path=False)
router.register("sign-up", SignUpViewSet, "sign-up")
router.register("organisations", OrganisationViewSet, "organisation")
router.register("tokens", TokenViewSet, "token")
router.register("members", MemberViewSet, "member")
router.register("invitations", InvitationViewSet, "invitation")
router.register("people", PersonViewSet, "person")
router.register("organisations-without-admin", OrphanViewSet, "orphan")
router.register("waiting", WaitingViewSet, "waiting")
urlpatterns = [path("me/", MeViewSet.as_view({"get": "retrieve", "delete": "destroy"}), name="me"), *router.urls]
