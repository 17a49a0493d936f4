"""An empty workbook to fill in, which reads back with no question. So its headers stay English in any language."""

import io

import xlsxwriter

from quantification.intake.limits import MAX_DBH_CM, MAX_HEIGHT_M
from quantification.intake.spec import Column, TableSpec
from quantification.intake.wording import quoted
from quantification.messages import joined, listed, say

_UNITS = {"diameter": " (cm)", "height": " (m)"}
_WHAT_TO_WRITE = {
    "species": say("The scientific name, such as Acer rubrum, or the genus alone."),
    "diameter": say("Up to {limit} cm. For inches, change (cm) in the header to (in).", limit=MAX_DBH_CM),
    "height": say("Up to {limit} m. For feet, change (m) in the header to (ft).", limit=MAX_HEIGHT_M),
    "latitude": say("Decimal degrees in WGS 84, negative in the south."),
    "longitude": say("Decimal degrees in WGS 84, negative in the west."),
    "date": say("A date, such as 2024-12-31."),
    "integer": say("A whole number."),
    "number": say("A number."),
}
# Text cells keep an id's leading zeros, and do not turn 1-2 into a date.
_FORMATS = {"text": "@", "date": "yyyy-mm-dd"}
_LAST_ROW = 2**20 - 1
_LONGEST_LIST = 255


def blank_workbook(spec: TableSpec) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
        table, guide = book.add_worksheet(str(say("Table"))), book.add_worksheet(str(say("Help")))
        table.freeze_panes(1, 0)
        guide.write(0, 0, str(say("{title}: how to fill in the sheet Table", title=spec.title)), bold)
        guide.write_row(2, 0, map(str, [say("Column header"), say("Needed"), say("What to write")]), bold)
        for index, width in enumerate((40, 22, 90)):
            guide.set_column(index, index, width, wrapped)
        for index, column in enumerate(spec.columns):
            header = column.label + _UNITS.get(column.kind, "")
            cells = book.add_format({"num_format": _FORMATS.get(column.kind, "General")})
            table.set_column(index, index, max(len(header) + 2, 14), cells)
            table.write(0, index, header, bold)
            if 0 < len(",".join(column.choices)) <= _LONGEST_LIST:
                table.data_validation(1, index, _LAST_ROW, index, {"validate": "list", "source": list(column.choices)})
            guide.write_row(3 + index, 0, [header, str(_needed(column, spec)), str(_advice(column))])
    return content.getvalue()


def _needed(column: Column, spec: TableSpec) -> str:
    if column.name in spec.one_of:
        return say("Give {columns}", columns=listed((quoted(spec.column(name).label) for name in spec.one_of), "or"))
    return say("Optional") if not column.required else say("Where known") if column.blank_ok else say("On every row")


def _advice(column: Column) -> str:
    sentences = [
        None if str(column.label) == column.label else joined([column.label, "."], ""),
        say("One of: {choices}.", choices=", ".join(column.choices))
        if column.choices
        else _WHAT_TO_WRITE.get(column.kind),
        None if column.minimum is None else say("At least {limit:,.10g}.", limit=column.minimum),
        None if column.maximum is None else say("At most {limit:,.10g}.", limit=column.maximum),
        say("Written once, it stands for the rows below.") if column.fill_down else None,
        column.help,
    ]
    return joined(filter(None, sentences))
