import json

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from quantification.errors import InputError
from registry.core import guards
from registry.core.models import Waiting
from registry.ledger.models import GENESIS, Batch, ChainHead, Entry
from registry.proof import tasks
from registry.proof.models import Checkpoint, SigningKey
from registry.proof.services import keys
from tests.support.races import all_at_once
from tests.support.world import api_of, browser_of


def save_checkpoint(folder):
    tasks.checkpoint()
    latest = api_of(None).get(reverse("api:public-checkpoint-list")).json()["results"][0]
    path = folder / f"checkpoint-{latest['sequence']}.json"
    path.write_bytes(browser_of(None).get(reverse("checkpoint-file", args=[latest["id"]])).content)
    return path


def rewrite_history():
    """As staff with the database's password could: every hash is made to fit."""
    connection.check_constraints()
    guards.lift()
    Batch.objects.update(vintage=1999)
    previous = GENESIS
    for entry in Entry.objects.order_by("sequence"):
        entry.previous_hash = previous
        previous = entry.hash = entry.computed_hash()
        entry.save()
    ChainHead.objects.update(hash=previous)


def test_a_saved_checkpoint_shows_a_consistently_rewritten_chain(world, tmp_path, capsys):
    empty = save_checkpoint(tmp_path)
    world.period(status="approved")
    saved = save_checkpoint(tmp_path)
    world.period(status="approved")
    keys.rotate(world.staff)
    call_command("audit", "--checkpoint", empty, "--checkpoint", saved)
    assert "Its first 1 entries are as they were" in capsys.readouterr().out

    rewrite_history()
    with pytest.raises(CommandError, match="the registry's own checkpoint"):
        call_command("audit")
    refusal = api_of(world.staff).post(reverse("api:checkpoint-list"))
    assert (refusal.status_code, refusal.json()["error"]["code"]) == (409, "ledger_rewritten")
    tasks.checkpoint()
    assert "rewritten" in Waiting.objects.get(key="checkpoint").about

    Checkpoint.objects.all().delete()
    call_command("audit")
    with pytest.raises(CommandError, match="history up to entry 1 has been rewritten"):
        call_command("audit", "--checkpoint", saved)
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {Entry._meta.db_table}")
    SigningKey.objects.filter(status="retired").update(public_key=GENESIS)
    with pytest.raises(CommandError, match=r"(?s)does not publish.*entry 1 existed then, and is gone"):
        call_command("audit", "--checkpoint", saved)


def test_a_checkpoint_is_signed_as_documented_and_cannot_be_edited(world, tmp_path):
    world.period(status="approved")
    path = save_checkpoint(tmp_path)
    saved = json.loads(path.read_text())
    message = f"tallywood-checkpoint\n1\n{saved['registry']}\n{saved['created_at']}\n1\n{Entry.objects.get().hash}\n"
    key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(saved["public_key"]))
    key.verify(bytes.fromhex(saved["signature"]), message.encode())
    for cause, text in {"changed after": json.dumps(saved | {"sequence": 0}), "not a checkpoint": "{}"}.items():
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            call_command("audit", "--checkpoint", path)


def test_the_hourly_round_signs_only_what_is_new_and_staff_sign_at_will(world):
    tasks.checkpoint()
    tasks.checkpoint()
    assert Checkpoint.objects.count() == 1
    staff = browser_of(world.staff)
    assert "signed and published" in staff.post(reverse("checkpoint-new"), follow=True).text
    default_storage.delete(f"keys/{keys.active_key().pk}.pem")
    assert "Restore it, or rotate the key" in staff.post(reverse("checkpoint-new"), follow=True).text
    assert api_of(world.staff).post(reverse("api:key-rotate")).status_code == 200
    tasks.checkpoint()
    assert len(b"".join(staff.get(reverse("checkpoint-table")).streaming_content).splitlines()) == 1 + 3


def test_processes_that_start_together_agree_on_one_key(committing_world):
    found = all_at_once([keys.active_key] * 4)
    assert {key.pk for key in found} == {SigningKey.objects.get().pk}
    assert keys.private_half(found[0])
