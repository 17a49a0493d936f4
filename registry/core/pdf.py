"""PDF documents, built from plain text. Nothing given here is read as markup, so users' text stays text.

Messages are written in the language that is active while the document is built."""

import io
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import segno
from django.conf import settings
from django.http import FileResponse
from django.utils.translation import get_language
from reportlab.graphics.shapes import Drawing, Rect
from reportlab.lib.colors import HexColor, black
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Frame, LongTable, PageTemplate, Paragraph, Spacer

from quantification.messages import joined, say
from registry.core.files import attachment

# A cell is a text, or a text and the smaller lines under it.
Cell = str | tuple[str, ...]

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
INK, MUTED, LINE, FOREST = (HexColor(code) for code in ("#1d2a24", "#55635c", "#c9d1c9", "#14382a"))
MARGIN = 18 * mm
WIDTH = A4[0] - 2 * MARGIN
FOOTER_SIZE = 7.5
# A cell's, left and right together, with a point to spare.
PADDING = 13
QR_SIDE = 32 * mm

_BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9.5, leading=13.5, textColor=INK, spaceAfter=6)
_NOTE = ParagraphStyle("note", _BODY, fontSize=8.5, leading=12, textColor=MUTED)
_TITLE = ParagraphStyle("title", _BODY, fontName=BOLD, fontSize=19, leading=24, textColor=FOREST, spaceAfter=4)
_SUBTITLE = ParagraphStyle("subtitle", _BODY, fontSize=11.5, leading=16, textColor=MUTED, spaceAfter=10)
_HEADING = ParagraphStyle("heading", _TITLE, fontSize=12.5, leading=16, spaceBefore=12)
_SUBHEADING = ParagraphStyle("subheading", _BODY, fontName=BOLD, spaceBefore=7, spaceAfter=3)
_CELL = ParagraphStyle("cell", _BODY, fontSize=8.5, leading=11.5, spaceAfter=0)
_LABEL = ParagraphStyle("label", _CELL, textColor=MUTED)
_HEADER = ParagraphStyle("header", _LABEL, fontName=BOLD, fontSize=7.5, leading=10)
_GRID = [
    ("FONTNAME", (0, 0), (-1, -1), REGULAR),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LINEBELOW", (0, 0), (-1, -1), 0.4, LINE),
    ("LEFTPADDING", (0, 0), (0, -1), 0),
    ("RIGHTPADDING", (-1, 0), (-1, -1), 0),
]


@cache
def _glyphs() -> frozenset[int]:
    """Registers the fonts, and returns the characters that both can draw."""
    fonts = [TTFont(name, Path(__file__).parent / "fonts" / f"{name}.ttf") for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset.intersection(*(frozenset(font.face.charToGlyph) for font in fonts))


def _printable(text: str) -> str:
    """A character that the font lacks is given by its code, since an empty box would lose it."""
    glyphs = _glyphs()
    letters = unicodedata.normalize("NFC", str(text))
    return "".join(c if ord(c) in glyphs or c.isspace() else f"[U+{ord(c):04X}]" for c in letters)


def _markup(text: str) -> str:
    return "<br/>".join(escape(line) for line in _printable(text).splitlines())


def _cell(cell: Cell, style: ParagraphStyle, *, right: bool = False) -> Paragraph:
    first, *details = (cell,) if isinstance(cell, str) else cell
    small = (f'<font size="7.5" color="{MUTED.hexval()}">{_markup(line)}</font>' for line in details if line)
    style = ParagraphStyle("right", style, alignment=TA_RIGHT) if right else style
    return Paragraph("<br/>".join([_markup(first), *small]), style)


def _share_width(widths: Sequence[float], least: dict[int, float]) -> list[float]:
    """Points for each column. One that needs more than its share, so that no number breaks, takes it from the rest."""
    fixed: dict[int, float] = {}
    while True:
        free = sum(width for index, width in enumerate(widths) if index not in fixed)
        points = [
            fixed.get(index) or (WIDTH - sum(fixed.values())) * width / free for index, width in enumerate(widths)
        ]
        short = {index: needed for index, needed in least.items() if points[index] < needed}
        if not short or sum((fixed | short).values()) > WIDTH - 3 * PADDING * (len(widths) - len(fixed | short)):
            return points
        fixed |= short


class _Table(LongTable):
    def split(self, width: float, height: float) -> Any:
        """Only a very tall row is cut. Cutting one repeats the header above it, even in the middle of a page."""
        self.splitInRow = int(height > A4[1] / 2)
        return super().split(width, height)


class Pdf:
    """An A4 document. Add its parts in order, then `render` it or answer with its `download`."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._name = " ".join(str(joined([title, subtitle], ": ")).split())
        self._parts: list[Any] = [Paragraph(_markup(title), _TITLE), Paragraph(_markup(subtitle), _SUBTITLE)]

    def heading(self, text: str, *, minor: bool = False) -> None:
        # Keeping a heading with a long table would push both to a new page, so it asks for a little room instead.
        room = CondPageBreak((28 if minor else 40) * mm)
        self._parts += [room, Paragraph(_markup(text), _SUBHEADING if minor else _HEADING)]

    def paragraph(self, text: str, *, muted: bool = False) -> None:
        self._parts.append(Paragraph(_markup(text), _NOTE if muted else _BODY))

    def facts(self, pairs: Iterable[tuple[str, Cell]]) -> None:
        """Labels, each with its value beside it."""
        self._grid(
            [[_cell(label, _LABEL), _cell(value, _CELL)] for label, value in pairs],
            _share_width((2, 3), {}),
            header=False,
        )

    def table(
        self,
        columns: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        *,
        widths: Sequence[float] = (),
        numbers: Collection[int] = (),
    ) -> None:
        """`widths` are relative, and the columns in `numbers` align right. The header repeats on each page."""
        cells = [[_cell(column, _HEADER, right=index in numbers) for index, column in enumerate(columns)]]
        cells += [[_cell(cell, _CELL, right=index in numbers) for index, cell in enumerate(row)] for row in rows]
        unbroken = {index: max(row[index].minWidth() for row in cells) + PADDING for index in numbers}
        self._grid(cells, _share_width(widths or [1] * len(columns), unbroken), header=True)

    def qr_code(self, address: str, caption: str = "") -> None:
        """The code, with its caption and its address in words beside it."""
        modules = list(segno.make(address, error="m", micro=False).matrix_iter(border=4))
        side, drawing = QR_SIDE / len(modules), Drawing(QR_SIDE, QR_SIDE)
        for y, row in enumerate(reversed(modules)):
            for x in (x for x, dark in enumerate(row) if dark):
                drawing.add(Rect(x * side, y * side, side, side, fillColor=black, strokeColor=black, strokeWidth=0.1))
        row = [drawing, _cell((caption, address), _CELL)]
        style = [_GRID[0], ("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
        self._parts.append(LongTable([row], [QR_SIDE + 3 * mm, WIDTH - QR_SIDE - 3 * mm], style=style))

    def render(self) -> bytes:
        """The same parts give the same bytes."""
        file = io.BytesIO()
        frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
        BaseDocTemplate(
            file,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPage=self._draw_frame)],
            title=self._name,
            author=settings.REGISTRY_NAME,
            lang=get_language(),
            initialFontName=REGULAR,
            invariant=True,
        ).build(self._parts)
        return file.getvalue()

    def download(self, name: str) -> FileResponse:
        return attachment(self.render(), name)

    def _grid(self, cells: list[list[Paragraph]], points: Sequence[float], *, header: bool) -> None:
        if cells:
            table = _Table(cells, points, style=_GRID, repeatRows=int(header))
            self._parts += [table, Spacer(0, 6)]

    def _draw_frame(self, canvas: Any, document: Any) -> None:
        name = _printable(self._name)[:200]
        while pdfmetrics.stringWidth(name, REGULAR, FOOTER_SIZE) > WIDTH - 20 * mm:
            name = name[:-2] + "…"
        top, bottom = A4[1] - MARGIN + 6 * mm, MARGIN - 8 * mm
        canvas.saveState()
        canvas.setFont(REGULAR, FOOTER_SIZE)
        canvas.setFillColor(MUTED)
        canvas.drawString(MARGIN, top, _printable(settings.REGISTRY_NAME))
        if settings.DEMO:
            canvas.drawRightString(MARGIN + WIDTH, top, str(say("Demo: made-up trees and credits")))
        canvas.drawString(MARGIN, bottom, name)
        canvas.drawRightString(MARGIN + WIDTH, bottom, str(say("Page {number}", number=document.page)))
        canvas.restoreState()
