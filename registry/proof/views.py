from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.exports import csv_download
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.issuance.models import Issuance
from registry.proof import selectors
from registry.proof.checkpoint_file import CheckpointFile
from registry.proof.models import SigningKey
from registry.proof.services import bundles, checkpoints, keys


def _json_download(name: str, data: dict[str, Any]) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    return JsonResponse(data, json_dumps_params={"indent": 2}, headers=headers)


@login_not_required
def proof(request: HttpRequest) -> HttpResponse:
    signed = paged(request, selectors.checkpoints(), search=("hash",), sorts={"signed": "created_at"})
    context = {"keys": SigningKey.objects.all(), "page": signed}
    return render(request, "proof/proof.html", context)


@login_not_required
def key_file(request: HttpRequest) -> HttpResponse:
    return _json_download("keys.json", selectors.key_list().model_dump(mode="json"))


@login_not_required
def checkpoint_file(request: HttpRequest, pk: UUID) -> HttpResponse:
    checkpoint = get_object_or_404(selectors.checkpoints(), pk=pk)
    return _json_download(f"checkpoint-{checkpoint.sequence}.json", checkpoint.document)


@login_not_required
def checkpoint_table(request: HttpRequest) -> HttpResponseBase:
    columns = list(CheckpointFile.model_fields)
    rows = ([each.document[column] for column in columns] for each in selectors.checkpoints().iterator())
    return csv_download("checkpoints.csv", columns, rows)


@login_not_required
def bundle_file(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    issuance = get_object_or_404(Issuance, pk=pk)
    bundle = bundles.bundle_of(issuance)
    if bundle.file_id:
        return files.download(bundle.file_id, bundle.file_name)
    messages.info(request, say("The audit bundle is being built. Try again in a moment."))
    return redirect(issuance)


@require_POST
@page
def make_checkpoint(request: HttpRequest, actor: Actor) -> HttpResponse:
    done = say("The checkpoint is signed and published.")
    return button_action(request, lambda: checkpoints.make_checkpoint(actor), back="proof", done=done)


@page
def rotate_key(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: keys.rotate(actor),
        title=say("Rotate the signing key?"),
        intro=say(
            "A new key signs from now on, and the private half of the present one is destroyed. "
            "What it has signed stays valid. Whoever checks new bundles must download the keys again. "
            "This cannot be undone."
        ),
        submit=say("Rotate the key"),
        done=say("A new key signs from now on."),
        back=reverse("proof"),
    )


@page
def revoke_key(request: HttpRequest, actor: Actor, fingerprint: str) -> HttpResponse:
    actor.require_staff()
    key = get_object_or_404(SigningKey, pk=fingerprint)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: keys.revoke(actor, key),
        title=say("Revoke the key {fingerprint}?", fingerprint=key.fingerprint[:16]),
        intro=say(
            "Do this if the key may be in other hands. Bundles that it signed will fail against the published "
            "keys, and the registry signs them again with a sound key. This cannot be undone."
        ),
        submit=say("Revoke the key"),
        done=say("The key is revoked."),
        back=reverse("proof"),
    )
