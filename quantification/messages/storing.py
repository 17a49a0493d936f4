"""Messages in stored JSON, so that what was written in English today can be read in any language later."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from quantification.messages.message import Message

# Tags are the first key of an object. Other objects that start with one are wrapped, so no data can pass for a message.
_MESSAGE, _DAY, _DECIMAL, _FLOAT, _WRAPPED = _TAGS = "$say", "$day", "$decimal", "$float", "$object"


def tagged(data: Any) -> Any:
    """Plain JSON data, in which each message is an object. Give `untag` to `json.loads` as its `object_hook`."""
    if isinstance(data, Message):
        parts = {"with": [[name, _tagged_value(value)] for name, value in data.values.items()]}
        parts |= {"plural": data.plural, "context": data.context}  # type: ignore[dict-item]
        return {_MESSAGE: data.template, **{name: part for name, part in parts.items() if part}}
    if isinstance(data, dict):
        if next(iter(data), None) in _TAGS or any(isinstance(key, Message) for key in data):
            return {_WRAPPED: [[tagged(key), tagged(value)] for key, value in data.items()]}
        return {key: tagged(value) for key, value in data.items()}
    return [tagged(item) for item in data] if isinstance(data, list | tuple) else data


def _tagged_value(value: Any) -> Any:
    if isinstance(value, date):
        return {_DAY: value.isoformat()}
    if isinstance(value, Decimal):
        return {_DECIMAL: str(value)}
    # JSON has no infinity, and a message may quote one that it refuses.
    return {_FLOAT: repr(value)} if isinstance(value, float) and value - value != 0 else tagged(value)


_READERS: dict[str | None, Callable[[Any], Any]] = {
    _DAY: date.fromisoformat,
    _DECIMAL: Decimal,
    _FLOAT: float,
    _WRAPPED: dict,
}


def untag(found: dict[str, Any]) -> Any:
    tag = next(iter(found), None)
    if tag == _MESSAGE:
        return Message(found[tag], dict(found.get("with", ())), found.get("plural", ""), found.get("context", ""))
    return _READERS[tag](found[tag]) if tag and tag in _READERS else found


def with_leaves(data: Any, convert: Callable[[Any], Any]) -> Any:
    if isinstance(data, dict):
        return {key: with_leaves(value, convert) for key, value in data.items()}
    return [with_leaves(item, convert) for item in data] if isinstance(data, list | tuple) else convert(data)


def translated(data: Any) -> Any:
    """The same data, with each message in the reader's language."""
    return with_leaves(data, lambda leaf: str(leaf) if isinstance(leaf, Message) else leaf)


def dump(model: BaseModel, **options: Any) -> Any:
    """Like `model_dump(mode="json")`, which would keep only the English of each message."""
    return with_leaves(
        model.model_dump(**options), lambda leaf: leaf if isinstance(leaf, Message) else to_jsonable_python(leaf)
    )
