"""Freezing what a sample is drawn from, and finding the drawn places in it."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from quantification.forestry import draws
from quantification.forestry.spatial import has_location
from quantification.intake.extract import ROW
from quantification.messages import joined
from registry.core import files
from registry.core.models import StoredFile
from registry.fieldwork import tables
from registry.fieldwork.models import Sample, Site
from registry.projects.models import Project
from registry.reporting.sources import load_extract


def boundary_of(project: Project, area: str) -> str | None:
    """The hash of one activity area's boundary or, for no name, of them all. None unless each has one."""
    areas = project.areas.filter(name=area) if area else project.areas.all()
    found = [sha256 or "" for sha256 in areas.values_list("geometry", flat=True)]
    if not found or not all(found):
        return None
    if len(found) == 1:
        return found[0]
    parts = b",".join(files.read(sha256) for sha256 in sorted(found))
    return files.store_bytes(b'{"type":"GeometryCollection","geometries":[%s]}' % parts).sha256


def freeze(sample: Sample) -> StoredFile:
    if sample.is_spatial:
        return sample.source
    key = _key(sample)
    ids = load_extract(sample.source_id).counted([key])[key].dropna().astype(str)
    return files.store_bytes(json.dumps(sorted(set(ids)), ensure_ascii=False).encode())


def draw(method: str, population: bytes, size: int, seed: str, grid_m: float | None) -> list[draws.Site]:
    """The whole method. It needs nothing but what a public record gives."""
    if method in (Sample.Method.SITE, Sample.Method.ROW):
        return [draws.Site(name, np.nan, np.nan) for name in draws.draw_sites(json.loads(population), size, seed)]
    boundary = shapely.from_geojson(population)
    if boundary.geom_type == "GeometryCollection":
        boundary = shapely.union_all(boundary.geoms)
    if method == Sample.Method.GRID:
        return draws.draw_grid(boundary, grid_m or 0, size, seed)
    return draws.draw_points(boundary, size, seed)


def sites_of(sample: Sample, size: int) -> list[Site]:
    """The first `size` sites, unsaved."""
    places = draw(sample.method, files.read(sample.population_id), size, sample.seed, sample.grid_m)
    if sample.is_spatial:
        details = {place.name: {"latitude": place.latitude, "longitude": place.longitude} for place in places}
    else:
        details = _details(sample, [place.name for place in places])
    return [
        Site(sample=sample, position=position, name=place.name, **details[place.name])
        for position, place in enumerate(places, start=1)
    ]


def _key(sample: Sample) -> str:
    return ROW if sample.is_recheck else tables.id_column(sample.spec).name


def _details(sample: Sample, names: list[str]) -> dict[str, dict[str, Any]]:
    """What helps a crew to find each site. A measurement is left out, so that a recheck is blind."""
    rows, key, identity = load_extract(sample.source_id).counted(), _key(sample), tables.id_column(sample.spec)
    if sample.is_recheck:
        rows = _with_places(sample, rows)
    labels = {"species": ""}
    if sample.is_recheck:
        labels = {column.name: column.label for column in sample.spec.columns if column.kind == "text"} | labels
        labels = {identity.name: labels.pop(identity.name)} | labels
    drawn = rows[rows[key].astype(str).isin(names)]
    # Where a site has several rows, the last is the tree that stands there now.
    return {str(row[key]): _detail(row, labels) for row in drawn.to_dict("records")}


def _detail(row: Mapping[Any, Any], labels: dict[str, str]) -> dict[str, Any]:
    words = [
        joined([label, str(row[name])]) for name, label in labels.items() if tables.plain(row.get(name)) is not None
    ]
    place = {axis: np.float64(row.get(axis, np.nan)) for axis in tables.PLACE}
    located = has_location(*map(np.asarray, place.values()))
    return {"description": joined(words, ", ")} | {axis: float(at) if located else None for axis, at in place.items()}


def _with_places(recheck: Sample, rows: pd.DataFrame) -> pd.DataFrame:
    """A plot's position may be on one of its rows only, and a table of sites may leave it to the planting list."""
    identity = tables.id_column(recheck.spec)
    if "latitude" not in rows:
        drawn = Site.objects.filter(sample__project=recheck.project, sample__slot=recheck.slot)
        drawn = drawn.filter(sample__method=Sample.Method.SITE, sample__round=recheck.round)
        known = {axis: dict(drawn.values_list("name", axis)) for axis in tables.PLACE}
        return rows.assign(**{axis: rows[identity.name].map(known[axis]).astype(float) for axis in tables.PLACE})
    if identity.fill_down:
        return rows.assign(**{axis: rows.groupby(identity.name)[axis].transform("first") for axis in tables.PLACE})
    return rows
