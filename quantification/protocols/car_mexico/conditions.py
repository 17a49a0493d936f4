"""Refuses inputs that the form would not have asked for, so that a case file cannot have one silently ignored."""

from collections.abc import Mapping
from typing import Any

from quantification.protocols.inputs import Ask, FieldError, InputModel


def refuse_unasked(model: InputModel, facts: Mapping[str, Any] | None = None) -> None:
    """`facts` holds what the `entry.` conditions read; without it, only conditions on siblings are tested."""
    known = {**dict(model), **(facts or {})}
    for name, info in type(model).model_fields.items():
        if getattr(model, name) == info.default:
            continue
        ask = next(item for item in info.metadata if isinstance(item, Ask))
        for condition, allowed in ask.when.items():
            if condition in known and known[condition] not in allowed:
                subject = condition.removeprefix("entry.")
                value = "not given" if known[condition] is None else str(known[condition]).lower()
                raise FieldError(name, f"This does not apply where {subject} is {value}. Leave it out.")
