"""Numbers as people type them. No language takes a thousands separator.

Where the language has a decimal comma, a point does as well. Its readers differ on what "1,234" and "1.234" mean, so
both are refused, and a form shows that number as "1,2340"."""

import math
import re
from typing import Any

from django import forms
from django.utils.formats import get_format

from quantification.messages import message_of, say

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def has_decimal_comma() -> bool:
    return get_format("DECIMAL_SEPARATOR") == ","


def read_number(text: str) -> float:
    """Raises ValueError, with a message for the person who typed it."""
    pointed = text
    if has_decimal_comma():
        pointed = text.replace(",", ".")
        if _COULD_BE_THOUSANDS.fullmatch(text):
            message = say(
                '"{text}" can be read in two ways. Write {thousands} if you mean thousands, or {decimals} if you mean '
                "decimals.",
                text=text,
                thousands=pointed.replace(".", ""),
                decimals=pointed.replace(".", ",") + "0",
            )
            raise ValueError(message)
    if _NUMBER.fullmatch(pointed) and math.isfinite(number := float(pointed)):
        return number
    if has_decimal_comma():
        raise ValueError(
            say('"{text}" is not a number. Use a comma for decimals and no thousands separator.', text=text)
        )
    raise ValueError(say('"{text}" is not a number. Use a point for decimals and no thousands separator.', text=text))


def read_whole_number(text: str) -> int:
    if not (number := read_number(text)).is_integer():
        raise ValueError(say('"{text}" is not a whole number.', text=text))
    return int(number)


def write_number(number: float) -> str:
    """Text that `read_number` turns into the very same number."""
    text = str(int(number)) if number == int(number) else repr(number)
    if not has_decimal_comma():
        return text
    return text.replace(".", ",") + ("0" if _COULD_BE_THOUSANDS.fullmatch(text) else "")


class NumberField(forms.FloatField):
    """Typed as text: a browser's number field drops what it cannot read, such as the comma of "1,5", without a word."""

    def __init__(self, *, whole: bool = False, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"inputmode": "decimal"}), **options)
        self._read = read_whole_number if whole else read_number

    def prepare_value(self, value: Any) -> Any:
        return write_number(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        try:
            return self._read(value.strip()) if value.strip() else None
        except ValueError as error:
            raise forms.ValidationError(message_of(error), code="invalid") from None
