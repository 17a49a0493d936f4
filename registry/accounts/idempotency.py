"""Idempotency-Key: a write and its answer are stored in one transaction, so a repeat gets the answer and no effect."""

import base64
import hashlib
import json
import re
from collections.abc import Callable
from typing import Any

from cryptography.fernet import Fernet
from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, transaction
from django.http import QueryDict
from rest_framework.request import Request
from rest_framework.response import Response

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import IdempotentRequest
from registry.core.api import IDEMPOTENCY_HEADER, IDEMPOTENCY_KEY_PATTERN
from registry.core.errors import Refused
from registry.core.languages.renderer import LocalJSONRenderer


def once(request: Request, actor: Actor, perform: Callable[[], Response]) -> Response:
    """`perform` answers its own errors. Only success is kept, so a refused request may be sent again with its key."""
    key = request.headers[IDEMPOTENCY_HEADER]
    if not re.fullmatch(IDEMPOTENCY_KEY_PATTERN, key):
        raise InputError(say("This must be 1 to 200 visible ASCII characters."), field=IDEMPOTENCY_HEADER)
    owned = f"{actor.user_id} {actor.organisation_id} {key}"
    # An answer can hold a new token's secret. Only its sender knows the key that opens it.
    vault = Fernet(base64.urlsafe_b64encode(hashlib.sha256(f"answer {owned}".encode()).digest()))
    stored = IdempotentRequest(key_digest=hashlib.sha256(owned.encode()).hexdigest(), body_digest=_digest(request))
    with transaction.atomic():
        try:
            # A twin that is still running holds this row, so the insert waits for its outcome.
            with transaction.atomic():
                stored.save(force_insert=True)
        except IntegrityError:
            return _first_answer(stored, vault)
        response = perform()
        if response.status_code >= 400:
            stored.delete()
        else:
            stored.status = response.status_code
            stored.answer = vault.encrypt(LocalJSONRenderer().render(response.data)).decode()
            stored.save()
        return response


def _first_answer(repeat: IdempotentRequest, vault: Fernet) -> Response:
    first = IdempotentRequest.objects.get(key_digest=repeat.key_digest)
    if first.body_digest != repeat.body_digest:
        raise Refused("idempotency_key_reused", say("This Idempotency-Key was used for a different request."))
    answer = vault.decrypt(first.answer)
    return Response(json.loads(answer) if answer else None, first.status, headers={"Idempotent-Replayed": "true"})


def _digest(request: Request) -> str:
    """Of what the body means: a multipart body has another boundary each time that it is sent."""
    body = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    described = json.dumps([request.method, request.path, body], sort_keys=True, default=_file_digest)
    return hashlib.sha256(described.encode()).hexdigest()


def _file_digest(file: UploadedFile) -> Any:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return [file.name, digest.hexdigest()]
