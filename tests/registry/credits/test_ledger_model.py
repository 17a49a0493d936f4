"""Random operations, on the registry and on a model that tracks every serial in a dict."""

import math
import random
from collections import Counter
from contextlib import contextmanager

import pytest

from registry.core.errors import Refused
from registry.issuance import pools
from registry.issuance.services import cancellations, compensation
from registry.ledger.models import Block
from registry.ledger.picking import Pick
from registry.ledger.services import holders, retiring, transfers
from registry.reporting.models import Period
from tests.support.forests import Preserve, faults

# The checker reads the whole ledger after each step, so many short histories cost less than one long one.
SEEDS, STEPS = 20, 100
POOL = "pool"


@contextmanager
def refused_if(impossible):
    """The model has said beforehand whether the registry must refuse."""
    try:
        yield
    except Refused:
        assert impossible
    else:
        assert not impossible


class Game:
    def __init__(self, world, seed):
        self.world, self.random = world, random.Random(seed)
        holders.decide_admission(world.staff, world.other_operator.organisation, approved=True)
        self.actors = [world.operator, world.other_operator, world.holder]
        self.forests = [Preserve(world, actor) for actor in self.actors[:2]]
        # (vintage, turn of issuance, prefix, number) → (owner, status); the key sorts oldest first.
        self.serials, self.origin = {}, {}
        self.issued, self.backed, self.reports = Counter(), Counter(), Counter()
        self.pending, self.debts, self.deficits = [], [], []
        self.done = Counter()

    def having(self, owner, status):
        return sorted(serial for serial, place in self.serials.items() if place == (owner, status))

    def put(self, serials, status, owner=None):
        for serial in serials:
            self.serials[serial] = (owner or self.serials[serial][0], status)

    def for_loss(self, forest, owner, status):
        return sorted(self.having(owner, status), key=lambda serial: self.origin[serial] is not forest)

    def some_serials(self, among=None):
        """A run of neighbours in one batch, wherever they are."""
        *batch, first = self.random.choice(among or sorted(self.serials))
        run = [s for n in range(self.random.randint(1, 8)) if (s := (*batch, first + n)) in self.serials]
        return run, [f"{batch[2]}-{first}-{run[-1][3]}"]

    def some_pick(self, actor):
        """A pick, and the serials that it must take, or None where it must be refused."""
        held = self.having(actor, "held")
        if self.random.random() < 0.5:
            quantity = self.random.randint(1, 25)
            return Pick(quantity), held[:quantity] if quantity <= len(held) else None
        run, texts = self.some_serials(held if self.random.random() < 0.8 else None)
        return Pick(serials=texts), run if set(run) <= set(held) else None

    def report(self, forest=None):
        forest = forest or self.random.choice(self.forests)
        stock = max(47, self.issued[forest] + self.random.randint(-15, 60))
        gross, lost = max(0, stock - self.issued[forest]), max(0, self.backed[forest] - stock)
        period = forest.verified(stock)
        with refused_if(gross and any(debtor is forest for debtor, *_ in self.debts)):
            forest.approve(period)
            self.reports[forest] += 1
            self.create(forest, gross, int(period.inputs["date"][:4]))
            if lost:
                self.rule(forest, forest.project.reversals.get(status="open"), lost)
            return True
        Period.objects.filter(id=period.id).update(status="withdrawn")
        return None

    def create(self, forest, gross, vintage):
        before = self.issued[forest]
        pooled = math.ceil((before + gross) / 10) - math.ceil(before / 10)
        prefix, turn = f"{forest.project.code}-{vintage}-{self.reports[forest]:02}", self.reports.total()
        for number in range(1, gross + 1):
            serial = (vintage, turn, prefix, number)
            self.serials[serial] = (POOL, "pooled") if number > gross - pooled else (forest.operator, "held")
            self.origin[serial] = forest
        self.issued[forest] += gross
        self.backed[forest] += gross
        self.draw()

    def draw(self):
        for deficit in self.deficits:
            taken = self.for_loss(deficit[0], POOL, "pooled")[: deficit[1]]
            self.put(taken, "retired")
            deficit[1] -= len(taken)

    def reversal(self):
        forest = self.random.choice(self.forests)
        if not self.backed[forest]:
            return False
        self.rule(forest, forest.notice(), self.random.randint(1, min(12, self.backed[forest])))
        return True

    def rule(self, forest, reversal, lost):
        cause = self.random.choice(["avoidable", "unavoidable"])
        forest.rule(reversal, lost, cause)
        self.backed[forest] -= lost
        if cause == "avoidable":
            self.debts.append([forest, reversal, lost])
        else:
            self.deficits.append([forest, lost])
            self.draw()

    def repay(self):
        if not self.debts:
            return False
        forest, reversal, owed = debt = self.random.choice(self.debts)
        credits, held = min(owed, self.random.randint(1, 20)), self.for_loss(forest, forest.operator, "held")
        if credits <= len(held) and self.random.random() < 0.7:
            compensation.surrender(forest.operator, reversal, Pick(credits))
            self.put(held[:credits], "retired")
        else:
            compensation.record_payment(self.world.staff, reversal, credits=credits, reference="Wire")
        debt[2] -= credits
        self.debts = [debt for debt in self.debts if debt[2]]
        return True

    def offer(self):
        sender, receiver = self.random.sample(self.actors, 2)
        pick, serials = self.some_pick(sender)
        with refused_if(serials is None):
            transfer = transfers.offer(sender, pick, receiver=receiver.organisation.name)
            self.put(serials or [], "pending")
            self.pending.append((transfer, sender, receiver, serials))
            return True

    def answer(self):
        if not self.pending:
            return False
        transfer, sender, receiver, serials = self.pending.pop(self.random.randrange(len(self.pending)))
        accepting = (transfers.accept, receiver, receiver)
        others = [(transfers.decline, receiver, sender), (transfers.withdraw, sender, sender)]
        close, actor, owner = self.random.choice([accepting] * 3 + others)
        close(actor, transfer)
        self.put(serials, "held", owner)
        return True

    def retire(self):
        actor = self.random.choice(self.actors)
        pick, serials = self.some_pick(actor)
        with refused_if(serials is None):
            retiring.retire(actor, pick, beneficiary="A town", purpose="Its buses")
            self.put(serials or [], "retired")
            return True

    def cancel(self):
        run, texts = self.some_serials()
        with refused_if(any(self.serials[serial][1] in ("retired", "cancelled") for serial in run)):
            proposal = cancellations.propose(self.world.staff, serials=texts, reason="Wrong.")
            cancellations.approve(self.world.second_staff, proposal)
            for offered in [offered for offered in self.pending if set(offered[3]) & set(run)]:
                self.put(offered[3], "held")
                self.pending.remove(offered)
            self.put(run, "cancelled")
            self.backed[self.origin[run[0]]] = max(0, self.backed[self.origin[run[0]]] - len(run))
            return True

    def step(self):
        weights = {"report": 8, "reversal": 5, "repay": 9, "offer": 32, "answer": 26, "retire": 14, "cancel": 6}
        # An operation gives True if done, None if rightly refused, and False if it found nothing to try.
        while True:
            [name] = self.random.choices(list(weights), list(weights.values()))
            if (succeeded := getattr(self, name)()) is not False:
                self.done[name] += bool(succeeded)
                return

    def compare(self):
        owners = {actor.organisation_id: actor for actor in self.actors}
        blocks = Block.objects.values_list("batch__prefix", "first", "last", "account_id", "status")
        found = {
            (prefix, number): (owners.get(account, POOL), status)
            for prefix, first, last, account, status in blocks
            for number in range(first, last + 1)
        }
        assert found == {serial[2:]: place for serial, place in self.serials.items()}


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.extra) for seed in range(2, SEEDS))])
def test_the_ledger_agrees_with_a_simple_model_after_every_step(world, seed):
    game = Game(world, seed)
    for forest in game.forests:
        game.report(forest)
    for _ in range(STEPS):
        game.step()
        game.compare()
        assert not faults()
    assert pools.pool_named("CFC").deficit == sum(credits for _, credits in game.deficits)
    assert game.done.total() > STEPS / 2
