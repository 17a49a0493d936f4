"""Boundaries from KML, KMZ, GeoJSON and zipped shapefiles. Importing this loads no geometry library."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quantification.errors import InputError
from quantification.intake.boundaries.formats import is_boundary

if TYPE_CHECKING:
    from shapely import MultiPolygon

__all__ = ["Boundary", "is_boundary", "read_boundary"]


@dataclass(frozen=True)
class Boundary:
    """The union of a file's polygons, valid and in WGS 84. `notes` tell what was repaired, merged or left out."""

    geometry: "MultiPolygon"
    hectares: float
    notes: list[str]

    def geojson(self) -> dict[str, Any]:
        """A GeoJSON geometry, which `shapely.geometry.shape` turns back into `geometry` exactly."""
        from quantification.intake.boundaries.geodesy import to_geojson

        return to_geojson(self.geometry)


def read_boundary(path: Path, *, name: str | None = None) -> Boundary:
    """The format is told by content. `name` is what errors call the file."""
    from quantification.intake.boundaries import files, geodesy, repair

    name = name or path.name
    try:
        drawing = files.read_drawing(path, name)
        geometry = repair.merge(drawing)
    except InputError as error:
        raise InputError(error.problems[0].message, file=name) from None
    return Boundary(geometry, geodesy.hectares(geometry), drawing.notes)
