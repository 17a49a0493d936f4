"""Taking over a project that an earlier registry credited. A state that is short of a figure, or at odds with the
credits issued, would credit the same tonnes again, so each protocol completes and checks it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from quantification import rounding
from quantification.credits import CreditHistory
from quantification.errors import Problem
from quantification.messages import say


@dataclass
class Past:
    """The credits of an earlier registry, and what is wrong with the state that was given for them."""

    credits: CreditHistory
    last_vintage: int | None
    problems: list[Problem] = field(default_factory=list)

    def object(self, key: str, message: str) -> None:
        self.problems.append(Problem(message, field=key))

    def has(self, given: BaseModel, *keys: str, under: str = "") -> bool:
        """A default is no answer here, since a forgotten stock would be read as 0."""
        missing = [key for key in keys if key not in given.model_fields_set or getattr(given, key) is None]
        for key in missing:
            self.object(under + key, say("This is required of a project that has reported before."))
        return not missing

    def earned(self, given: BaseModel, key: str, under: str = "") -> float:
        """The running total that the credits came from. It need be given only to keep its fraction."""
        claimed, total = self.credits.claimed, stated_or(given, key, self.credits.claimed)
        if rounding.floor(total) != claimed:
            message = say(
                "This is {total:,.12g}, but the serial ranges and disallowed credits come to {claimed:,}.",
                total=total,
                claimed=claimed,
            )
            self.object(under + key, message)
        return float(total)

    def covers(self, key: str, year: int) -> None:
        if self.last_vintage and self.last_vintage > year:
            message = say(
                "Credits of vintage {year} were issued, which is later than this allows.", year=self.last_vintage
            )
            self.object(key, message)


def stated_or(given: BaseModel, key: str, otherwise: Any) -> Any:
    return getattr(given, key) if key in given.model_fields_set else otherwise


@dataclass(frozen=True)
class Resumption:
    # (project, state as given, past) → the whole state. It tells `past` of each problem.
    complete: Callable[[Any, Any, Past], Any]
    # The keys of the state that matter to a person who fills it in, with their meaning.
    keys: Mapping[str, str]
    # Whether a state is past the point that made forward-looking credits ordinary.
    has_converted: Callable[[Any], bool] = lambda state: False
