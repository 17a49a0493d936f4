"""Reading an upload: a glance at its first rows, which never waits behind a large file, and then all of it."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import pyarrow.compute as pc

from quantification.errors import InputError
from quantification.forestry.overlap import footprint
from quantification.intake.extract import SET_ASIDE, Extract
from quantification.intake.options import NeedsAnswer, Question, ReadOptions
from quantification.intake.reader import Preview, Reading, preview, read_table
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.messages.storing import dump
from registry.core import files, jobs
from registry.projects.services.access import lock_project
from registry.reporting.memory import Answer, Memory, with_answers
from registry.reporting.models import Footprint, Upload
from registry.reporting.services import runs
from registry.reporting.services.remembering import remember
from registry.reporting.slots import find_slot, has_places, holds_trees
from registry.reporting.sources import release_memory
from registry.reporting.tables import store_table, store_written

# The rest of the progress bar is for storing the extract.
READING_SHARE = 0.9
# Over a million km² of cells that each hold a tree.
MOST_CELLS = 100_000
_RESULTS = ["questions", "problems", "summary", "extract", "set_aside", "remembered"]


class _Reader:
    """Reads with the user's answers, and with those that the organisation gave before."""

    def __init__(self, upload: Upload, path: Path) -> None:
        self.upload, self.path = upload, path
        self.spec = find_slot(upload.period, upload.slot).spec
        self.given = ReadOptions.model_validate(upload.options)
        self.memory = Memory(upload.organisation_id, self.spec)
        self.headers: list[str] = []
        self.applied: list[Answer] = []

    @property
    def options(self) -> ReadOptions:
        return with_answers(self.given, self.applied)

    def _preview(self, options: ReadOptions) -> Preview:
        return preview(self.path, self.spec, options, name=self.upload.name)

    def glance(self) -> Preview:
        try:
            seen = self._preview(self.given)
        except InputError:
            # The answers may be what is wrong, and the rows are needed to correct them.
            return self._preview(ReadOptions())
        if columns := self.memory.columns(seen.headers, self.given):
            self.applied = columns
            seen = self._preview(self.options)
        settled = [answer.key for answer in self.memory.meanings(seen.headers, seen.questions)]
        seen.questions = [asked for asked in seen.questions if asked.key not in settled]
        self.memory.propose(seen.questions)
        return seen

    def read(self, progress: Callable[[float], None]) -> Reading:
        if self.memory or self.upload.options:
            self.headers = self.upload.preview["headers"] if self.upload.preview else self._preview(self.given).headers
            self.applied = self.memory.columns(self.headers, self.given)
        while True:
            try:
                reading = read_table(self.path, self.spec, self.options, name=self.upload.name, progress=progress)
            except NeedsAnswer as doubt:
                if not self._recall(doubt.questions):
                    raise
            else:
                if not self._recall(reading.summary.unsettled):
                    return reading
                del reading

    def _recall(self, questions: list[Question]) -> bool:
        """Only what the file raises is answered from memory, so the user can be told exactly what was."""
        new = [answer for answer in self.memory.meanings(self.headers, questions) if answer not in self.applied]
        self.applied += new
        if not new:
            self.memory.propose(questions)
        return bool(new)


def glance(attempt: jobs.Attempt, upload_id: str) -> None:
    upload = Upload.objects.select_related("period__project").get(id=upload_id)
    try:
        with files.local_path(upload.file_id) as path:
            upload.preview = dump(_Reader(upload, path).glance())
    except InputError:
        return  # It is no table at all, as the full reading will say.
    with attempt.finishing():
        upload.save(update_fields=["preview"])


def read(attempt: jobs.Attempt, upload_id: str) -> None:
    upload = Upload.objects.select_related("period__project").get(id=upload_id)
    reader, cells = None, []
    try:
        with files.local_path(upload.file_id) as path:
            reader = _Reader(upload, path)
            reading = reader.read(lambda done: attempt.progress(done * READING_SHARE))
        release_memory()
        cells = _cells(reading.extract, reader.spec, upload.name)
    except NeedsAnswer as doubt:
        upload.questions = [dump(question) for question in doubt.questions]
    except InputError as error:
        upload.problems = [asdict(problem) for problem in error.problems]
    else:
        upload.summary = dump(reading.summary)
        upload.extract = store_written(reading.extract.write)
        upload.set_aside = store_table(reading.set_aside_rows)
        del reading
    release_memory()
    upload.remembered = [answer.model_dump() for answer in reader.applied] if reader else []
    with attempt.finishing():
        period = lock_project(upload.period.project_id).periods.get(id=upload.period_id)
        upload.save(update_fields=_RESULTS)
        if reader and upload.extract_id:
            Footprint.objects.bulk_create([Footprint(upload=upload, cell=cell) for cell in cells])
            remember(upload, reader.spec, reader.headers)
            # An inventory is one whole snapshot, so the new one replaces the old.
            period.uploads.filter(slot=upload.slot).exclude(id=upload.id).update(is_discarded=True)
            if period.is_editable:
                runs.restart(period)


def _cells(extract: Extract, spec: TableSpec, name: str) -> list[int]:
    if not (has_places(spec) and holds_trees(spec)):
        return []
    places = extract.table.select(["latitude", "longitude"]).filter(pc.is_null(extract.table[SET_ASIDE]))
    cells = footprint(places["latitude"], places["longitude"])
    if len(cells) > MOST_CELLS:
        message = say("The trees are scattered over a continent. Check the columns of latitude and longitude.")
        raise InputError(message, file=name)
    return cells
