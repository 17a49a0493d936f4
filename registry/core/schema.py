"""What every operation in the OpenAPI schema shares: its errors, its scope and the Idempotency-Key header."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from registry.core.api import IDEMPOTENCY_HEADER, IDEMPOTENCY_KEY_PATTERN, is_write, scope_needed
from registry.core.serializers import ErrorSerializer

ERRORS = {
    "400": "`invalid`: bad input. `problems` names each field, or file, row and column.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "Your role or your token's scopes do not allow this.",
    "404": "There is no such object, or it is not yours to see.",
    "429": "Too many requests. Wait for the seconds in `Retry-After`.",
}
WRITE_ERRORS = {
    "409": "Not possible in the present state. `code` says why.",
    "413": "`too_large`: the body is larger than any file may be.",
    "415": "The body is not of a type that this route takes.",
    "503": "`storage_failed`: a file could not be stored. Nothing was saved.",
}


class Schema(AutoSchema):
    @property
    def _scope(self) -> str:
        return scope_needed(self.view, self.method)

    @property
    def _needs_token(self) -> bool:
        return bool(self.view.permission_classes)

    def get_description(self) -> str:  # type: ignore[override]
        described = super().get_description()
        return f"{described}\n\nScope: `{self._scope}`.".strip() if self._needs_token else described

    def get_override_parameters(self) -> list[Any]:
        if not (is_write(self.method) and self._needs_token):
            return []
        key = OpenApiParameter(
            IDEMPOTENCY_HEADER,
            location=OpenApiParameter.HEADER,
            pattern=f"^{IDEMPOTENCY_KEY_PATTERN}$",
            required=self._scope == "credits",
            description="Any text of your own. A repeat with the same key returns the first answer and does nothing.",
        )
        return [key]

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        errors = {
            status: self._get_response_for_code(
                OpenApiResponse(ErrorSerializer, description), status, ["application/json"], direction
            )
            for status, description in (ERRORS | (WRITE_ERRORS if is_write(self.method) else {})).items()
        }
        return super()._get_response_bodies(direction) | errors
