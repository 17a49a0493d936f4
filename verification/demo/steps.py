"""The cast taking each step of an application and of a report's review."""

from dataclasses import dataclass

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from registry.projects.models import Project
from registry.projects.services import application
from registry.reporting.models import Period, Run
from registry.reporting.services import periods
from verification.checklist import checklist
from verification.demo import documents, trading
from verification.demo.cast import Cast
from verification.models import Engagement
from verification.selectors import current_engagement
from verification.services import engagements, findings, review, statements, visits

MADE_UP = "Made up for the demo."
Status = Period.Status


@dataclass(frozen=True)
class Steps:
    cast: Cast

    def accept(self, project: Project) -> Project:
        if project.is_editable:
            documents.supply_for_application(self.cast, project)
            project = application.apply(self.cast.operator, project)
        if project.status == Project.Status.APPLIED:
            project = application.accept(self.cast.staff, project)
        return project

    def advance(self, period: Period, goal: str) -> Period:
        steps = {
            Status.RETURNED: self._submit,
            Status.DRAFT: self._submit,
            Status.SUBMITTED: self._validate,
            Status.VALIDATED: self._assign,
            Status.VERIFYING: self._verify,
            Status.VERIFIED: self._approve,
        }
        order = [*steps, Status.APPROVED]
        while period.status in order[: order.index(Status(goal))]:
            steps[Status(period.status)](period)
            period = Period.objects.get(id=period.id)
        return period

    def _submit(self, period: Period) -> None:
        documents.supply_for_period(self.cast, period)
        run = period.runs.latest("created_at")
        periods.submit(self.cast.operator, period, run=run.id)

    def _validate(self, period: Period) -> None:
        review.validate(self.cast.staff, period, note=MADE_UP, approve_stated_figures=True)

    def _assign(self, period: Period) -> None:
        engagement = engagements.assign(self.cast.staff, period, body=self.cast.verifier.require_admin())
        engagements.declare(self.cast.verifier, engagement, has_conflict=False)

    def tick_checklist(self, period: Period) -> tuple[Engagement, Run]:
        engagement, run = current_engagement(period), period.submission
        assert engagement
        unanswered = [item for item in checklist(engagement, run) if not item.answer]
        answers = [{"key": item.key, "verdict": "met", "revision": item.revision} for item in unanswered]
        statements.answer_checklist(self.cast.verifier, engagement, run=run.id, answers=answers)
        return engagement, run

    def discuss(self, period: Period) -> None:
        """A site visit, and a finding whose answer waits for the verifier."""
        engagement, verifier = current_engagement(period), self.cast.verifier
        if engagement is None or engagement.findings.exists():
            return
        self._visit(engagement, "site", "Walked the area, and compared what stands there with the report.")
        finding = findings.raise_finding(
            verifier,
            engagement,
            title="Records behind the report",
            text=f"The field records for this period were not at hand on our visit. Please send them. {MADE_UP}",
            kind="clarification",
            is_material=True,
            item=checklist(engagement, engagement.run)[0].key,
        )
        records = SimpleUploadedFile("field-records.txt", f"Field records. {MADE_UP}\n".encode())
        findings.reply(
            self.cast.operator, finding, text="They were in the office. Here they are.", attachments=[records]
        )

    def _visit(self, engagement: Engagement, kind: str, summary: str) -> None:
        today = timezone.localdate()
        visits.record_visit(self.cast.verifier, engagement, kind=kind, held_on=today, summary=f"{summary} {MADE_UP}")

    def _verify(self, period: Period) -> None:
        engagement, run = self.tick_checklist(period)
        self._visit(engagement, "desk", "Read the report and its documents, and followed the trace.")
        credits = int(run.outcome.figures["credits_gross"])
        text = f"The report is free of material misstatement. {MADE_UP}"
        statements.sign(self.cast.verifier, engagement, run=run.id, opinion="positive", credits=credits, text=text)

    def _approve(self, period: Period) -> None:
        trading.prepare_holders(self.cast)
        review.approve(self.cast.staff, period)
