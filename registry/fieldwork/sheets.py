"""A sample for the crew: a workbook that uploads as it is, and KML for a map."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from quantification.forestry import draws
from quantification.intake import columns as shared
from quantification.intake.headers import Header, rank
from quantification.intake.spec import Column
from quantification.intake.wording import plain
from quantification.messages import say
from registry.core.exports import new_workbook
from registry.fieldwork import readings, tables
from registry.fieldwork.models import Entry, Sample, Site

Entries = Mapping[UUID, list[Entry]]
_DESCRIPTION = Column("description", say("To help you find it"), "text")
# Text cells keep an id's leading zeros.
_FORMATS = {"text": "@", "date": "yyyy-mm-dd"}


def _name_column(sample: Sample) -> Column:
    return replace(_DESCRIPTION, name="row", label=say("Row")) if sample.is_recheck else tables.id_column(sample.spec)


def _columns(sample: Sample) -> list[Column]:
    dates = [column for column in sample.spec.columns if column.kind == "date" and sample.has_many_lines]
    described = [] if sample.is_spatial else [_DESCRIPTION]
    return [_name_column(sample), *dates, *readings.columns_of(sample), shared.LATITUDE, shared.LONGITUDE, *described]


def _rows(sample: Sample, sites: Sequence[Site], entries: Entries) -> Iterator[dict[str, Any]]:
    dates = [column.name for column in sample.spec.columns if column.kind == "date"]
    for site in sites:
        known = {_name_column(sample).name: site.name, "description": str(site.description)}
        known |= {axis: getattr(site, axis) for axis in tables.PLACE}
        if site.id not in entries:
            yield known
        for entry in entries.get(site.id, []):
            yield known | dict.fromkeys(dates, entry.visited_on) | readings.as_row(sample, entry.values)


def _header(column: Column) -> str:
    """In the reader's language, unless an upload would then not know the column."""
    unit = readings.table_unit(column)
    local, english = (f"{label} ({unit})" if unit else f"{label}" for label in (str(column.label), column.label))
    is_known = rank(Header(0, local, local), shared.header_spellings(column), measure=bool(unit)) is not None
    return local if is_known or column.name in ("description", "row") else english


def _choice_words(column: Column) -> dict[str, str]:
    """Likewise for each choice."""
    common = shared.shared_form(column)
    words = {}
    for choice, spellings in column.choices.items():
        local = str(readings.choice_label(choice)).lower()
        known = (*spellings, *(common.choices.get(choice, ()) if common else ()))
        words[choice] = local if plain(local) in map(plain, known) else choice
    return words


def workbook(sample: Sample, sites: Sequence[Site], entries: Entries) -> bytes:
    content, columns = io.BytesIO(), _columns(sample)
    rows = list(_rows(sample, sites, entries))
    words = {column.name: _choice_words(column) for column in columns}
    with new_workbook(content) as book:
        sheet, bold = book.add_worksheet(str(say("Sample"))), book.add_format({"bold": True})
        sheet.freeze_panes(1, 1)
        for index, column in enumerate(columns):
            header = _header(column)
            cells = book.add_format({"num_format": _FORMATS.get(column.kind, "General")})
            sheet.set_column(index, index, max(len(header) + 2, 14), cells)
            sheet.write(0, index, header, bold)
            if column.choices:
                source = list(words[column.name].values())
                sheet.data_validation(1, index, len(rows), index, {"validate": "list", "source": source})
        for number, row in enumerate(rows, start=1):
            for index, column in enumerate(columns):
                value: Any = row.get(column.name)
                value = words[column.name].get(value, value)
                # `write` would take "{=1}" for a formula.
                (sheet.write_string if value and isinstance(value, str) else sheet.write)(number, index, value)
    return content.getvalue()


def kml(sample: Sample) -> bytes:
    def degrees(value: float | None) -> float:
        return math.nan if value is None else value

    pins = (
        draws.Site(str(site.label), degrees(site.latitude), degrees(site.longitude), str(site.description))
        for site in sample.sites.all()
    )
    return draws.to_kml(pins, title=f"{sample.project.name}: {sample.title!s}")
