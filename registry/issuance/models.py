from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from registry.core import guards
from registry.core.fields import ExactJSONField
from registry.core.models import Entity
from registry.issuance.statement import SignedStatement
from registry.projects.models import Project
from registry.reporting.models import Period, Run


class Issuance(Entity):
    """The approval of one period. It may carry no credits, and still moves the project's state on."""

    frozen_when = guards.ALWAYS

    project = models.ForeignKey(Project, models.PROTECT, related_name="issuances")
    number = models.PositiveIntegerField()
    period = models.OneToOneField(Period, models.PROTECT, related_name="issuance")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    standing_revision = models.PositiveIntegerField()
    credits_gross = models.PositiveBigIntegerField()
    credits_pool = models.PositiveBigIntegerField()
    credits_operator = models.PositiveBigIntegerField()
    credits_disallowed = models.PositiveBigIntegerField()
    statement = ExactJSONField()
    approved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="one_issuance_per_number"),
            models.UniqueConstraint(fields=["project", "standing_revision"], name="one_issuance_per_start"),
            models.CheckConstraint(
                condition=models.Q(credits_gross=models.F("credits_pool") + models.F("credits_operator")),
                name="issuance_adds_up",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("public-issuance", args=[self.id])

    @cached_property
    def signed(self) -> SignedStatement:
        return SignedStatement.model_validate(self.statement)
