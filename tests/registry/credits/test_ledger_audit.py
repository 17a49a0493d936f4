"""The checker fails on each kind of corrupted row, and the database refuses most corruption outright."""

import uuid

import pytest
from django.db import connection, transaction
from django.db.models import F

from registry.core import guards
from registry.issuance.models import Cancellation, Compensation, Issuance, Reversal
from registry.issuance.services import cancellations
from registry.ledger.models import (
    GENESIS,
    Account,
    Balance,
    Batch,
    Block,
    ChainHead,
    Entry,
    Exposure,
    Freeze,
    Retirement,
    Transfer,
)
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from registry.reporting.models import Standing
from tests.support.forests import Park, Preserve, faults
from tests.support.refusals import stopped_by_the_database


@pytest.fixture
def history(world):
    wood, park = Preserve(world), Park(world)
    wood.report(100)
    transfers.accept(world.holder, transfers.offer(world.operator, Pick(30), receiver=world.holder.organisation.name))
    retiring.retire(world.holder, Pick(5), beneficiary="A town", purpose="Its buses")
    proposal = cancellations.propose(world.staff, serials=[f"{wood.project.code}-2010-01-90"], reason="Twice.")
    cancellations.approve(world.second_staff, proposal)
    wood.lose(4, "unavoidable")
    park.report(1100)
    park.notice()
    connection.check_constraints()


def forge(which, **changes):
    """Rewrite an entry and seal the whole chain again, as someone who owns the database could."""
    Entry.objects.filter(kind=which).update(**changes)
    previous = GENESIS
    for entry in Entry.objects.order_by("sequence"):
        entry.previous_hash = previous
        entry.hash = previous = entry.computed_hash()
        entry.save()
    ChainHead.objects.update(hash=previous)


def copy_a_batch(spell=str):
    batch = Batch.objects.earliest("created_at")
    batch.id, batch.prefix, batch.start = uuid.uuid4(), spell(batch.prefix), 50
    batch.save()


def corruptions(world):
    held, thief = Block.objects.filter(status="held", first=31), world.operator.organisation_id
    pool, stranger = Account.objects.get(programme="CFC"), world.other_operator.organisation
    return [
        ("was changed", lambda: Batch.objects.update(vintage=1999)),
        ("was changed", lambda: Entry.objects.filter(sequence=3).update(actor_id=uuid.uuid4())),
        ("does not follow", lambda: Entry.objects.filter(sequence=3).delete()),
        ("its head names", lambda: Entry.objects.latest("sequence").delete()),
        ("its head names", lambda: ChainHead.objects.update(hash=GENESIS)),
        ("another owner", lambda: Account.objects.filter(id=thief).update(organisation=stranger)),
        ("Two batches share", copy_a_batch),
        ("Two batches share", lambda: copy_a_batch(str.lower)),
        ("gap or an overlap", lambda: held.update(last=F("last") + 3)),
        ("gap or an overlap", held.delete),
        ("The holdings of", lambda: Block.objects.filter(status="retired").update(status="held", cause_id=None)),
        ("The holdings of", lambda: held.update(account_id=world.holder.organisation_id)),
        ("The holdings of", lambda: held.update(forward_looking=True)),
        ("from where they were not", lambda: forge("retire", first=60, last=64)),
        ("outside its batch", lambda: forge("retire", last=101)),
        ("its kind does not allow", lambda: forge("retire", to_status="held")),
        ("without a transfer", lambda: forge("retire", to_account_id=thief)),
        ("from another transfer", lambda: forge("accept", cause_id=uuid.uuid4())),
        ("a pool and a holder", lambda: forge("accept", to_account=pool)),
        ("issued and imported", lambda: forge("issue", kind="import")),
        ("The transfer", lambda: Transfer.objects.update(status="declined")),
        ("Entries name the transfer", Transfer.objects.all().delete),
        ("The retirement", lambda: Retirement.objects.update(beneficiary="Another town")),
        ("The retirement", lambda: Retirement.objects.update(quantity=50)),
        ("The issuance", lambda: Issuance.objects.update(credits_pool=0, credits_operator=F("credits_gross"))),
        ("Entries name the issuance", lambda: forge("issue", cause_id=uuid.uuid4())),
        ("Entries name the cancellation", lambda: Cancellation.objects.update(status="rejected")),
        ("The reversal", lambda: Compensation.objects.update(credits=3)),
        ("do not add up", lambda: Reversal.objects.filter(status="settled").update(compensated=3)),
        ("was not made good", lambda: Reversal.objects.filter(status="open").update(status="settled", quantity=2)),
        ("both credits and a deficit", lambda: Reversal.objects.filter(status="settled").update(status="deficit")),
        ("retired credits of the registry", lambda: Balance.objects.filter(status="retired").update(credits=1)),
        (f"held credits of account {thief}", Balance.objects.filter(account_id=thief).delete),
        ("credits at risk", lambda: Exposure.objects.update(credits=F("credits") + 1)),
        ("credits at risk", Exposure.objects.all().delete),
        ("The freeze", Freeze.objects.all().delete),
        ("would issue again", lambda: Standing.objects.update(carried={})),
        ("would charge again", lambda: Standing.objects.update(ledger_inputs={})),
    ]


def test_the_checker_fails_on_each_kind_of_corrupted_row(world, history):
    guards.lift()
    for fault, corrupt in corruptions(world):
        with transaction.atomic():
            corrupt()
            assert fault in " ".join(faults())
            transaction.set_rollback(True)
    assert not faults()


def test_raw_sql_cannot_change_what_is_final(history):
    for model in (Entry, Batch, Account, Retirement, Transfer, Issuance, Cancellation, Compensation):
        table = model._meta.db_table
        statements = [f"UPDATE {table} SET created_at = created_at", f"DELETE FROM {table}"]
        if connection.vendor == "postgresql":
            statements.append(f"TRUNCATE {table} CASCADE")
        for statement in statements:
            with stopped_by_the_database(), connection.cursor() as cursor:
                cursor.execute(statement)
    assert not faults()
