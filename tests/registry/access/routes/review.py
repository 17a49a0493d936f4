"""Declarations, visits, attachments, differences and reports."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from tests.registry.access.table import SECRET, Own, Private, Public, each
from verification.services import findings, visits


def furnish(world, scene):
    scene.report_kind = "verification"
    scene.engagement_visit = visits.record_visit(
        world.verifier, scene.engagement, kind="site", held_on=timezone.localdate(), summary=SECRET
    )
    finding = findings.reply(
        world.verifier, scene.finding, text=SECRET, attachments=[SimpleUploadedFile(SECRET, SECRET.encode())]
    )
    scene.finding_attachment = finding.messages.last().attachments.get()


ROUTES = {
    **each(Private("engagement", "verifier"), "engagement-declare", "engagement-end", "engagement-visit-new"),
    **each(Private("engagement", "verifier"), "api:engagement-declare", "api:engagement-end"),
    "api:engagement-record-visit": Private("engagement", "verifier"),
    **each(Private("engagement_visit", "verifier"), "engagement-visit-remove", "api:engagement-visit-detail"),
    **each(Private("finding_attachment"), "finding-attachment", "api:finding-attachment-detail"),
    **each(Private("finding", "verifier"), "finding-close", "finding-loss", "api:finding-loss"),
    **each(Private("body", "verifier"), "body-request", "api:own-body-request"),
    "api:finding-list": Own(),
    **each(Private("run"), "run-changes", "run-workbook", "api:run-changes", "api:run-workbook"),
    **each(Private(("run", "report_kind")), "run-report", "run-report-pdf", "api:run-report", "api:run-report-pdf"),
    **each(Public(("issuance", "report_kind")), "public-report", "public-report-pdf"),
    **each(Public(("issuance", "report_kind")), "api:public-issuance-report", "api:public-issuance-report-pdf"),
}
