"""Separate processes that race for the same credits. The PostgreSQL run is the one that tests row locks."""

import multiprocessing
import random
from collections import Counter

from django.db import connections

from registry.core.errors import Refused
from registry.issuance import pools
from registry.issuance.services import cancellations
from registry.ledger.models import Retirement, Transfer
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from tests.support.forests import Preserve, credits_of, faults
from tests.support.server import PATIENCE_SECONDS


def race(actions):
    """Each action in its own process, from one starting line. Any error but a refusal, such as a deadlock, fails."""
    context = multiprocessing.get_context("fork")
    line, results = context.Barrier(len(actions)), context.Queue()

    def run(index):
        line.wait()
        try:
            results.put((index, actions[index]()))
        except Exception as error:
            results.put((index, RuntimeError(repr(error))))
        finally:
            connections.close_all()

    connections.close_all()
    processes = [context.Process(target=run, args=[index], daemon=True) for index in range(len(actions))]
    for process in processes:
        process.start()
    found = dict(results.get(timeout=PATIENCE_SECONDS) for _ in processes)
    for process in processes:
        process.join()
    assert not [result for result in found.values() if isinstance(result, Exception)]
    return [found[index] for index in range(len(actions))]


def succeeds(action, *arguments, **options):
    try:
        action(*arguments, **options)
    except Refused:
        return False
    return True


def retires(actor, pick):
    return succeeds(retiring.retire, actor, pick, beneficiary="A town", purpose="Its buses")


def test_processes_never_spend_the_same_credits_twice(committing_world):
    world, wood = committing_world, Preserve(committing_world)
    wood.report(100)
    buyer, chosen = world.holder.organisation.name, Pick(serials=[f"{wood.project.code}-2010-01-81-90"])

    def offers(pick):
        return succeeds(transfers.offer, world.operator, pick, receiver=buyer)

    assert sum(race([lambda: retires(world.operator, chosen), lambda: offers(chosen)] * 2)) == 1
    spenders = [
        lambda: sum(retires(world.operator, Pick(7)) for _ in range(6)),
        lambda: sum(offers(Pick(7)) for _ in range(6)),
    ]
    assert (sum(race(spenders * 2)), credits_of(world.operator)["held"]) == (11, 3)

    transfer = transfers.offer(world.operator, Pick(3), receiver=buyer)
    answers = [
        lambda: succeeds(transfers.accept, world.holder, transfer),
        lambda: succeeds(transfers.withdraw, world.operator, transfer),
    ]
    assert sum(race(answers * 2)) == 1
    assert not faults()


def test_mixed_writers_never_deadlock_and_an_audit_among_them_finds_nothing(committing_world):
    world = committing_world
    burnt, growing = Preserve(world), Preserve(world)
    burnt.report(500)
    growing.report(100)
    seller, buyer = world.operator, world.holder

    def trade(sender, receiver):
        for quantity in random.Random(1).choices(range(1, 9), k=15):
            if succeeds(transfers.offer, sender, Pick(quantity), receiver=receiver.organisation.name):
                for transfer in Transfer.objects.filter(status="pending", receiver=receiver.organisation):
                    succeeds(transfers.accept, receiver, transfer)
            retires(receiver, Pick(1))

    def cancel():
        for number in range(400, 405):
            serials = [f"{burnt.project.code}-2010-01-{number}"]
            cancellations.approve(world.second_staff, cancellations.propose(world.staff, serials=serials, reason="No."))

    *_, audits = race(
        [
            lambda: trade(seller, buyer),
            lambda: trade(buyer, seller),
            lambda: [burnt.lose(30, "unavoidable").id for _ in range(4)],
            lambda: [growing.report(stock).id for stock in (200, 300, 400, 500)],
            cancel,
            lambda: [fault for _ in range(25) for fault in faults()],
        ]
    )
    assert audits == faults() == []
    # The pool took in 50 + 50 credits, against losses of 120.
    assert pools.pool_named("CFC") == pools.Pool("CFC", "City Forest Credits", 100, 100, 0, 0, 20)
    both = Counter(credits_of(seller)) + Counter(credits_of(buyer))
    assert (both.total(), both["cancelled"], both["retired"]) == (900, 5, Retirement.objects.count())
