"""Issuances are public, so none of these reads depends on who asks."""

from django.db.models import QuerySet

from registry.issuance.models import Issuance
from registry.ledger.models import Entry


def issuances() -> QuerySet[Issuance]:
    return Issuance.objects.select_related("project__operator", "period").order_by("-created_at")


def issued_ranges(issuance: Issuance) -> QuerySet[Entry]:
    entries = Entry.objects.filter(cause_id=issuance.id, kind=Entry.Kind.ISSUE)
    return entries.select_related("batch", "to_account__organisation").order_by("sequence")
