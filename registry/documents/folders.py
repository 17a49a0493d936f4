"""What the protocol asks of a project or of one period, beside what has been supplied."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from quantification.errors import InputError
from quantification.protocols.declarations import Document
from quantification.protocols.inputs import parse
from registry.documents.models import Filing, Version
from registry.projects.models import Project
from registry.reporting.models import Period, Standing


def all_versions() -> QuerySet[Version]:
    related = ("handling", "file", "period", "supplied_by", "organisation")
    return Version.objects.select_related(*related).order_by("created_at", "key")


@dataclass(frozen=True)
class Item:
    """One line of a folder. `version` is what answers it now, if anything does."""

    asked: Document
    version: Version | None
    is_required: bool = False
    due: date | None = None

    @property
    def is_missing(self) -> bool:
        return self.is_required and self.version is None

    @staticmethod
    def of(version: Version) -> "Item":
        return Item(Document(version.key, version.title, version.clause, version.attestation), version)


@dataclass(frozen=True)
class Folder:
    project: Project
    period: Period | None = None

    @staticmethod
    def of(owner: Project | Period) -> "Folder":
        return Folder(owner) if isinstance(owner, Project) else Folder(owner.project, owner)

    @property
    def owner(self) -> Project | Period:
        return self.period or self.project

    def get_absolute_url(self) -> str:
        return reverse("period-documents" if self.period else "project-documents", args=[self.owner.id])

    @property
    def is_draft(self) -> bool:
        return self.owner.is_editable

    @property
    def is_open(self) -> bool:
        """Whether documents can be supplied now."""
        if self.period:
            return self.is_draft and self.project.status == Project.Status.ACCEPTED
        return self.is_draft or self.project.status in Project.RUNNING

    def versions(self) -> QuerySet[Version]:
        return all_versions().filter(project=self.project, period=self.period)

    def current(self) -> dict[str, Version]:
        """The last version of each document, less those removed and the signatures that have lapsed."""
        versions = self.versions().annotate(was_filed=Exists(Filing.objects.filter(version=OuterRef("id"))))
        last = {version.key: version for version in versions.order_by("number", "created_at")}
        return {
            key: version
            for key, version in last.items()
            if not (version.handling.is_removed or self._has_lapsed(version, was_filed=version.was_filed))
        }

    def _has_lapsed(self, version: Version, *, was_filed: bool) -> bool:
        """A signature vouches for one submission, by those who make it."""
        by_another = version.organisation_id not in (self.project.operator_id, self.project.designee_id)
        return bool(version.attestation) and self.is_draft and (was_filed or by_another)

    def items(self) -> list[Item]:
        """What the protocol requires, then what falls due later, then the extra documents."""
        current, required = self.current(), self._required()
        handed_in_early = self._handed_in_early()
        items = []
        for asked in required:
            version = current.pop(asked.key, None) or handed_in_early.get(asked.key)
            answers = version is not None and (version.attestation == asked.attestation or not self.is_draft)
            items.append(Item(asked, version if answers else None, is_required=True))
        items += [Item(asked, current.pop(asked.key, None), due=due) for asked, due in self._falling_due()]
        return items + [Item.of(version) for version in current.values() if not version.attestation]

    def _required(self) -> list[Document]:
        project, protocol = self.project, self.project.protocol
        if self.period is None:
            return list(protocol.application_documents(project.parsed_facts))
        # The run knows the uploads too, on which some documents depend.
        if run := self.period.working_run if self.is_draft else self.period.submitted_run:
            with suppress(InputError):
                return list(protocol.period_documents(*run.step_arguments))
        inputs = parse(protocol.period_model, self.period.inputs)
        return list(protocol.period_documents(project.parsed_facts, inputs, Standing.of(project).state))

    def _falling_due(self) -> list[tuple[Document, date]]:
        project = self.project
        if self.period or project.accepted_at is None or project.has_ended:
            return []
        deadlines = project.protocol.deadlines(
            project.parsed_facts, Standing.of(project).state, project.accepted_at.date()
        )
        return [(Document(due.key, due.title, due.clause), due.due) for due in deadlines if due.kind == "document"]

    def _handed_in_early(self) -> dict[str, Version]:
        """A document with a deadline of its own need not be supplied again with the report that requires it."""
        if self.period is None:
            return {}
        items = Folder(self.project).items()
        return {item.asked.key: item.version for item in items if item.due and item.version}
