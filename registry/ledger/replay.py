"""Rebuilding one batch from its entries alone. It shares no code with what writes the blocks, since it checks that."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple
from uuid import UUID

from registry.ledger.models import Batch

# For each kind of entry, the changes of status that it may make.
STEPS = {
    "issue": {("", "held"), ("", "pooled")},
    "import": {("", "held"), ("", "pooled"), ("", "retired"), ("", "cancelled")},
    "offer": {("held", "pending")},
    "accept": {("pending", "held")},
    "decline": {("pending", "held")},
    "withdraw": {("pending", "held")},
    "retire": {("held", "retired")},
    "compensate": {("held", "retired"), ("pooled", "retired")},
    "cancel": {("held", "cancelled"), ("pooled", "cancelled")},
    "convert": {(status, status) for status in ("held", "pending", "pooled", "retired")},
}


class Move(NamedTuple):
    sequence: int
    kind: str
    first: int
    last: int
    from_account_id: UUID | None
    from_status: str
    to_account_id: UUID
    to_status: str
    cause_id: UUID


MOVE_FIELDS = Move._fields


class Place(NamedTuple):
    account_id: UUID | None
    status: str
    forward_looking: bool
    cause_id: UUID | None


Run = tuple[int, int, Place]


def joined(runs: Iterable[Run]) -> list[Run]:
    result: list[Run] = []
    for first, last, place in runs:
        if result and result[-1][1:] == (first - 1, place):
            first = result.pop()[0]
        result.append((first, last, place))
    return result


class Replay:
    def __init__(self, batch: Batch, pools: set[UUID]) -> None:
        self.batch, self.pools = batch, pools
        self.runs: list[Run] = [(batch.start, batch.end, Place(None, "", batch.forward_looking, None))]

    def apply(self, move: Move) -> str:
        """Returns what is wrong with the move, if anything."""
        if not self.batch.start <= move.first <= move.last <= self.batch.end:
            return "names serials outside its batch"
        low = bisect_right(self.runs, move.first, key=itemgetter(0)) - 1
        high = bisect_left(self.runs, move.last, key=itemgetter(1))
        touched = self.runs[low : high + 1]
        (start, _, leading), (_, end, trailing) = touched[0], touched[-1]
        if move.kind == "convert":
            after = leading._replace(forward_looking=False)
        else:
            cause = None if move.to_status in ("held", "pooled") else move.cause_id
            after = Place(move.to_account_id, move.to_status, leading.forward_looking, cause)
        pieces = [(start, move.first - 1, leading), (move.first, move.last, after), (move.last + 1, end, trailing)]
        self.runs[low : high + 1] = [piece for piece in pieces if piece[0] <= piece[1]]
        return self._fault(move, [place for *_, place in touched])

    def _fault(self, move: Move, places: list[Place]) -> str:
        if any((place.account_id, place.status) != (move.from_account_id, move.from_status) for place in places):
            return "moves credits from where they were not"
        if (move.from_status, move.to_status) not in STEPS.get(move.kind, ()):
            return "makes a change that its kind does not allow"
        if move.kind != "accept" and move.from_account_id not in (None, move.to_account_id):
            return "changes the account without a transfer"
        if move.from_status == "pending" != move.to_status and any(p.cause_id != move.cause_id for p in places):
            return "takes credits from another transfer"
        if move.to_status == ("held" if move.to_account_id in self.pools else "pooled"):
            return "mixes up a pool and a holder"
        if move.kind == ("issue" if self.batch.is_imported else "import"):
            return "mixes up issued and imported credits"
        return ""
