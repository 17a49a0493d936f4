"""Random rulings, disputes, payments, cancellations and reports of one project, beside a model of a few counts."""

import math
import random
from collections import Counter
from dataclasses import dataclass

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from registry.issuance import pools
from registry.issuance.models import Reversal
from registry.issuance.services import cancellations, compensation, reversals
from registry.ledger.models import Block
from registry.ledger.picking import Pick
from registry.reporting.models import Period
from registry.reporting.services.standing import credits_backed
from tests.support.forests import Preserve, credits_of, faults
from tests.support.refusals import invalid, refused

SEEDS, STEPS = 20, 60


@dataclass
class Loss:
    reversal: Reversal
    lost: int = 0
    shown: int = 0
    cause: str | None = None
    by_operator: int = 0
    by_pool: int = 0

    @property
    def left(self):
        return max(0, self.lost - self.by_operator - self.by_pool)

    @property
    def made_good(self):
        return self.left + self.by_operator + self.by_pool

    @property
    def is_owed(self):
        return self.cause == "avoidable" and self.left > 0


class Game:
    def __init__(self, world, seed):
        self.world, self.random, self.wood = world, random.Random(seed), Preserve(world)
        self.losses, self.done = [], Counter()
        # `doubly_gone` counts credits that were cancelled though a loss already covered them.
        self.issued = self.backed = self.doubly_gone = self.held = self.pool = 0

    def unruled(self):
        return next((loss for loss in self.losses if loss.cause is None), None)

    def open_loss(self):
        if not self.unruled():
            self.losses.append(Loss(self.wood.project.reversals.get(status="open")))
        return self.unruled()

    def draw(self):
        for loss in self.losses:
            if loss.cause == "unavoidable":
                drawn = min(self.pool, loss.left)
                self.pool, loss.by_pool = self.pool - drawn, loss.by_pool + drawn

    def report(self):
        # A period is 200 days, and none may lie in the future.
        if self.wood.years > 25:
            return False
        stock = max(47, self.random.choice([self.issued, self.backed]) + self.random.randint(-60, 120))
        gross, lost = max(0, stock - self.issued), max(0, self.backed - stock)
        period = self.wood.verified(stock)
        figures = period.submission.outcome.figures
        assert (figures["credits_gross"], figures["credits_to_retire"]) == (gross, lost)
        if gross and (self.unruled() or any(loss.is_owed for loss in self.losses)):
            with refused("open_reversal"):
                self.wood.approve(period)
            return Period.objects.filter(id=period.id).update(status="withdrawn")
        self.wood.approve(period)
        pooled = math.ceil((self.issued + gross) / 10) - math.ceil(self.issued / 10)
        self.held, self.pool = self.held + gross - pooled, self.pool + pooled
        self.issued, self.backed = self.issued + gross, self.backed + gross - lost
        if lost:
            loss = self.open_loss()
            loss.lost, loss.shown = loss.lost + lost, loss.shown + lost
        return True

    def notice(self):
        return self.backed and self.wood.notice() and self.open_loss()

    def rule(self):
        if not self.losses:
            return False
        loss = self.unruled() or self.random.choice(self.losses)
        most = loss.made_good + self.backed
        lost = self.random.choice([0, most, most + 1, *(self.random.randint(0, min(most, n)) for n in (20, 90, most))])
        cause = "unavoidable" if loss.by_pool else self.random.choice(["avoidable", "avoidable", "unavoidable"])
        if disputed := loss.cause is not None and self.random.random() < 0.6:
            file = SimpleUploadedFile("plots.csv", b"plot\n1\n")
            reversals.dispute(self.world.operator, loss.reversal, text="We measured.", credits=lost, file=file)
            lost = min(lost, most)
        if lost > most or (lost < loss.shown and not disputed):
            with invalid("quantity"):
                self.wood.rule(loss.reversal, lost, cause)
            return True
        self.wood.rule(loss.reversal, lost, cause)
        before = loss.made_good
        loss.lost, loss.shown, loss.cause = lost, min(loss.shown, lost), cause
        stays_gone = min(self.doubly_gone, max(0, before - loss.made_good))
        self.backed += before - loss.made_good - stays_gone
        self.doubly_gone -= stays_gone
        if not loss.made_good:
            self.losses.remove(loss)
        return True

    def pay(self):
        if not (debts := [loss for loss in self.losses if loss.is_owed]):
            return False
        loss = self.random.choice(debts)
        credits = self.random.choice([loss.left, loss.left, self.random.randint(1, loss.left)])
        if credits <= self.held and self.random.random() < 0.5:
            compensation.surrender(self.world.operator, loss.reversal, Pick(credits))
            self.held -= credits
        else:
            compensation.record_payment(self.world.staff, loss.reversal, credits=credits, reference="Wire")
        loss.by_operator += credits
        return True

    def cancelled(self, proposal, *, held, pooled):
        cancellations.approve(self.world.second_staff, proposal)
        self.held, self.pool = self.held - held, self.pool - pooled
        self.doubly_gone += max(0, held + pooled - self.backed)
        self.backed = max(0, self.backed - held - pooled)
        return True

    def cancel(self):
        if not (blocks := list(Block.objects.filter(status__in=["held", "pooled"]).order_by("batch__prefix", "first"))):
            return False
        block = self.random.choice(blocks)
        credits = self.random.randint(1, block.quantity)
        serials = [f"{block.batch.prefix}-{block.first}-{block.first + credits - 1}"]
        proposal = cancellations.propose(self.world.staff, serials=serials, reason="Wrong.")
        return self.cancelled(proposal, **{"held": 0, "pooled": 0, block.status: credits})

    def correct(self):
        issuance = self.random.choice(list(self.wood.project.issuances.order_by("number")))
        blocks = Block.objects.filter(batch__issuance_id=issuance.id)
        if not issuance.credits_gross or blocks.exclude(status__in=["held", "pooled"]).exists():
            return False
        right = self.random.randrange(issuance.credits_gross)
        before = sum(one.credits_gross for one in self.wood.project.issuances.filter(number__lt=issuance.number))
        pooled = math.ceil((before + issuance.credits_gross) / 10) - math.ceil((before + right) / 10)
        proposal = cancellations.propose_correction(self.world.staff, issuance, credits=right, reason="Misread.")
        return self.cancelled(proposal, held=issuance.credits_gross - right - pooled, pooled=pooled)

    def step(self):
        weights = {"report": 25, "notice": 8, "rule": 30, "pay": 25, "cancel": 8, "correct": 8}
        while True:
            [name] = self.random.choices(list(weights), list(weights.values()))
            if getattr(self, name)():
                self.done[name] += 1
                return

    def compare(self):
        self.draw()
        assert credits_backed(self.wood.project) == self.backed
        assert (credits_of(self.world.operator).get("held", 0), pools.pool_named("CFC").balance) == (
            self.held,
            self.pool,
        )
        found = self.wood.project.reversals.exclude(status="dismissed").order_by("number")
        assert [(one.quantity, one.outstanding, one.status == "owed") for one in found] == [
            (loss.lost, loss.left, loss.is_owed) for loss in self.losses
        ]


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.extra) for seed in range(1, SEEDS))])
def test_what_is_charged_and_paid_agrees_with_a_simple_model_after_every_step(world, seed):
    game = Game(world, seed)
    game.report()
    for _ in range(STEPS):
        game.step()
        game.compare()
    assert not faults()
    assert all(game.done[name] for name in ("report", "rule"))
