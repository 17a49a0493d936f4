"""A message is its English text, and remembers the template and values that it was made from."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from string import Formatter
from typing import Annotated, Any, Literal, Self

from pydantic import ValidatorFunctionWrapHandler, WrapValidator

from quantification.messages import voice


class Message(str):
    """Only `str()`, and so a page, gives the reader's language.

    Comparing, joining, f-strings, JSON and CSV all see English, so no result depends on who asked for it."""

    template: str
    values: Mapping[str, Any]
    # The template for any `count` but 1.
    plural: str
    context: str

    def __new__(cls, template: str, values: Mapping[str, Any], plural: str = "", context: str = "") -> Self:
        chosen = voice.ENGLISH.counted(template, plural, values["count"]) if plural else template
        message = super().__new__(cls, _fill(chosen, values, voice.ENGLISH))
        message.template, message.values, message.plural, message.context = template, values, plural, context
        return message

    def in_voice(self, speaker: voice.Voice) -> str:
        if self.plural:
            return _fill(speaker.counted(self.template, self.plural, self.values["count"]), self.values, speaker)
        return _fill(speaker.text(self.template, self.context), self.values, speaker)

    def __str__(self) -> str:
        return self.in_voice(voice.current())

    def __format__(self, spec: str) -> str:
        return format(str.__str__(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.values, self.plural, self.context)

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def _fill(template: str, values: Mapping[str, Any], speaker: voice.Voice) -> str:
    """A template with no values is taken as it stands, braces and all."""
    if not values:
        return template
    parts = []
    for literal, name, spec, _ in Formatter().parse(template):
        parts += [literal, "" if name is None else _written(values[name], spec or "", speaker)]
    return "".join(parts)


def _written(value: Any, spec: str, speaker: voice.Voice) -> str:
    if spec == "capital":
        text = _written(value, "", speaker)
        return text[:1].upper() + text[1:]
    if isinstance(value, Message):
        return str.__str__(value) if speaker is voice.ENGLISH else value.in_voice(speaker)
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return speaker.number(format(value, spec))
    if isinstance(value, date) and not spec:
        return speaker.day(value)
    return format(value, spec)


def _storables(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _storable(value) for name, value in values.items()}


def _storable(value: Any) -> Any:
    """Numbers and days stay what they are, to be written the reader's way. All else becomes text now."""
    if isinstance(value, Message):
        return value
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, datetime):
        return value.date()
    return value if value is None or type(value) in (bool, int, float, Decimal, date) else str(value)


def say(template: str, /, **values: Any) -> Message:
    """Placeholders are plain names, with a format if need be: `say("{area:,.2f} ha in {zone}", area=..., zone=...)`."""
    return Message(template, _storables(values))


def say_count(one: str, many: str, /, count: float, **values: Any) -> Message:
    """`say_count("{count:,} credit", "{count:,} credits", 3)`"""
    return Message(one, _storables({"count": count, **values}), plural=many)


def say_in(context: str, template: str, /, **values: Any) -> Message:
    """For words that English writes alike and other languages do not: `say_in("credits", "Held")`."""
    return Message(template, _storables(values), context=context)


def joined(parts: Iterable[Any], separator: str = " ") -> Message:
    """Like `separator.join`, which would keep only the English. Empty parts are left out."""
    values = {f"_{index}": part for index, part in enumerate(part for part in parts if part != "")}
    return say(separator.join(f"{{{name}}}" for name in values), **values)


def listed(items: Iterable[Any], word: Literal["and", "or"] = "and") -> Message:
    """Such as "a, b and c"."""
    *others, last = list(items) or [""]
    if not others:
        return joined([last])
    if word == "or":
        return say("{others} or {last}", others=joined(others, ", "), last=last)
    return say("{others} and {last}", others=joined(others, ", "), last=last)


def capitalised(text: str) -> Message:
    """With a capital first letter, in every language."""
    return Message("{text:capital}", {"text": text})


def message_of(error: BaseException) -> str:
    """Like `str(error)`, but a message that the error was raised with stays one."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], Message) else str(error)


def _keep_message(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    return value if isinstance(value, Message) else handler(value)


KEEP_MESSAGE = WrapValidator(_keep_message)
# For a pydantic field that may hold a message. A field of type `str` keeps only the English.
Prose = Annotated[str, KEEP_MESSAGE]
