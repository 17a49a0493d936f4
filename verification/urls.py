from django.urls import path

from verification.views import bodies, findings, reports, staff, verifier

urlpatterns = [
    path("bodies/", bodies.body_list, name="bodies"),
    path("bodies/<uuid:pk>/approval/", bodies.approve_body, name="body-approve"),
    path("bodies/<uuid:pk>/decline/", bodies.decline_request, name="body-decline"),
    path("bodies/<uuid:pk>/request/", bodies.request_approval, name="body-request"),
    path("periods/<uuid:pk>/validate/", staff.validate, name="period-validate"),
    path("periods/<uuid:pk>/assign/", staff.assign, name="period-assign"),
    path("periods/<uuid:pk>/return/", staff.return_report, name="period-return"),
    path("periods/<uuid:pk>/approve/", staff.approve, name="period-approve"),
    path("engagements/<uuid:pk>/", verifier.engagement_detail, name="engagement"),
    path("engagements/<uuid:pk>/declare/", verifier.declare, name="engagement-declare"),
    path("engagements/<uuid:pk>/end/", staff.end_engagement, name="engagement-end"),
    path("engagements/<uuid:pk>/sign/", verifier.sign, name="engagement-sign"),
    path("engagements/<uuid:pk>/visits/new/", verifier.record_visit, name="engagement-visit-new"),
    path("engagement-visits/<uuid:pk>/remove/", verifier.remove_visit, name="engagement-visit-remove"),
    path("engagements/<uuid:pk>/findings/new/", findings.raise_finding, name="finding-new"),
    path("findings/<uuid:pk>/", findings.finding_detail, name="finding"),
    path("findings/<uuid:pk>/close/", findings.close, name="finding-close"),
    path("findings/<uuid:pk>/loss/", findings.report_loss, name="finding-loss"),
    path("finding-attachments/<uuid:pk>/", findings.attachment, name="finding-attachment"),
    path("runs/<uuid:pk>/changes/", reports.changes, name="run-changes"),
    path("runs/<uuid:pk>/reports/<slug:kind>/", reports.report, name="run-report"),
    path("runs/<uuid:pk>/reports/<slug:kind>/pdf/", reports.report_pdf, name="run-report-pdf"),
    path("runs/<uuid:pk>/workbook/", reports.workbook, name="run-workbook"),
    path("registry/issuances/<uuid:pk>/reports/<slug:kind>/", reports.public_report, name="public-report"),
    path("registry/issuances/<uuid:pk>/reports/<slug:kind>/pdf/", reports.public_report_pdf, name="public-report-pdf"),
]
