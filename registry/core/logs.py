"""Structured logs. Each line carries the id of the request or job that wrote it."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

REQUEST_ID_HEADER = "X-Request-ID"
logger = logging.getLogger("registry.requests")
_context: ContextVar[dict[str, str]] = ContextVar("log context")


@contextmanager
def log_context(**ids: str) -> Iterator[None]:
    token = _context.set(ids)
    try:
        yield
    finally:
        _context.reset(token)


def request_id() -> str:
    return _context.get({}).get("request_id", "")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **_context.get({}),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line)


class RequestLog:
    """Keeps a proxy's request id or makes one, returns it, and logs the request."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        given, started = request.headers.get(REQUEST_ID_HEADER, ""), time.monotonic()
        with log_context(request_id=given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else uuid.uuid4().hex):
            response = self._get_response(request)
            response[REQUEST_ID_HEADER] = request_id()
            fields = {
                "method": request.method,
                # The route and not the path, which can hold a password-reset key.
                "route": request.resolver_match.view_name if request.resolver_match else None,
                "status": response.status_code,
                "ms": round(1000 * (time.monotonic() - started)),
            }
            logger.info("request", extra={"fields": fields})
        return response
