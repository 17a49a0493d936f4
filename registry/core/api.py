"""What all API routes share: one error shape, cursor paging, and the scope that each needs."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied, SuspiciousOperation, ValidationError
from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from rest_framework import exceptions, pagination
from rest_framework.permissions import SAFE_METHODS
from rest_framework.response import Response
from rest_framework.views import exception_handler

from quantification.errors import InputError, Problem
from quantification.messages import say
from quantification.messages.storing import translated
from registry.core.errors import Refused

IDEMPOTENCY_HEADER = "Idempotency-Key"
IDEMPOTENCY_KEY_PATTERN = "[!-~]{1,200}"
# The schema of what `files.attachment` answers.
FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}
Handler = TypeVar("Handler", bound=Callable[..., Any])


def moves_credits(handler: Handler) -> Handler:
    """Marks an action that needs the `credits` scope and an Idempotency-Key."""
    handler.moves_credits = True  # type: ignore[attr-defined]
    return handler


def is_write(method: str) -> bool:
    return method.upper() not in SAFE_METHODS


def scope_needed(view: Any, method: str) -> str:
    if not is_write(method):
        return "read"
    handler = getattr(view, getattr(view, "action", None) or method.lower(), None)
    return "credits" if getattr(handler, "moves_credits", False) else getattr(view, "write_scope", "write")


class Paging(pagination.CursorPagination):
    ordering = ("-created_at", "-pk")
    page_size = 50
    page_size_query_param = "limit"
    max_page_size = 500

    def paginate_queryset(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().paginate_queryset(*arguments, **options)
        except (ValidationError, ValueError):
            if self.cursor is None:
                raise
            # A cursor of another list, whose position is a number where this one has a time, or the other way round.
            raise exceptions.NotFound(self.invalid_cursor_message) from None


def error_body(code: str, message: str, problems: list[Problem] | None = None) -> dict[str, Any]:
    error = {"code": code, "message": message, "problems": [asdict(problem) for problem in problems or []]}
    return {"error": translated(error)}


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InputError.of(_problems(error.detail, ""))
    elif isinstance(error, exceptions.ParseError | SuspiciousOperation):
        error = InputError(say("The request's body cannot be read: {error}", error=error))
    if isinstance(error, InputError):
        return Response(error_body("invalid", str(error), error.problems), status=400)
    if isinstance(error, Refused):
        return Response(error_body(error.code, str(error)), status=error.status)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(str(error) or None)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = error_body(error.default_code, str(error.detail))
    return response


def _problems(detail: Any, path: str) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _problems(inner, path if name == "non_field_errors" else f"{path}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(inner, path if isinstance(inner, str) else f"{path}.{index}".lstrip("."))
    else:
        yield Problem(str(detail), field=path or None)
