"""Small files for the reader's tests."""

import io
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from quantification.intake.columns import TREES
from quantification.intake.options import NeedsAnswer, ReadOptions
from quantification.intake.reader import read_table


def save(folder, content):
    """With no extension, as uploads are stored."""
    path = folder / "upload"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, spec=TREES, **options):
    reading = read_table(save(folder, content), spec, ReadOptions(**options), name="trees.csv")
    summary = reading.summary
    assert summary.rows == summary.counted + sum(summary.set_aside.values()) == reading.extract.table.num_rows
    assert summary.rows - summary.counted == reading.set_aside_rows.num_rows
    return reading


def questions(folder, content, spec=TREES, **options):
    """Key → question, for a file that cannot be read without answers."""
    with pytest.raises(NeedsAnswer) as raised:
        read(folder, content, spec, **options)
    return {tuple(question.key): question for question in raised.value.questions}


def column(reading, name):
    return reading.extract.table[name].to_pylist()


def offered(question):
    return [choice.value for choice in question.choices]


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, int | float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        if not value:
            return "<table:table-cell/>"
        return f'<table:table-cell office:value-type="string"><text:p>{escape(str(value))}</text:p></table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Trees">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()
