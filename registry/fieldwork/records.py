"""A draw's public record, and repeating the draw from it."""

import hashlib
from typing import Literal

from pydantic import BaseModel, Field
from shapely.errors import GEOSException

from registry.fieldwork import populations
from registry.fieldwork.models import Sample


class Place(BaseModel):
    name: str
    # Given where the draw itself chose them.
    latitude: float | None = None
    longitude: float | None = None


class DrawRecord(BaseModel):
    method: Literal["site", "point", "grid", "row"]
    grid_m: float | None
    seed: str
    seed_sha256: str
    source_sha256: str
    population_sha256: str
    places: list[Place] = Field(min_length=1)


def record_of(sample: Sample) -> DrawRecord:
    shown = ("name", "latitude", "longitude") if sample.is_spatial else ("name",)
    return DrawRecord.model_validate(
        {name: getattr(sample, name) for name in ("method", "grid_m", "seed", "seed_sha256")}
        | {"source_sha256": sample.source_id, "population_sha256": sample.population_id}
        | {"places": list(sample.sites.values(*shown))}
    )


def faults(record: DrawRecord, population: bytes) -> list[str]:
    if hashlib.sha256(population).hexdigest() != record.population_sha256:
        return ["The population file is not the one that the record names."]
    found = []
    if hashlib.sha256(record.seed.encode()).hexdigest() != record.seed_sha256:
        found.append("The seed does not have the hash that was recorded at the draw.")
    try:
        drawn = populations.draw(record.method, population, len(record.places), record.seed, record.grid_m)
    except (ValueError, TypeError, GEOSException):
        return [*found, "The population file does not suit the record's method."]
    spatial = record.method in (Sample.Method.POINT, Sample.Method.GRID)
    again = [
        Place(name=p.name, latitude=p.latitude, longitude=p.longitude) if spatial else Place(name=p.name) for p in drawn
    ]
    if again != record.places:
        found.append("The seed gives other places than the record lists.")
    return found
