import uuid

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import Group
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from quantification.messages import say
from registry.core.fields import ExactJSONField
from registry.core.models import Entity


class User(AbstractBaseUser):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    # Registry staff are a role apart: they belong to no organisation.
    is_staff = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    # For mail: the language in which they signed up or last signed in, or that they chose since.
    language = models.CharField(max_length=10, default="en")
    created_at = models.DateTimeField(default=timezone.now)

    objects = BaseUserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name


class Organisation(Entity):
    """A tenant."""

    class Kind(models.TextChoices):
        OPERATOR = "operator", say("Project operator")
        VERIFIER = "verifier", say("Verification body")
        HOLDER = "holder", say("Credit holder")

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    # Carries the organisation's django-guardian grants. It has no users: a person acts for one organisation at a time.
    group = models.OneToOneField(Group, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(Lower("name"), name="one_organisation_per_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("organisation")


class Membership(Entity):
    class Role(models.TextChoices):
        ADMIN = "admin", say("Admin")
        MEMBER = "member", say("Member")
        VIEWER = "viewer", say("Viewer")

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership_each")]


class Invitation(Entity):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="invitations")
    email = models.EmailField(db_index=True)
    role = models.CharField(max_length=20, choices=Membership.Role)
    expires_at = models.DateTimeField()


class IdempotentRequest(models.Model):
    """A write that succeeded, and its answer, encrypted under the sender's key."""

    key_digest = models.CharField(primary_key=True, max_length=64)
    body_digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    answer = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)


class Scope(models.TextChoices):
    READ = "read", say("Read")
    WRITE = "write", say("Write projects, reports and reviews")
    CREDITS = "credits", say("Move credits")
    ACCOUNT = "account", say("Manage members, tokens and webhooks")


class ApiToken(Entity):
    """Acts as one person in one organisation, or in none. Only its hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    scopes = ExactJSONField(default=list)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    @property
    def scope_labels(self) -> list[str]:
        return [scope.label for scope in Scope if scope in self.scopes]

    @property
    def is_usable(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()
