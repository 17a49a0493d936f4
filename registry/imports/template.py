"""The blank workbook: a sheet for each table, and two that explain the columns and each protocol's keys."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.http import FileResponse

from quantification.messages import joined, say, say_in
from quantification.protocols import all_protocols
from quantification.protocols.shapes import Shape, shapes_of
from registry.core import files
from registry.core.exports import new_workbook
from registry.imports.keys import keys_of
from registry.imports.reading import HELP_SHEETS
from registry.imports.sheets import FACTS, SHEETS, STATE

FORMS = {
    "boolean": say("yes or no"),
    "date": say("YYYY-MM-DD"),
    "integer": say("a whole number"),
    "number": say("a number"),
    "text": say("text"),
}
ABOUT_COLUMNS = [say("Sheet"), say("Column"), say("Required"), say_in("of a value", "Form"), say("Meaning")]
ABOUT_KEYS = [say("Protocol"), say("Sheet"), say("Key"), say_in("of a value", "Form"), say("Meaning")]


def download() -> FileResponse:
    content = io.BytesIO()
    with new_workbook(content) as workbook:
        for spec in SHEETS:
            sheet = _add_sheet(
                workbook, spec.title, [column.label for column in spec.columns], [], [22] * len(spec.columns)
            )
            for index, column in enumerate(spec.columns):
                if column.choices:
                    sheet.data_validation(
                        1, index, 100_000, index, {"validate": "list", "source": list(column.choices)}
                    )
        columns, keys = HELP_SHEETS
        _add_sheet(workbook, columns, ABOUT_COLUMNS, _columns(), [16, 22, 12, 42, 70])
        _add_sheet(workbook, keys, ABOUT_KEYS, _keys(), [20, 8, 42, 42, 90])
    content.seek(0)
    return files.attachment(content, "import-template.xlsx")


def _add_sheet(
    workbook: Any, name: str, header: Sequence[str], rows: Iterable[Sequence[str]], widths: list[int]
) -> Any:
    sheet = workbook.add_worksheet(name)
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    sheet.freeze_panes(1, 0)
    sheet.write_row(0, 0, map(str, header), workbook.add_format({"bold": True}))
    for number, row in enumerate(rows, 1):
        sheet.write_row(number, 0, map(str, row))
    return sheet


def _columns() -> Iterator[list[str]]:
    for spec in SHEETS:
        for column in spec.columns:
            form = ", ".join(column.choices) or FORMS[column.kind]
            yield [spec.title, column.label, say("yes") if column.required else "", form, column.help]


def _keys() -> Iterator[list[str]]:
    for protocol in all_protocols():
        facts: Any = protocol.project_model
        for key, shape in keys_of(shapes_of(facts)):
            ask = shape.ask
            label = say("{label} ({unit})", label=ask.label, unit=ask.unit) if ask.unit else ask.label
            yield [protocol.id, FACTS.title, key, _form(shape), joined([label, ask.help], ". ")]
        for key, meaning in protocol.resumption.keys.items() if protocol.resumption else ():
            yield [protocol.id, STATE.title, key, "", meaning]


def _form(shape: Shape) -> str:
    choices = ", ".join(map(str, shape.choices))
    if shape.kind == "values":
        return say("{form}; several with semicolons", form=_form(shape.children[0]))
    if shape.kind == "pairs":
        names = say("NAME is one of {choices}", choices=choices) if choices else ""
        return joined([_form(shape.children[0]), names], "; ")
    return choices or FORMS[shape.kind]
