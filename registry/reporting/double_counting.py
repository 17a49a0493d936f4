"""Finding land and trees that two projects claim. Only accepted projects' land and submitted trees take part.

Nothing here writes. Candidates come from indexed boxes and cells, and two files are compared only once."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.forestry.overlap import near_pairs, overlap_hectares
from quantification.forestry.spatial import SPOT_DEGREES, as_degrees
from quantification.intake.extract import ROW, SET_ASIDE
from quantification.intake.parquet import open_parquet
from registry.core import files
from registry.projects.models import ActivityArea, Project
from registry.reporting import land
from registry.reporting.models import Comparison, Footprint, Overlap, Period, Run, Upload
from registry.reporting.selectors import submitted_uploads

CLAIMING = (*Period.UNDER_REVIEW, Period.Status.APPROVED)
ID_COLUMNS = ("tree_id", "site_id", "tree")
Kind = Overlap.Kind


@dataclass(frozen=True, order=True)
class Claim:
    """A project's boundary or extract, by its hash."""

    project_id: UUID
    file_id: str


@dataclass(frozen=True, order=True)
class Pair:
    kind: str
    first: Claim
    second: Claim

    @staticmethod
    def of(kind: str, one: Claim, other: Claim) -> "Pair":
        return Pair(kind, *sorted([one, other]))

    @property
    def key(self) -> str:
        return hashlib.sha256(f"{self.kind} {_spelt(self.first)} {_spelt(self.second)}".encode()).hexdigest()


@dataclass(frozen=True)
class Shared:
    """An overlap as just measured, and the rows of both sides where it is one of trees."""

    overlap: Overlap
    rows: pa.Table | None = None


def _spelt(claim: Claim) -> str:
    return f"{claim.project_id} {claim.file_id}"


def pairs_of_project(project: Project) -> list[Pair]:
    claimed = submitted_uploads(*CLAIMING).filter(run__period__project=project).values("upload")
    return _pairs(project, list(Upload.objects.filter(id__in=claimed)))


def pairs_of_run(run: Run) -> list[Pair]:
    """A report with no located trees of its own, such as a later milestone, rests on the last ones approved."""
    project = run.period.project
    located = Footprint.objects.filter(upload__period__project=project).values("upload")
    uploads = list(run.uploads.filter(id__in=located))
    if not uploads:
        earlier = submitted_uploads(Period.Status.APPROVED).filter(
            upload__in=located, run__standing_revision__lte=run.standing_revision
        )
        links = earlier.select_related("upload").order_by("run__standing_revision")
        uploads = list({link.upload.slot: link.upload for link in links}.values())
    return _pairs(project, uploads)


def _pairs(project: Project, uploads: list[Upload]) -> list[Pair]:
    return sorted({*_land_pairs(project), *(pair for upload in uploads for pair in _tree_pairs(project, upload))})


def _land_pairs(project: Project) -> Iterator[Pair]:
    for extent in land.extents_of(project):
        for other in land.areas_near(extent).filter(project__number__isnull=False):
            yield Pair.of(Kind.LAND, _land_claim(extent.area), _land_claim(other))


def _land_claim(area: ActivityArea) -> Claim:
    return Claim(area.project_id, area.geometry_id or "")


def _tree_pairs(project: Project, upload: Upload) -> Iterator[Pair]:
    nearby = Footprint.objects.filter(cell__in=Footprint.objects.filter(upload=upload).values("cell")).values("upload")
    others = submitted_uploads(*CLAIMING).filter(upload__in=nearby).exclude(run__period__project=project)
    for other in others.values_list("run__period__project", "upload__extract"):
        yield Pair.of(Kind.TREES, Claim(project.id, upload.extract_id or ""), Claim(*other))


def compared(pairs: list[Pair]) -> dict[str, Comparison]:
    found = Comparison.objects.select_related("overlap__first__operator", "overlap__second__operator")
    return found.in_bulk([pair.key for pair in pairs])


def recorded(run: Run) -> list[Comparison]:
    """The comparisons on record that found an overlap with the run: one for each overlap."""
    found = sorted(compared(pairs_of_run(run)).values(), key=lambda comparison: comparison.created_at)
    return list({comparison.overlap_id: comparison for comparison in found if comparison.overlap_id}.values())


def compare(pair: Pair) -> Shared | None:
    overlap = Overlap(kind=pair.kind, first_id=pair.first.project_id, second_id=pair.second.project_id)
    if pair.kind == Kind.LAND:
        shapes = [land.load_geometry(claim.file_id) for claim in (pair.first, pair.second)]
        overlap.key, overlap.hectares = pair.key, overlap_hectares(*shapes)
        return Shared(overlap) if overlap.hectares else None
    first, second = _trees(pair.first.file_id), _trees(pair.second.file_id)
    *indices, metres = near_pairs(first["latitude"], first["longitude"], second["latitude"], second["longitude"])
    if not len(metres):
        return None
    overlap.first_trees, overlap.second_trees = (len(np.unique(each)) for each in indices)
    digest = hashlib.sha256(f"{overlap.first_id} {overlap.second_id}".encode())
    columns = {"metres": metres.round(2)}
    for side, trees, chosen in zip(Overlap.SIDES, (first, second), indices, strict=True):
        digest.update(_positions(trees.take(np.unique(chosen))))
        columns |= {f"{side}_{name}": trees[name].take(chosen) for name in trees.column_names}
    # The key depends on the trees' places alone, so a ruling holds for the same trees in next year's files.
    overlap.key = digest.hexdigest()
    return Shared(overlap, pa.table(columns))


def _trees(extract: str) -> pa.Table:
    with files.local_path(extract) as path, open_parquet(path) as file:
        ids = [name for name in ID_COLUMNS if name in file.schema_arrow.names][:1]
        table = file.read([ROW, *ids, "latitude", "longitude", SET_ASIDE])
    named = table[ids[0]] if ids else pa.nulls(len(table), pa.string())
    trees = pa.table({"row": table[ROW], "id": named, "latitude": table["latitude"], "longitude": table["longitude"]})
    return trees.filter(pc.is_null(table[SET_ASIDE]))


def _positions(trees: pa.Table) -> bytes:
    lat, lon = (np.rint(as_degrees(trees[axis]) / SPOT_DEGREES).astype("<i8") for axis in ("latitude", "longitude"))
    return f"{len(lat)}:".encode() + np.sort(lat * 2**32 + lon).tobytes()
