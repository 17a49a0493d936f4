"""The words that a signer saw. A translation may be corrected later, so they are kept as plain text."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils import translation


def as_seen(text: str, language: str = "") -> tuple[str, str]:
    """The words and their language, which is English where the text has no translation."""
    language = language or translation.get_language()
    with translation.override(language):
        words = str(text)
    return words, settings.LANGUAGE_CODE if words == text else language


def language_name(code: str) -> str:
    return dict(settings.LANGUAGES).get(code, code)


class _PageLanguageInput(forms.HiddenInput):
    def format_value(self, value: Any) -> str:
        return translation.get_language()


def page_language_field() -> forms.ChoiceField:
    """The language in which the form was shown. Its reader may choose another, in a second tab, before sending it."""
    return forms.ChoiceField(choices=settings.LANGUAGES, required=False, widget=_PageLanguageInput)
