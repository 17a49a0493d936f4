"""A document as plain data, from which its page, its PDF and its JSON are all made.

Its words and figures are messages, so a frozen report can be read in any language."""

from quantification.messages import Prose, say
from quantification.records import Record
from registry.core.pdf import Pdf

# A text, or a text and the smaller lines under it.
Cell = Prose | tuple[Prose, ...]


class ReportTable(Record):
    title: Prose = ""
    columns: list[Prose]
    rows: list[list[Cell]]
    # Relative widths, and the positions of the columns that hold numbers.
    widths: list[float] = []
    numbers: list[int] = []


class ReportPart(Record):
    title: Prose
    text: list[Prose] = []
    facts: list[tuple[Prose, Cell]] = []
    tables: list[ReportTable] = []


class Report(Record):
    title: Prose
    subject: Prose
    parts: list[ReportPart]

    def as_pdf(self, address: str) -> Pdf:
        """`address` is where a reader finds the report in the registry."""
        pdf = Pdf(self.title, self.subject)
        for part in self.parts:
            pdf.heading(part.title)
            for paragraph in part.text:
                pdf.paragraph(paragraph)
            pdf.facts(part.facts)
            for table in part.tables:
                if table.title:
                    pdf.heading(table.title, minor=True)
                pdf.table(table.columns, table.rows, widths=table.widths, numbers=table.numbers)
        pdf.qr_code(address, say("This report in the registry"))
        return pdf
