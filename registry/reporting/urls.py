from django.urls import path

from registry.reporting.views import maps, periods, uploads

urlpatterns = [
    path("projects/<uuid:pk>/periods/new/", periods.new_period, name="period-new"),
    path("periods/<uuid:pk>/", periods.period_detail, name="period"),
    path("periods/<uuid:pk>/progress/", periods.progress, name="period-progress"),
    path("periods/<uuid:pk>/edit/", periods.edit_period, name="period-edit"),
    path("periods/<uuid:pk>/recalculate/", periods.recalculate, name="period-recalculate"),
    path("periods/<uuid:pk>/submit/", periods.submit, name="period-submit"),
    path("periods/<uuid:pk>/withdraw/", periods.withdraw, name="period-withdraw"),
    path("projects/<uuid:pk>/map/", maps.project_map, name="project-map"),
    path("projects/<uuid:pk>/map/data/", maps.project_map_data, name="project-map-data"),
    path("periods/<uuid:pk>/map/", maps.period_map, name="period-map"),
    path("periods/<uuid:pk>/map/data/", maps.period_map_data, name="period-map-data"),
    path("runs/<uuid:pk>/", periods.run_detail, name="run"),
    path("periods/<uuid:pk>/uploads/", uploads.add_upload, name="upload-new"),
    path("uploads/<uuid:pk>/", uploads.upload_detail, name="upload"),
    path("uploads/<uuid:pk>/answer/", uploads.answer, name="upload-answer"),
    path("uploads/<uuid:pk>/discard/", uploads.discard, name="upload-discard"),
    path("uploads/<uuid:pk>/original/", uploads.original, name="upload-original"),
]
