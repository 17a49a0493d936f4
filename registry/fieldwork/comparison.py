"""The verifier's remeasurements beside the operator's figures."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from quantification.forestry.reconcile import MEASURING_ERROR_CM, MEASURING_ERROR_SHARE
from quantification.intake.extract import ROW
from quantification.intake.spec import Column
from registry.fieldwork import readings, tables
from registry.fieldwork.models import Sample, Site
from registry.fieldwork.selectors import standing_entries
from registry.reporting.sources import load_extract

HEIGHT_ERROR_M = 1.0
HEIGHT_ERROR_SHARE = 0.1
_TOLERANCES = {"diameter": (MEASURING_ERROR_CM, MEASURING_ERROR_SHARE), "height": (HEIGHT_ERROR_M, HEIGHT_ERROR_SHARE)}


@dataclass(frozen=True)
class Pair:
    site: Site
    column: Column
    reported: Any
    remeasured: Any

    @property
    def unit(self) -> str:
        return readings.table_unit(self.column)

    @property
    def agrees(self) -> bool:
        if self.column.kind not in _TOLERANCES:
            return self.reported == self.remeasured
        least, share = _TOLERANCES[self.column.kind]
        return round(abs(self.reported - self.remeasured), 6) <= max(least, share * self.reported)


@dataclass(frozen=True)
class Summary:
    label: str
    unit: str
    compared: int
    differing: int
    # Reported less remeasured, for numbers. A lean to one side shows here even if every pair agrees.
    mean_excess: float | None


def pairs_of(recheck: Sample) -> list[Pair]:
    """Each value that both sides gave, in the order of the draw."""
    entries = standing_entries(recheck)
    sites = [site for site in recheck.sites.all() if site.id in entries]
    if not sites:
        return []
    columns = readings.columns_of(recheck)
    table = load_extract(recheck.source_id).counted([ROW, *(column.name for column in columns)])
    drawn = table[table[ROW].isin([int(site.name) for site in sites])]
    rows = {str(row[ROW]): row for row in drawn.to_dict("records")}
    pairs = []
    for site in sites:
        again = readings.as_row(recheck, entries[site.id][0].values)
        pairs += [Pair(site, column, _reported(rows[site.name], column), again[column.name]) for column in columns]
    return [pair for pair in pairs if pair.reported is not None and pair.remeasured is not None]


def _reported(row: Mapping[Any, Any], column: Column) -> Any:
    value = tables.plain(row[column.name])
    # A row without a status is counted as a live tree, which each table lists first.
    return next(iter(column.choices)) if value is None and column.name == "status" else value


def summarise(pairs: list[Pair]) -> list[Summary]:
    summaries = []
    for name in dict.fromkeys(pair.column.name for pair in pairs):
        own = [pair for pair in pairs if pair.column.name == name]
        column = own[0].column
        excess = None if column.choices else statistics.fmean(pair.reported - pair.remeasured for pair in own)
        summaries.append(Summary(column.label, own[0].unit, len(own), sum(not pair.agrees for pair in own), excess))
    return summaries
