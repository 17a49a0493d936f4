"""How a protocol declares its inputs. Case files, forms and API schemas all come from these models.

A field is `Annotated[type, Ask(...)]`. Its type is a str, int, float, bool, date, Literal or TableRef; another
InputModel; a list of models or of numbers; or a dict from text (or a Literal) to a number or a model. Any of them may
be `| None`. There are no other unions: use a `method` Literal and `when`. Tables belong to periods, outside lists.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    ValidationError,
    model_validator,
)

from quantification.errors import InputError, Problem
from quantification.intake.options import ReadOptions
from quantification.intake.spec import TableSpec
from quantification.messages import listed, say
from quantification.validation import explain

# Far above any real quantity, and far below where sums overflow or whole credits stop being exact.
LARGEST = 10**12
# The unit of a Share. Forms then take "80%" as well as 0.8.
SHARE = say("share")


def _plausible(day: date) -> date:
    if not 1900 <= day.year <= 2999:
        raise ValueError(say("The year must be between 1900 and 2999."))
    return day


def _from_text(given: Any) -> Any:
    """Under a model with a "before" validator, pydantic's strict mode would no longer read a JSON date."""
    if isinstance(given, str):
        with suppress(ValueError):
            return date.fromisoformat(given)
        raise ValueError(say("This must be a date, written as year-month-day."))
    return given


Day = Annotated[date, BeforeValidator(_from_text), AfterValidator(_plausible)]
Share = Annotated[float, Field(ge=0, le=1)]
Percent = Annotated[float, Field(ge=0, le=100)]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
Count = Annotated[int, Field(ge=0, le=LARGEST)]
Name = Annotated[str, Field(min_length=1, max_length=100)]
Text = Annotated[str, Field(min_length=1, max_length=4000)]
M = TypeVar("M", bound=BaseModel)
# `project`, `period`, `state` or `entry` → the values that conditions read there.
Scopes = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, eq=False)
class Ask:
    """How to ask a person for a field."""

    label: str
    unit: str = ""
    clause: str = ""
    help: str = ""
    # The words for each value of a Literal, or for each key of a dict.
    labels: Mapping[Any, str] = field(default_factory=dict)
    # Ask only while each named field has one of the listed values. A name is a sibling's, or starts with `project.`,
    # `period.`, `state.` (a field or property), or `entry.` for the facts of the enclosing entry (Protocol.entries).
    when: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    # For a Literal: values that are offered only under conditions on the project, the state or the entry.
    offered: Mapping[Any, Mapping[str, tuple[Any, ...]]] = field(default_factory=dict)
    # Starts a titled part of the form.
    section: str = ""
    # What one row of a list, or one key of a dict, is called.
    item: str = ""
    long_text: bool = False
    table: TableSpec | None = None

    def unmet(self, siblings: Mapping[str, Any] | None, scopes: Scopes) -> tuple[str, Any] | None:
        """The first condition that fails, and the value that fails it. Those on values not given are not tested."""
        for name, wanted in self.when.items():
            scope, _, key = name.rpartition(".")
            values = scopes.get(scope) if scope else siblings
            if values is not None and (value := values.get(key)) not in wanted:
                return name, value
        return None

    def objection(self, name: str, value: Any) -> str:
        allowed = listed(map(_written, self.when[name]), "or")
        return say(
            "Leave this out: it applies only where {name} is {allowed}, and here that is {value}.",
            name=name,
            allowed=say("{text} ({remark})", text=allowed, remark=self.clause) if self.clause else allowed,
            value=_written(value),
        )

    def __get_pydantic_json_schema__(self, core_schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        described = {"title": self.label, "description": self.help, "x-unit": self.unit, "x-clause": self.clause}
        return {**handler(core_schema), **{key: text for key, text in described.items() if text}}


def _written(value: object) -> str:
    return say("not given") if value is None else f'"{value}"' if isinstance(value, str) else str(value).lower()


class InputModel(BaseModel):
    """A field that is given where its `when` does not hold is refused, so that nothing is silently ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="after")
    def _has_only_what_applies(self) -> Self:
        self.refuse_unasked(dict(self), {})
        return self

    def refuse_unasked(self, siblings: Mapping[str, Any], scopes: Scopes) -> None:
        for name, info in type(self).model_fields.items():
            for ask in info.metadata:
                is_given = isinstance(ask, Ask) and getattr(self, name) != info.get_default(call_default_factory=True)
                if is_given and (unmet := ask.unmet(siblings, scopes)):
                    raise FieldError(name, ask.objection(*unmet))


class TableRef(ReadOptions):
    """A table's file: its name alone, or `{file = ..., dbh_unit = ...}` where the file leaves something unsaid."""

    file: str

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value


class PeriodInputs(InputModel):
    """The base of every period. These say what the ledger did since the last period; the registry fills them."""

    credits_reinstated: Annotated[
        Count, Ask(say("Credits counted as lost before, which a dispute showed to stand"))
    ] = 0
    credits_disallowed: Annotated[Count, Ask(say("Credits of the last period that the verifier disallowed"))] = 0
    credits_cancelled: Annotated[Count, Ask(say("Credits that staff cancelled since the last period"))] = 0
    credits_compensated: Annotated[Count, Ask(say("Credits retired for a loss that no period had reported"))] = 0
    first_issued_on: Annotated[Day | None, Ask(say("Day on which the project's first credits were issued"))] = None


LEDGER_INPUTS = tuple(PeriodInputs.model_fields)


def parse(model: type[M], data: Any) -> M:
    """Validate strictly, so that `true` is no number and "1,234" is no guess. Errors name their fields."""
    try:
        return model.model_validate_json(json.dumps(data, default=str), strict=True)
    except ValidationError as error:
        raise InputError.of(map(_problem, error.errors())) from None


def _problem(detail: Any) -> Problem:
    path = [str(part) for part in detail["loc"] if part != "[key]"]
    if isinstance(cause := detail.get("ctx", {}).get("error"), FieldError):
        path.append(cause.field)
    return Problem(explain(detail), field=".".join(path) or None)


class FieldError(ValueError):
    """Raised by a model's validator to blame one of its fields."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field
