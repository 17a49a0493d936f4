"""Why a service says no. Bad input is quantification's InputError; an object out of reach is Http404."""

from django.core.exceptions import PermissionDenied

from quantification.messages import say


class Forbidden(PermissionDenied):
    """The actor may see the object, but not do this to it."""


class Refused(Exception):
    """The action is not possible in the present state. `code` is part of the API."""

    status = 409

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return self.message


class StorageFailed(Refused):
    status = 503

    def __init__(self) -> None:
        super().__init__(
            "storage_failed", say("The registry could not store the file. Nothing was saved: try again later.")
        )


def require_revision(current: int, edited: int) -> None:
    if current != edited:
        raise Refused(
            "conflict",
            say(
                "Someone else changed this while you were editing, so nothing was saved. "
                "Open it again to see their change, then make yours."
            ),
        )
