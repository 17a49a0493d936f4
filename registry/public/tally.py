"""The whole registry's credits by status, exact and yet without summing a million entries for each visitor."""

from django.core.cache import cache
from django.db.models import Sum

from registry.ledger.models import GENESIS, ChainHead, Entry
from registry.ledger.selectors import QUANTITY
from registry.public.related import NO_CREDITS

KEY = "public:tally"


def registry_totals() -> dict[str, int]:
    """The ledger only grows, so a sum up to an entry holds for as long as that entry's hash does."""
    sequence, sealed, totals = cache.get(KEY) or (0, GENESIS, NO_CREDITS.copy())
    if not Entry.objects.filter(sequence=sequence, hash=sealed).exists():
        sequence, totals = 0, NO_CREDITS.copy()
    head = ChainHead.objects.first() or ChainHead()
    newer = Entry.objects.filter(sequence__gt=sequence, sequence__lte=head.sequence)
    for source, target, credits in newer.values_list("from_status", "to_status").annotate(sum=Sum(QUANTITY)):
        totals[target] += int(credits)
        if source:
            totals[source] -= int(credits)
        else:
            totals["issued"] += int(credits)
    cache.set(KEY, (head.sequence, head.hash, totals), timeout=None)
    return totals
