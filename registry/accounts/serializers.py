from typing import Any

from rest_framework import serializers

from registry.accounts.models import ApiToken, Invitation, Membership, Organisation, Scope, User
from registry.accounts.services import DEFAULT_TOKEN_DAYS, MAX_TOKEN_DAYS


class OrganisationSerializer(serializers.ModelSerializer[Organisation]):
    class Meta:
        model = Organisation
        fields = ["id", "name", "kind"]


class MeSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(source="user.id")
    name = serializers.CharField(source="user.name")
    email = serializers.CharField(source="user.email")
    is_staff = serializers.BooleanField()
    organisation = OrganisationSerializer(allow_null=True)
    role = serializers.CharField(source="membership.role", allow_null=True)


class SignUpSerializer(serializers.Serializer[Any]):
    email = serializers.EmailField(max_length=254)
    name = serializers.CharField(max_length=200)
    password = serializers.CharField(max_length=200, trim_whitespace=False)


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    days = serializers.IntegerField(write_only=True, default=DEFAULT_TOKEN_DAYS, min_value=1, max_value=MAX_TOKEN_DAYS)
    scopes = serializers.ListField(child=serializers.ChoiceField(Scope.choices), min_length=1)

    class Meta:
        model = ApiToken
        read_only_fields = ["id", "created_at", "expires_at", "revoked_at"]
        fields = ["name", "days", "scopes", *read_only_fields]


class NewTokenSerializer(serializers.Serializer[Any]):
    secret = serializers.CharField(help_text="Shown once. Send it as `Authorization: Bearer SECRET`.")
    token = TokenSerializer()
    organisation = OrganisationSerializer(source="token.organisation", allow_null=True)


class MemberSerializer(serializers.ModelSerializer[Membership]):
    name = serializers.CharField(source="user.name", read_only=True)
    email = serializers.CharField(source="user.email", read_only=True)

    class Meta:
        model = Membership
        fields = ["id", "name", "email", "role"]


class AddressSerializer(serializers.Serializer[Any]):
    email = serializers.EmailField(max_length=254)


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    organisation = OrganisationSerializer(read_only=True)

    class Meta:
        model = Invitation
        read_only_fields = ["id", "expires_at"]
        fields = ["email", "role", "organisation", *read_only_fields]


class PersonSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ["id", "name", "email", "is_staff"]
