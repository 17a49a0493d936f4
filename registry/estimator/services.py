"""One estimate for one visitor, within limits that keep strangers from tying the server up."""

import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.http import Http404
from django.utils import timezone

from quantification.errors import InputError
from quantification.estimates import VISITORS_FILE, Estimate, estimate
from quantification.intake.options import ReadOptions
from quantification.messages import say
from quantification.protocols import all_protocols
from quantification.protocols.base import AnyProtocol
from quantification.protocols.estimating import Estimator
from quantification.protocols.inputs import parse
from quantification.protocols.shapes import Shape, shapes_of
from registry.core.errors import Refused
from registry.core.files import MEGABYTE
from registry.core.throttle import count_this_minute

MOST_MEGABYTES = 1
MOST_BYTES = MOST_MEGABYTES * MEGABYTE
PATIENCE_SECONDS = 5
# For each web process, whose other threads stay free for everyone else.
_TURN = threading.Lock()


class TooManyEstimates(Refused):
    status = 429

    def __init__(self) -> None:
        super().__init__("throttled", say("There have been many estimates just now. Try again in a minute."))


class SmallFile:
    """The visitor's file, and their answers about it. No more of it is read than an estimate takes."""

    def __init__(self, stream: IO[bytes], options: ReadOptions) -> None:
        self.content, self.options = stream.read(MOST_BYTES + 1), options
        if len(self.content) > MOST_BYTES:
            message = say("An estimate takes a file of at most {most} MB. Try a part of it.", most=MOST_MEGABYTES)
            raise InputError(message, field="file")


def protocols() -> list[AnyProtocol]:
    return [protocol for protocol in all_protocols() if protocol.estimator]


def protocol_called(protocol_id: str) -> tuple[AnyProtocol, Estimator[Any]]:
    for protocol in all_protocols():
        if protocol.id == protocol_id and protocol.estimator:
            return protocol, protocol.estimator
    raise Http404


def table_of(estimator: Estimator[Any]) -> Shape | None:
    model: Any = estimator.model
    return next((shape for shape in shapes_of(model) if shape.kind == "table"), None)


def estimate_for(address: str, protocol_id: str, facts: Mapping[str, Any], file: SmallFile | None) -> Estimate:
    protocol, estimator = protocol_called(protocol_id)
    table = table_of(estimator)
    # A name from outside could point at any file on the server.
    if table and table.name in facts:
        raise InputError(say("Send the table as the file, and leave it out of the facts."), field=table.name)
    if file is not None:
        if not table:
            raise InputError(say("This estimate takes no file."), field="file")
        facts = {**facts, table.name: {"file": VISITORS_FILE, **file.options.model_dump(exclude_defaults=True)}}
    parsed = parse(estimator.model, facts)
    with _turn_of(address), tempfile.TemporaryDirectory() as folder:
        if file is not None:
            (Path(folder) / VISITORS_FILE).write_bytes(file.content)
        return estimate(protocol, parsed, Path(folder), timezone.now().year)


@contextmanager
def _turn_of(address: str) -> Iterator[None]:
    if count_this_minute(f"estimate:{address}") > settings.ESTIMATES_PER_MINUTE:
        raise TooManyEstimates
    if not _TURN.acquire(timeout=PATIENCE_SECONDS):
        raise TooManyEstimates
    try:
        yield
    finally:
        _TURN.release()
