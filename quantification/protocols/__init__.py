"""Protocol plug-ins, found by the `tallywood.protocols` entry point."""

from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

from quantification.errors import InputError
from quantification.messages import say

if TYPE_CHECKING:
    from quantification.protocols.base import AnyProtocol

ENTRY_POINT_GROUP = "tallywood.protocols"


@cache
def protocol_ids() -> tuple[str, ...]:
    return tuple(sorted(entry_points(group=ENTRY_POINT_GROUP).names))


@cache
def get_protocol(protocol_id: str) -> "AnyProtocol":
    if protocol_id not in protocol_ids():
        known = ", ".join(protocol_ids())
        message = say('There is no protocol "{name}". Choose one of: {known}.', name=protocol_id, known=known)
        raise InputError(message, field="protocol")
    return entry_points(group=ENTRY_POINT_GROUP)[protocol_id].load()


def all_protocols() -> list["AnyProtocol"]:
    return [get_protocol(protocol_id) for protocol_id in protocol_ids()]
