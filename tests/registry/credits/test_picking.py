"""A holder's pick is plain SQL, and a reversal's goes through the ORM. Both must choose alike."""

import uuid
from datetime import UTC, datetime, timedelta
from itertools import product

import time_machine

from registry.issuance.services.issuing import import_credits
from registry.ledger import picking
from registry.ledger.picking import FROZEN, OLDEST_FIRST, Pick
from registry.ledger.selectors import credits_in
from registry.ledger.services import retiring
from registry.ledger.services.issuing import ImportedRange
from tests.support.forests import Preserve


def test_a_quantity_takes_what_the_orm_would_in_the_same_order(world):
    holder, (one, other, frozen) = world.holder.organisation, (Preserve(world).project for _ in range(3))
    # Each key of the order decides between some of these, against the keys after it and the order of writing.
    batches = product((2010, 2011), (0, 1), (("A", one), ("B", other), ("C", frozen)))
    for place, (vintage, day, (prefix, project)) in enumerate(reversed(list(batches))):
        first = 10 * place + 1
        with time_machine.travel(
            datetime(2020, 1, 1, tzinfo=UTC) + timedelta(days=day - 2 * (vintage - 2010)), tick=False
        ):
            import_credits(world.staff, project, [ImportedRange(prefix, first, first + 4, vintage, "held", holder)])
    import_credits(world.staff, one, [ImportedRange("D", 1, 5, 2000, "held", world.operator.organisation)])
    retiring.retire(world.holder, Pick(serials=["A-112", "A-114"]), beneficiary="A town", purpose="Its buses")
    retiring.set_frozen(True, project_id=frozen.id, cause_id=uuid.uuid4())

    # Eight batches of five are not frozen, and the first of all has lost two.
    for narrowed, credits in [
        ({}, 38),
        ({"project": one.id}, 18),
        ({"vintage": 2011}, 20),
        ({"project": other.id, "vintage": 2010}, 10),
    ]:
        pick = Pick(credits, **narrowed)
        blocks = pick.narrow(picking.held_in(holder.id)).filter(~FROZEN).order_by(*OLDEST_FIRST)
        assert credits_in(blocks) == credits
        assert picking.spendable(holder.id, pick) == picking.up_to(blocks, credits)
