"""Keeps a language's catalogue in step with the source. It needs Babel, one of the development tools."""

import io
import re
from pathlib import Path

from babel.messages import Catalog, Message, mofile, pofile

_PLACEHOLDER = re.compile(r"\{\w+(?::[^{}]*)?\}|%\(\w+\)s|</?[a-z]+[^<>]*>")


def po_file(root: Path, language: str) -> Path:
    return root / "locale" / language / "LC_MESSAGES" / "django.po"


def read(path: Path, language: str) -> Catalog:
    if not path.exists():
        return Catalog(locale=language, project="Tallywood", fuzzy=False)
    with path.open("rb") as file:
        return pofile.read_po(file, locale=language)


def update(catalogue: Catalog, source: Catalog) -> None:
    """What the source no longer says is kept as obsolete, since stored traces and events may still say it."""
    obsolete = dict(catalogue.obsolete)
    catalogue.update(source, no_fuzzy_matching=True, update_creation_date=False)
    for key, old in obsolete.items():
        if message := catalogue.get(old.id, old.context):
            message.string = old.string
        else:
            catalogue.obsolete[key] = old
    for message in catalogue:
        message.flags &= {"fuzzy"}


def compiled(catalogue: Catalog) -> bytes:
    everything = Catalog(locale=catalogue.locale, fuzzy=False)
    everything.mime_headers = catalogue.mime_headers
    for message in [*catalogue, *catalogue.obsolete.values()]:
        if message.id:
            everything[message.id] = message
    output = io.BytesIO()
    mofile.write_mo(output, everything)
    return output.getvalue()


def write(catalogue: Catalog, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=120, include_lineno=False)
    path.with_suffix(".mo").write_bytes(compiled(read(path, str(catalogue.locale))))


def fault(message: Message) -> str:
    """Why a translation cannot be used. A wrong placeholder would drop a figure, or change its rounding."""
    english, translated = (
        [forms] if isinstance(forms, str) else list(forms or [""]) for forms in (message.id, message.string)
    )
    if message.fuzzy or not all(translated):
        return "is not translated"
    for index, form in enumerate(translated):
        original = english[min(index, len(english) - 1)]
        if set(_PLACEHOLDER.findall(form)) != set(_PLACEHOLDER.findall(original)):
            return "has other placeholders or tags than its English"
        if "%%" in original and "%" in re.sub(r"%%|%\(\w+\)s", "", form):
            return "must write % as %%"
    return ""


def faults(catalogue: Catalog) -> list[str]:
    return [f"{message.id!r} {why}" for message in catalogue if message.id and (why := fault(message))]
