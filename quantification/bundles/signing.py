"""Ed25519 keys and signatures, written as hex, and the list of keys that a registry publishes."""

import hashlib
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from pydantic import BaseModel, Field, ValidationError

from quantification.errors import InputError

MAX_DOCUMENT_BYTES = 50 * 10**6
Hex256 = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
M = TypeVar("M", bound=BaseModel)


class PublishedKey(BaseModel):
    """A `retired` key signs nothing new. A `revoked` one may be in other hands, so its signatures prove nothing."""

    fingerprint: Hex256
    public_key: Hex256
    status: Literal["active", "retired", "revoked"]
    created_at: datetime
    retired_at: datetime | None


class KeyList(BaseModel):
    registry: str
    keys: list[PublishedKey]

    def find(self, public_key: str) -> PublishedKey | None:
        return next((key for key in self.keys if key.public_key == public_key), None)


def public_half(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def fingerprint(public_key: str) -> str:
    return hashlib.sha256(bytes.fromhex(public_key)).hexdigest()


def is_signed(message: bytes, signature: bytes, public_key: str) -> bool:
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(public_key)).verify(signature, message)
    except InvalidSignature:
        return False
    return True


def parse_document(model: type[M], content: bytes, *, what: str, name: str) -> M:
    try:
        return model.model_validate_json(content.removeprefix(b"\xef\xbb\xbf"))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(f"This is not {what}: {place + ': ' if place else ''}{first['msg']}.", file=name) from None


def load_document(model: type[M], path: Path, *, what: str) -> M:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_DOCUMENT_BYTES)
    except OSError as error:
        raise InputError(f"The file cannot be opened: {error.strerror}.", file=str(path)) from None
    return parse_document(model, content, what=what, name=str(path))
