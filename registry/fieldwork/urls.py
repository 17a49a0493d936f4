from django.urls import path

from registry.fieldwork import views

urlpatterns = [
    path("projects/<uuid:pk>/samples/", views.project_samples, name="project-samples"),
    path("periods/<uuid:pk>/draw/", views.draw, name="sample-draw"),
    path("periods/<uuid:pk>/recheck/", views.draw_recheck, name="recheck-draw"),
    path("samples/<uuid:pk>/", views.sample_detail, name="sample"),
    path("samples/<uuid:pk>/workbook/", views.workbook, name="sample-workbook"),
    path("samples/<uuid:pk>/kml/", views.kml, name="sample-kml"),
    path("samples/<uuid:pk>/extend/", views.extend, name="sample-extend"),
    path("samples/<uuid:pk>/set-aside/", views.set_aside, name="sample-set-aside"),
    path("samples/<uuid:pk>/finish/", views.finish, name="sample-finish"),
    path("samples/<uuid:pk>/send/", views.send, name="sample-send"),
    path("sites/<uuid:pk>/", views.site_detail, name="site"),
    path("field-entries/<uuid:pk>/strike-out/", views.strike_out, name="field-entry-strike-out"),
    path("field-entries/<uuid:pk>/photo/", views.photo, name="field-entry-photo"),
    path("field-entries/<uuid:pk>/preview/", views.preview, name="field-entry-preview"),
    path("draws/<uuid:pk>/", views.public_draw, name="public-draw"),
]
