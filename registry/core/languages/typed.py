"""Numbers as people type them: with a decimal point or comma, and never with a thousands separator.

`<input type="number">` will not do, since a browser in another language may drop the comma and send 125 for 12,5."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import get_format

from quantification.errors import InputError
from quantification.messages import say

_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)")
_LIKE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def _is_ambiguous(text: str) -> bool:
    """ "1,234" always is, and so is "1.234" to someone who writes a decimal comma."""
    found = _LIKE_THOUSANDS.fullmatch(text)
    return found is not None and "," in (found[1], get_format("DECIMAL_SEPARATOR"))


def read_typed(text: str) -> str:
    """The same number with a decimal point."""
    text = text.strip()
    if not _NUMBER.fullmatch(text):
        raise InputError(say("Write a number in digits, with no unit and no thousands separator."))
    if _is_ambiguous(text):
        message = say(
            '"{text}" can be read in two ways. Write {whole} or, if those are decimals, {decimal}.',
            text=text,
            whole=re.sub("[.,]", "", text),
            decimal=f"{text}0",
        )
        raise InputError(message)
    return text.replace(",", ".")


def as_typed(number: float) -> str:
    """Every digit, the reader's way, in a form that `read_typed` takes back in any language."""
    text = f"{Decimal(repr(number)):f}".removesuffix(".0").replace(".", get_format("DECIMAL_SEPARATOR"))
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text


class _Typed(forms.Field):
    keypad: str

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"inputmode": self.keypad, "autocomplete": "off"}), **options)

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(read_typed(value) if value and value.strip() else None)
        except InputError as error:
            raise forms.ValidationError(str(error), code="invalid") from None


class TypedFloatField(_Typed, forms.FloatField):
    keypad = "decimal"


class TypedIntegerField(_Typed, forms.IntegerField):
    keypad = "numeric"
