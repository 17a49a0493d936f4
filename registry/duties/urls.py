from django.urls import path

from registry.duties import views

urlpatterns = [
    path("calendar/", views.calendar, name="calendar"),
    path("projects/<uuid:pk>/calendar/", views.project_calendar, name="project-calendar"),
    path("duties/<uuid:pk>/", views.duty_detail, name="duty"),
    path("duties/<uuid:pk>/file/", views.file_report, name="duty-file"),
    path("duties/<uuid:pk>/excuse/", views.excuse, name="duty-excuse"),
    path("duty-reports/<uuid:pk>/accept/", views.accept, name="duty-report-accept"),
    path("duty-reports/<uuid:pk>/return/", views.return_report, name="duty-report-return"),
    path("duty-reports/<uuid:pk>/evidence/", views.evidence, name="duty-report-evidence"),
]
