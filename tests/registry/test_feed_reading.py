from registry.feeds.selectors import NEARLY_CAUGHT_UP, changes_for
from registry.feeds.services import publish
from registry.ledger.picking import Pick
from registry.ledger.services import transfers


def test_a_reader_far_behind_sees_what_one_nearly_caught_up_does(world):
    world.period(status="approved")
    transfers.offer(world.operator, Pick(1), receiver=world.holder.organisation.name)
    head = publish()
    for actor in (world.operator, world.verifier, world.holder, world.other_operator, world.newcomer):
        tested = list(changes_for(actor, 0, head))
        assert tested == list(changes_for(actor, 0, head + NEARLY_CAUGHT_UP))
        assert bool(tested) == bool(actor.organisation)
