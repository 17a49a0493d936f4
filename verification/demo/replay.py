"""Takes a case file through the registry, step by step, as its people would."""

import json
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile

from quantification.cases import load_case
from quantification.intake.boundaries import read_boundary
from quantification.protocols.inputs import PeriodInputs, TableRef
from quantification.protocols.shapes import tables_in
from registry.core import jobs
from registry.core.models import Job
from registry.projects.models import Project
from registry.projects.services import application, areas
from registry.reporting.models import Period, Standing
from registry.reporting.services import periods, uploads
from verification.demo import fieldwork
from verification.demo.cast import Cast
from verification.demo.steps import MADE_UP, Steps

Status = Period.Status


def finish_jobs(period: Period) -> None:
    """Work off the period's jobs here, or wait for the worker that took one first."""
    active = Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
    while own := list(active.filter(id__in=period.uploads.values("job").union(period.runs.values("job")))):
        for job in own:
            jobs.run(job.id)
        time.sleep(0.02)


@dataclass
class Replay:
    """Each step starts from what is stored, so an interrupted replay goes on where it stopped."""

    cast: Cast
    path: Path

    def __post_init__(self) -> None:
        self.case = load_case(self.path)
        heading = self.path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("#")
        self.name, self.country, self.description = (part.strip() for part in heading.split("|"))

    def run(self, *, last_status: str = Status.APPROVED) -> Project:
        """All periods are approved but the last, which stops at `last_status`."""
        project = self.accepted_project()
        for inputs in self.case.periods:
            goal = last_status if inputs is self.case.periods[-1] else Status.APPROVED
            Steps(self.cast).advance(self.prepared_period(project, inputs), goal)
        return project

    def _forget_day_of_issuance(self, project: Project) -> None:
        """Years of history are replayed in one day, so yearly releases count from the case's own dates."""
        standing = Standing.of(project)
        if standing.ledger_inputs.pop("first_issued_on", None):
            standing.save(update_fields=["ledger_inputs"])

    def accepted_project(self) -> Project:
        operator = self.cast.operator
        project = operator.require_admin().projects.filter(name=self.name).first() or application.create_project(
            operator,
            protocol=self.case.protocol.id,
            name=self.name,
            description=self.description if "made up" in self.description.lower() else f"{self.description} {MADE_UP}",
            country=self.country,
            facts=self.case.project.model_dump(mode="json", exclude_unset=True),
        )
        self._add_areas(project, project.facts)
        return Steps(self.cast).accept(project)

    def _add_areas(self, project: Project, inputs: dict[str, Any]) -> None:
        for name, boundary in boundaries_for(self.path, inputs).items():
            if not project.areas.filter(name=name).exists():
                file = SimpleUploadedFile(f"{name}.geojson", boundary)
                areas.add_area(
                    self.cast.operator, project, name=name, declared_hectares=hectares_in(boundary), boundary=file
                )

    def prepared_period(self, project: Project, parsed: PeriodInputs) -> Period:
        self._forget_day_of_issuance(project)
        inputs, tables = split_tables(parsed)
        self._add_areas(project, inputs)
        label = self.case.protocol.name_period(self.case.project, parsed).label
        period = project.periods.filter(label=label).first() or periods.open_period(self.cast.operator, project, inputs)
        fieldwork.draw_samples(self.cast, period)
        for slot, table in tables.items():
            if not period.uploads.filter(slot=slot).exists():
                options = table.model_dump(exclude={"file"})
                file = _file(self.path.parent / table.file)
                uploads.add_upload(self.cast.operator, period, slot=slot, file=file, options=options)
        finish_jobs(period)
        return project.periods.get(id=period.id)


def boundaries_for(case: Path, inputs: dict[str, Any]) -> dict[str, bytes]:
    """Activity area → its GeoJSON. Where a case has several, each joins when the inputs first name it."""
    drawn = json.loads(case.with_suffix(".geojson").read_bytes())
    features = drawn.get("features", [drawn])
    if len(features) == 1:
        return {"Project area": json.dumps(features[0]).encode()}
    by_name = {feature["properties"]["name"]: json.dumps(feature).encode() for feature in features}
    return {name: boundary for name, boundary in by_name.items() if json.dumps(name) in json.dumps(inputs)}


def hectares_in(boundary: bytes) -> float:
    with NamedTemporaryFile(suffix=".geojson") as file:
        file.write(boundary)
        file.flush()
        return round(read_boundary(Path(file.name)).hectares, 2)


def split_tables(parsed: PeriodInputs) -> tuple[dict[str, Any], dict[str, TableRef]]:
    """A case's period as the registry takes it: inputs, and a file for each slot."""
    inputs, tables = parsed.model_dump(mode="json", exclude_unset=True), {}
    for slot in tables_in(parsed):
        *parents, name = slot.split(".")
        holder = inputs
        for parent in parents:
            holder = holder[parent]
        tables[slot] = TableRef.model_validate(holder.pop(name))
    return inputs, tables


def _file(path: Path) -> SimpleUploadedFile:
    return SimpleUploadedFile(path.name, path.read_bytes())
