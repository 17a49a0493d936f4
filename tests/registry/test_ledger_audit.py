import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from registry.core import guards
from registry.ledger.models import Batch, Block, Entry

CORRUPTIONS = {
    "was changed": lambda: Batch.objects.update(vintage=1999),
    "does not follow": lambda: Entry.objects.filter(sequence=1).delete(),
    "its head names": lambda: Entry.objects.filter(sequence=2).delete(),
    "gap or an overlap": lambda: Block.objects.filter(first=1).update(last=310),
    "not what its entries say": lambda: Block.objects.update(status="held"),
}


@pytest.mark.parametrize("fault", CORRUPTIONS)
def test_the_audit_fails_on_a_corrupted_row(world, capsys, fault):
    world.planting_period(status="approved")
    call_command("audit")
    assert "sound: 2 entries" in capsys.readouterr().out
    connection.check_constraints()
    guards.lift()
    CORRUPTIONS[fault]()
    with pytest.raises(CommandError, match=fault):
        call_command("audit")
