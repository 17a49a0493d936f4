"""Bad input, described so that a person can find and mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from quantification.messages import joined, say


@dataclass(frozen=True)
class Problem:
    """One cause, and where it is. `field` is a dotted path into the inputs, such as `fuel.0.gallons`."""

    message: str
    field: str | None = None
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [
            self.field,
            self.file,
            None if self.row is None else say("row {row}", row=self.row),
            None if self.column is None else say('column "{column}"', column=self.column),
        ]
        where = joined(filter(None, place), ", ")
        return joined([where, self.message], ": ") if where else self.message


class InputError(Exception):
    """The input cannot be used as it is. The text is meant for the person who supplied it."""

    def __init__(
        self,
        message: str,
        *,
        field: str | None = None,
        file: str | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        super().__init__(message)
        self.problems = [Problem(message, field, file, row, column)]

    @staticmethod
    def of(problems: Iterable[Problem]) -> "InputError":
        error = InputError("")
        error.problems = list(problems)
        return error

    def under(self, prefix: str) -> "InputError":
        """The same problems, placed inside the input at `prefix`."""
        return InputError.of(
            replace(problem, field=f"{prefix}.{problem.field}" if problem.field else prefix)
            for problem in self.problems
        )

    def __str__(self) -> str:
        return joined(self.problems, "\n")
