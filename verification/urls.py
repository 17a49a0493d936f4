from django.urls import path

from verification.views import staff, verifier

urlpatterns = [
    path("bodies/", staff.body_list, name="bodies"),
    path("bodies/<uuid:pk>/approval/", staff.approve_body, name="body-approve"),
    path("periods/<uuid:pk>/validate/", staff.validate, name="period-validate"),
    path("periods/<uuid:pk>/assign/", staff.assign, name="period-assign"),
    path("periods/<uuid:pk>/return/", staff.return_report, name="period-return"),
    path("periods/<uuid:pk>/approve/", staff.approve, name="period-approve"),
    path("engagements/<uuid:pk>/", verifier.engagement_detail, name="engagement"),
    path("engagements/<uuid:pk>/findings/new/", verifier.raise_finding, name="finding-new"),
    path("engagements/<uuid:pk>/sign/", verifier.sign, name="engagement-sign"),
    path("findings/<uuid:pk>/", verifier.finding_detail, name="finding"),
]
