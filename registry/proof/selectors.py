"""Keys and checkpoints are public, so none of these reads depends on who asks."""

from django.conf import settings
from django.db.models import QuerySet

from quantification.bundles.signing import KeyList, PublishedKey
from registry.proof.models import Checkpoint, SigningKey


def key_list() -> KeyList:
    keys = [PublishedKey.model_validate(key, from_attributes=True) for key in SigningKey.objects.all()]
    return KeyList(registry=settings.PUBLIC_URL, keys=keys)


def checkpoints() -> QuerySet[Checkpoint]:
    return Checkpoint.objects.order_by("-created_at")
