"""An empty workbook to fill in, which reads back with no question."""

import io

import xlsxwriter

from quantification.intake.limits import MAX_DBH_CM, MAX_HEIGHT_M
from quantification.intake.spec import Column, TableSpec

_UNITS = {"diameter": " (cm)", "height": " (m)"}
_WHAT_TO_WRITE = {
    "species": "The scientific name, such as Acer rubrum, or the genus alone.",
    "diameter": f"Up to {MAX_DBH_CM} cm. For inches, change (cm) in the header to (in).",
    "height": f"Up to {MAX_HEIGHT_M} m. For feet, change (m) in the header to (ft).",
    "latitude": "Decimal degrees in WGS 84, negative in the south.",
    "longitude": "Decimal degrees in WGS 84, negative in the west.",
    "date": "A date, such as 2024-12-31.",
    "integer": "A whole number.",
    "number": "A number.",
}
# Text cells keep an id's leading zeros, and do not turn 1-2 into a date.
_FORMATS = {"text": "@", "date": "yyyy-mm-dd"}
_LAST_ROW = 2**20 - 1
_LONGEST_LIST = 255


def blank_workbook(spec: TableSpec) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
        table, guide = book.add_worksheet("Table"), book.add_worksheet("Help")
        table.freeze_panes(1, 0)
        guide.write(0, 0, f"{spec.title}: how to fill in the sheet Table", bold)
        guide.write_row(2, 0, ["Column header", "Needed", "What to write"], bold)
        for index, width in enumerate((40, 22, 90)):
            guide.set_column(index, index, width, wrapped)
        for index, column in enumerate(spec.columns):
            header = column.label + _UNITS.get(column.kind, "")
            cells = book.add_format({"num_format": _FORMATS.get(column.kind, "General")})
            table.set_column(index, index, max(len(header) + 2, 14), cells)
            table.write(0, index, header, bold)
            if 0 < len(",".join(column.choices)) <= _LONGEST_LIST:
                table.data_validation(1, index, _LAST_ROW, index, {"validate": "list", "source": list(column.choices)})
            guide.write_row(3 + index, 0, [header, _needed(column, spec), _advice(column)])
    return content.getvalue()


def _needed(column: Column, spec: TableSpec) -> str:
    if column.name in spec.one_of:
        return f"Give {' or '.join(spec.column(name).label.lower() for name in spec.one_of)}"
    return "Optional" if not column.required else "Where known" if column.blank_ok else "On every row"


def _advice(column: Column) -> str:
    sentences = [
        f"One of: {', '.join(column.choices)}." if column.choices else _WHAT_TO_WRITE.get(column.kind),
        None if column.minimum is None else f"At least {column.minimum:,g}.",
        None if column.maximum is None else f"At most {column.maximum:,g}.",
        "Written once, it stands for the rows below." if column.fill_down else None,
        column.help,
    ]
    return " ".join(filter(None, sentences))
