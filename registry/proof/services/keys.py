"""The registry's signing keys. The database says which one is active, so every process agrees."""

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction
from django.utils import timezone

from quantification.bundles.signing import fingerprint, public_half
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.proof.models import Bundle, SigningKey

Status = SigningKey.Status


def _location(key: SigningKey) -> str:
    """No download can name this: those go by a content's hash."""
    return f"keys/{key.fingerprint}.pem"


def active_key() -> SigningKey:
    """The first caller makes it."""
    return SigningKey.objects.filter(status=Status.ACTIVE).first() or _new_key()


def _new_key() -> SigningKey:
    private = Ed25519PrivateKey.generate()
    key = SigningKey(public_key=public_half(private), fingerprint=fingerprint(public_half(private)))
    pem = private.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    # The private half comes first, so that no process ever finds a key that it cannot sign with.
    default_storage.save(_location(key), ContentFile(pem))
    try:
        with transaction.atomic():
            key.save(force_insert=True)
    except IntegrityError:
        default_storage.delete(_location(key))
        return SigningKey.objects.get(status=Status.ACTIVE)
    return key


def private_half(key: SigningKey) -> Ed25519PrivateKey:
    try:
        with default_storage.open(_location(key)) as stored:
            private = serialization.load_pem_private_key(stored.read(), password=None)
    except (FileNotFoundError, ValueError):
        private = None
    if not isinstance(private, Ed25519PrivateKey) or public_half(private) != key.public_key:
        message = say("The private key {key} is missing or damaged. Restore it, or rotate the key.", key=_location(key))
        raise Refused("key_missing", message)
    return private


@transaction.atomic
def rotate(actor: Actor) -> SigningKey:
    """What the old key signed stays valid."""
    actor.require_staff()
    _withdraw(active_key(), Status.RETIRED)
    key = active_key()
    record(actor, "key.rotated", key, say("Rotated the signing key to {fingerprint}", fingerprint=key.fingerprint[:16]))
    return key


@transaction.atomic
def revoke(actor: Actor, key: SigningKey) -> SigningKey:
    """For a key that may be in other hands. Its bundles are dropped, to be signed again with the active key."""
    actor.require_staff()
    if not _withdraw(key, Status.REVOKED):
        raise Refused("wrong_status", say("This key is already revoked."))
    Bundle.objects.filter(key=key).update(file=None, key=None)
    active_key()
    record(actor, "key.revoked", key, say("Revoked the signing key {fingerprint}", fingerprint=key.fingerprint[:16]))
    return SigningKey.objects.get(pk=key.pk)


def _withdraw(key: SigningKey, status: str) -> bool:
    unrevoked = SigningKey.objects.filter(pk=key.pk).exclude(status=Status.REVOKED)
    transaction.on_commit(lambda: default_storage.delete(_location(key)), robust=True)
    return bool(unrevoked.update(status=status, retired_at=key.retired_at or timezone.now()))
