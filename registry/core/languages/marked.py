"""Finds the text that the source marks for translation."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from django.utils.translation import templatize

SOURCES = {"quantification": "*.py", "registry": "*.py", "verification": "*.py", "templates": "*.*"}
# Function → (whether a context comes first, how many forms follow).
_MARKERS = {
    **dict.fromkeys(("say", "gettext", "_"), (False, 1)),
    **dict.fromkeys(("say_count", "ngettext"), (False, 2)),
    **dict.fromkeys(("say_in", "pgettext"), (True, 1)),
    "npgettext": (True, 2),
}
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_TEMPLATE_CALL = re.compile(rf"\b(?:n?p?gettext|_)\({_STRING}(?:, {_STRING})*(?:, count)?\)")
# (the text, or its singular and plural; its context)
Marked = tuple[str | tuple[str, ...], str | None]


def in_file(path: Path) -> Iterator[Marked]:
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        source = "\n".join(_TEMPLATE_CALL.findall(templatize(source, origin=str(path))))
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and call.func.id in _MARKERS:
            has_context, forms = _MARKERS[call.func.id]
            texts = [str(each.value) for each in call.args[: has_context + forms] if isinstance(each, ast.Constant)]
            if len(texts) == has_context + forms:
                yield texts[-1] if forms == 1 else tuple(texts[-2:]), texts[0] if has_context else None


def in_source(root: Path) -> Catalog:
    found = Catalog()
    for folder, pattern in SOURCES.items():
        for path in sorted((root / folder).rglob(pattern)):
            for text, context in in_file(path):
                found.add(text, locations=[(path.relative_to(root).as_posix(), 0)], context=context)
    return found
