"""A project's land: its activity areas' boundaries, and whose land they touch."""

import shapely
from django.db.models import QuerySet
from shapely.geometry.base import BaseGeometry

from quantification.forestry.overlap import overlap_hectares
from registry.core import files
from registry.projects.models import ActivityArea, Project, ProposedBoundary
from registry.reporting.models import Extent


def load_geometry(sha256: str) -> BaseGeometry:
    return shapely.from_geojson(files.read(sha256))


def union_of(geometries: list[str]) -> BaseGeometry | None:
    shapes = [load_geometry(sha256) for sha256 in geometries]
    return shapely.union_all(shapes) if len(shapes) > 1 else next(iter(shapes), None)


def geometries_of(project: Project) -> list[str]:
    return [area.geometry_id for area in project.areas.all() if area.geometry_id]


def note_extent(area: ActivityArea) -> None:
    Extent.objects.filter(area=area).delete()
    if area.geometry_id:
        _extent(area, load_geometry(area.geometry_id)).save()


def _extent(area: ActivityArea, shape: BaseGeometry) -> Extent:
    west, south, east, north = shape.bounds
    return Extent(area=area, west=west, south=south, east=east, north=north)


def areas_near(extent: Extent) -> QuerySet[ActivityArea]:
    """Other projects' areas whose box meets this one. No boundary is opened."""
    return ActivityArea.objects.filter(
        extent__west__lte=extent.east,
        extent__east__gte=extent.west,
        extent__south__lte=extent.north,
        extent__north__gte=extent.south,
    ).exclude(project=extent.area.project_id)


def extents_of(project: Project) -> QuerySet[Extent]:
    return Extent.objects.filter(area__project=project).select_related("area")


def overlapping_land(project: Project, among: QuerySet[Project]) -> dict[Project, float]:
    """Those of `among` whose boundaries overlap the project's, with the hectares shared. Slivers do not count."""
    near = {
        area.project
        for extent in extents_of(project)
        for area in areas_near(extent).filter(project__in=among).select_related("project")
    }
    own = union_of(geometries_of(project)) if near else None
    return _shared_with(own, near)


def overlapping_proposal(proposal: ProposedBoundary) -> dict[Project, float]:
    """The accepted projects whose land a boundary would overlap, were it approved."""
    shape = load_geometry(proposal.geometry_id or "")
    near = areas_near(_extent(proposal.area, shape)).filter(project__number__isnull=False)
    return _shared_with(shape, {area.project for area in near.select_related("project")})


def _shared_with(shape: BaseGeometry | None, others: set[Project]) -> dict[Project, float]:
    shared = {other: overlap_hectares(shape, union_of(geometries_of(other))) for other in others}
    return {other: hectares for other, hectares in shared.items() if hectares}
