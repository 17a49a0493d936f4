"""Words that the apps above the ledger share."""

from quantification.messages import Message, say_count


def counted_credits(count: int) -> Message:
    return say_count("{count:,} credit", "{count:,} credits", count)
