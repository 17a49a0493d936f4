"""Where in a file the table is: its sheet, separator and header row."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from quantification.intake.columns import header_spellings
from quantification.intake.files.sheet import Sheet
from quantification.intake.headers import UNITS, Header, name_headers, rank
from quantification.intake.inquiry import Inquiry
from quantification.intake.limits import MAX_COLUMNS
from quantification.intake.spec import Column, TableSpec
from quantification.intake.wording import plain, quoted, short_list
from quantification.messages import say, say_in

_TITLE_ROWS = 60


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header_row: int
    # The header's row number, or one more where units or subheadings stand below it.
    rows_above: int
    headers: list[Header]

    def sample(self, header: Header) -> list[str]:
        """The column's values in the first rows, without blanks."""
        cells = (row[header.index] for row in self.sheet.head[self.rows_above :] if header.index < len(row))
        return [cell for cell in cells if cell]

    def written_headers(self) -> list[str]:
        """The header row as the file has it, without what the row below adds."""
        written = self.sheet.head[self.header_row - 1] if self.header_row else []
        return written + [""] * (len(self.headers) - len(written))


def rank_for(header: Header, column: Column) -> int | None:
    return rank(header, header_spellings(column), measure=column.kind in ("diameter", "height"))


def find_layout(sheets: list[Sheet], spec: TableSpec, inquiry: Inquiry) -> Layout:
    layouts = [_layout_of(sheet, spec, inquiry) for sheet in sheets]
    filled = [layout for layout in layouts if any(map(any, layout.sheet.head))]
    if not filled:
        raise inquiry.error(say("The file is empty."))
    if sheets[0].name is None:
        layout = max(filled, key=lambda each: (len(_fields(each.headers, spec, inquiry)), _regularity(each.sheet)))
    else:
        layout = _choose_sheet(filled, spec, inquiry)
    if len(layout.headers) > MAX_COLUMNS:
        raise inquiry.error(say("The table has more than {limit} columns, which is the limit.", limit=MAX_COLUMNS))
    given = inquiry.options.header_row
    if given not in (None, layout.header_row):
        rows = enumerate(layout.sheet.head[:_TITLE_ROWS], 1)
        choices = {
            str(number): say("Row {row}: {cells}", row=number, cells=quoted(", ".join(row)))
            for number, row in rows
            if any(row)
        }
        inquiry.ask(
            ["header_row"],
            say("Row {given} cannot hold the headers. Which row does?", given=given),
            choices | {"0": say_in("header row", "None")},
        )
    return layout


def _choose_sheet(layouts: list[Layout], spec: TableSpec, inquiry: Inquiry) -> Layout:
    wanted = inquiry.options.sheet
    names = {layout.sheet.name or "": layout for layout in layouts}
    if wanted in names:
        return names[wanted]
    visible = [layout for layout in layouts if not layout.sheet.hidden] or layouts
    fitting = [layout for layout in visible if _fits(layout, spec, inquiry)]
    named = [layout for layout in visible if len(_fields(layout.headers, spec, inquiry)) > 1]
    likely = sorted(fitting or named or visible, key=lambda layout: -len(_fields(layout.headers, spec, inquiry)))
    if wanted is not None:
        doubt = say("There is no sheet {wanted} with anything in it", wanted=quoted(wanted))
    else:
        doubt = (
            say("Several sheets could hold the table") if fitting or named else say("No sheet has the expected headers")
        )
    if wanted is not None or len(likely) > 1:
        order = dict.fromkeys([*(layout.sheet.name or "" for layout in likely), *names])
        text = say("{doubt}. Which one should be read: {sheets}?", doubt=doubt, sheets=short_list(map(quoted, order)))
        inquiry.ask(["sheet"], text, {name: name for name in order})
    return likely[0]


def _fits(layout: Layout, spec: TableSpec, inquiry: Inquiry) -> bool:
    """A sheet with trees but no species column still has to be asked about, or its trees would be passed over."""
    found = _fields(layout.headers, spec, inquiry)
    needed = {column.name for column in spec.columns if column.required and column.kind != "species"}
    has_rows = any(map(any, layout.sheet.head[layout.rows_above :]))
    return has_rows and bool(found) and needed <= found and (not spec.one_of or not found.isdisjoint(spec.one_of))


def _layout_of(sheet: Sheet, spec: TableSpec, inquiry: Inquiry) -> Layout:
    head, number = sheet.head, inquiry.options.header_row
    if number is None or not 0 <= number <= len(head):
        number = _header_row(head[:_TITLE_ROWS], spec, inquiry)
    if number == 0:
        return Layout(sheet, 0, 0, name_headers([""] * min(max(map(len, head), default=0), MAX_COLUMNS + 1)))
    texts = head[number - 1][: MAX_COLUMNS + 1]
    below = head[number] if number < len(head) else []
    if joint := _with_subheadings(texts, below):
        return Layout(sheet, number, number + 1, name_headers(joint))
    if not _is_row_of_units(below):
        return Layout(sheet, number, number, name_headers(texts))
    units = below + [""] * len(texts)
    merged = [
        f"{text} ({unit.strip('()[]')})" if unit.strip("-") else text for text, unit in zip(texts, units, strict=False)
    ]
    return Layout(sheet, number, number + 1, name_headers(merged))


def _header_row(rows: list[list[str]], spec: TableSpec, inquiry: Inquiry) -> int:
    """The first of the rows that name the most columns; failing that, the first that is about as full as any."""
    filled = [sum(map(bool, row)) for row in rows]
    scores = []
    for row, cells in zip(rows, filled, strict=True):
        headers = [Header(0, cell, cell) for cell in row[:MAX_COLUMNS] if cell.lower() != cell.upper()]
        found = _fields(headers, spec, inquiry)
        weight = sum(1 + spec.column(name).required for name in found)
        # One known word may be chance: a title, or a cell that says "Tree".
        scores.append((weight if len(found) > 1 else 0, 2 * cells > max(filled)))
    return scores.index(max(scores)) + 1 if scores else 0


def _fields(headers: list[Header], spec: TableSpec, inquiry: Inquiry) -> set[str]:
    return {
        column.name
        for column in spec.columns
        for header in headers
        if rank_for(header, column) is not None or inquiry.options.columns.get(column.name) == header.name
    }


def _with_subheadings(texts: list[str], below: list[str]) -> list[str] | None:
    """Field forms merge "Height" across "Trunk" and "Total", or "DBH" across 1, 2 and 3, and the other headers down."""
    cells = list(zip_longest(texts, below[: MAX_COLUMNS + 1], fillvalue=""))
    groups: list[tuple[str, list[str]]] = []
    for text, part in cells:
        if text or not groups:
            groups.append((text, []))
        groups[-1][1].append(part)
    spans = [parts for text, parts in groups if text and len(parts) > 1 and all(parts[:2])]
    single = [parts[0] for text, parts in groups if text and parts not in spans]
    if not spans or all(single) or any(part and not _is_row_of_units([part]) for part in single):
        return None
    if not all(not part or part == str(at) or part[0].isalpha() for parts in spans for at, part in enumerate(parts, 1)):
        return None
    return [
        f"{text} {part}".strip() if part or not at else "" for text, parts in groups for at, part in enumerate(parts)
    ]


def _is_row_of_units(row: list[str]) -> bool:
    cells = [plain(re.sub(r"[()\[\].]", "", cell)).strip() for cell in row if cell]
    return bool(cells) and all(cell in UNITS or cell in ("%", "°", "deg", "degrees", "-") for cell in cells)


def _regularity(sheet: Sheet) -> tuple[int, int]:
    """How many of the first rows split into the same number of cells, and that number."""
    widths = Counter(len(row) for row in sheet.head if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
