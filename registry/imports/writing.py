"""Makes what a sound plan describes. The caller's transaction undoes it all if any row has a problem."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from quantification.errors import InputError
from quantification.intake.wording import folded
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.invitations import invite_first_admin
from registry.accounts.models import Membership, Organisation
from registry.accounts.services import new_organisation
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.imports.models import Import, Origin
from registry.imports.planning import Plan, PlannedProject
from registry.imports.reading import Row
from registry.issuance.services.issuing import import_credits
from registry.ledger.services.holders import decide_admission
from registry.ledger.services.issuing import ImportedRange
from registry.projects.models import Project, ProjectNumber
from registry.projects.services import application, areas, lifecycle
from registry.projects.signals import project_moved
from registry.reporting.models import Standing

AS_BEFORE = say("As in the earlier registry.")
STATUS_CHANGES = {"suspended": lifecycle.suspend, "completed": lifecycle.complete, "terminated": lifecycle.terminate}
# A service's field → the column that it came from.
COLUMNS = {"serials": "first", "declared_hectares": "hectares"}


class Writer:
    def __init__(self, actor: Actor, source: Import, plan: Plan, *, is_trial: bool) -> None:
        self.actor, self.source, self.plan, self.is_trial = actor, source, plan, is_trial
        self.boundaries = {folded(each.name): each for each in source.files.filter(is_boundary=True)}
        self.organisations: dict[str, Organisation] = {}
        self.summary: dict[str, list[dict[str, Any]]] = {"organisations": [], "projects": []}

    def write(self) -> None:
        """Goes through whatever is sound, so that a dry run finds the registry's objections beside the sheets' own."""
        for key, row in self.plan.organisations.items():
            if row.is_sound:
                with self._blaming(row):
                    self.organisations[key] = self._organisation(row)
        for planned in self.plan.projects:
            if planned.is_settled and planned.row.is_sound and folded(planned.row["operator"]) in self.organisations:
                with self._blaming(planned.row):
                    self._project(planned)
        named = {folded(row["boundary"]) for row in self.plan.tables.rows["projects"]}
        unused = [each.name for key, each in self.boundaries.items() if key not in named]
        self.plan.tables.notes += [
            say("Not read: {name}, which no project names as its boundary.", name=name) for name in unused
        ]

    @contextmanager
    def _blaming(self, row: Row) -> Iterator[None]:
        try:
            with transaction.atomic():
                yield
        except Refused as refusal:
            self.plan.tables.object(row, "holder", refusal.message)
        except InputError as error:
            for problem in error.problems:
                self.plan.tables.object(row, COLUMNS.get(problem.field or "", problem.field), problem.message)

    def _organisation(self, row: Row) -> Organisation:
        name, email = " ".join(row["name"].split()), row["email"] or ""
        found = Organisation.objects.filter(name__iexact=name).first()
        admins = list(found.memberships.filter(role=Membership.Role.ADMIN).select_related("user")) if found else []
        run_by = [admin.user.email for admin in admins]
        _require_intended(row, found, run_by)
        organisation = found or new_organisation(name, row["kind"])
        if found is None:
            record(
                self.actor,
                "organisation.imported",
                organisation,
                say("Imported {name}", name=name),
                also_for=organisation.id,
                shared=False,
            )
            decide_admission(self.actor, organisation, approved=True, note=AS_BEFORE)
        if invited := email if not admins else "":
            try:
                validate_email(invited)
            except ValidationError:
                raise InputError(say("This is not an e-mail address."), field="email") from None
            invite_first_admin(self.actor, organisation, invited)
        shown = {"name": name, "kind": organisation.kind, "is_new": found is None, "is_invited": bool(invited)}
        self.summary["organisations"].append(shown | {"admins": len(admins)})
        return organisation

    def _project(self, planned: PlannedProject) -> None:
        row = planned.row
        if before := Origin.objects.filter(folded_id=folded(row["project"])).select_related("project").first():
            raise InputError(
                say("This project was imported before, as {code}.", code=before.project.code), field="project"
            )
        project = self._accepted_project(planned)
        self._add_area(project, row)
        carried = planned.carried.model_dump(mode="json")
        Standing.objects.create(project=project, carried=carried)
        Origin.objects.create(
            project=project,
            source=self.source,
            old_id=row["project"],
            folded_id=folded(row["project"]),
            carried=carried,
        )
        summary = say("Imported the project, which was {project} in an earlier registry", project=row["project"])
        record(self.actor, "project.imported", project, summary, project_id=project.id)
        for credit in planned.credits:
            if not credit["holder"] or folded(credit["holder"]) in self.organisations:
                with self._blaming(credit):
                    import_credits(self.actor, project, [self._range(credit, planned)])
        project_moved.send(Project, project=project, actor=self.actor, transition="import")
        if planned.status not in Project.ENDED:
            application.invite_next_period(project, mail=False)
        if change := STATUS_CHANGES.get(planned.status):
            change(self.actor, project, reason=AS_BEFORE)
        self.summary["projects"].append(
            {"id": None if self.is_trial else str(project.id), "old_id": row["project"], "name": project.name}
            | {"operator": project.operator.name, "status": planned.status, "issued": planned.count()}
            | {status: planned.count(status) for status in ("held", "pooled", "retired", "cancelled")}
        )

    def _accepted_project(self, planned: PlannedProject) -> Project:
        row = planned.row
        accepted_at = datetime.combine(row["accepted_on"], time(12), UTC)
        project = Project(
            operator=self.organisations[folded(row["operator"])],
            protocol_id=planned.protocol.id,
            status=Project.Status.ACCEPTED,
            applied_at=accepted_at,
            accepted_at=accepted_at,
            # PostgreSQL does not take a number back with the transaction, so a dry run draws none.
            number=None if self.is_trial else ProjectNumber.objects.create().pk,
        )
        description = row["description"] or "Imported from an earlier registry."
        application.set_details(project, row["name"], description, row["country"].upper(), planned.facts)
        project.save()
        return project

    def _add_area(self, project: Project, row: Row) -> None:
        area = areas.new_area(project, "Project area", row["hectares"])
        if row["boundary"]:
            if (boundary := self.boundaries.get(folded(row["boundary"]))) is None:
                raise InputError(say("No boundary file of this name was uploaded."), field="boundary")
            area.file, area.file_name = boundary.file, boundary.name
            areas.measure_boundary(area, boundary.file_id)
        area.save()

    def _range(self, row: Row, planned: PlannedProject) -> ImportedRange:
        return ImportedRange(
            **{column: row[column] for column in ("prefix", "first", "last", "vintage", "status", "retired_on")},
            beneficiary=row["beneficiary"] or "",
            purpose=row["purpose"] or "",
            old_serials=row["old_serials"] or "",
            holder=self.organisations.get(folded(row["holder"])),
            forward_looking=planned.is_forward_looking,
        )


def _require_intended(row: Row, found: Organisation | None, admins: list[str]) -> None:
    """Anyone can sign up under any name, so a name alone must never hand over projects or credits."""
    if found is None:
        if row["exists"] == "yes":
            raise InputError(say("No organisation here has this name."), field="exists")
    elif row["exists"] != "yes":
        sentences = [
            say("An organisation here has this name."),
            say("Its admins are {admins}.", admins=", ".join(admins)) if admins else say("It has no admin."),
            say("If it is the same one, write yes; if not, rename yours."),
        ]
        raise InputError(joined(sentences), field="exists")
    elif found.kind != row["kind"]:
        message = say("The organisation of this name is of another kind: {kind}.", kind=found.get_kind_display())
        raise InputError(message, field="kind")
