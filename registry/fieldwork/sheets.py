"""A sample for the crew: a workbook that uploads as it is, and KML for a map."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from quantification.forestry import draws
from quantification.intake import columns as shared
from quantification.intake.spec import Column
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
        known = {_name_column(sample).name: site.name, "description": site.description}
        known |= {axis: getattr(site, axis) for axis in tables.PLACE}
        if site.id not in entries:
            yield known
        for entry in entries.get(site.id, []):
            yield known | dict.fromkeys(dates, entry.visited_on) | readings.as_row(sample, entry.values)


def workbook(sample: Sample, sites: Sequence[Site], entries: Entries) -> bytes:
    content, columns = io.BytesIO(), _columns(sample)
    rows = list(_rows(sample, sites, entries))
    with new_workbook(content) as book:
        sheet, bold = book.add_worksheet(say("Sample")), book.add_format({"bold": True})
        sheet.freeze_panes(1, 1)
        for index, column in enumerate(columns):
            header = f"{column.label} ({unit})" if (unit := readings.table_unit(column)) else column.label
            cells = book.add_format({"num_format": _FORMATS.get(column.kind, "General")})
            sheet.set_column(index, index, max(len(header) + 2, 14), cells)
            sheet.write(0, index, header, bold)
            if column.choices:
                sheet.data_validation(1, index, len(rows), index, {"validate": "list", "source": list(column.choices)})
        for number, row in enumerate(rows, start=1):
            for index, column in enumerate(columns):
                value = row.get(column.name)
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
