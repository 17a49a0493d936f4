from django.urls import path

from registry.fieldwork.views import samples, sites

urlpatterns = [
    path("projects/<uuid:pk>/samples/", samples.project_samples, name="project-samples"),
    path("periods/<uuid:pk>/draw/", samples.draw, name="sample-draw"),
    path("periods/<uuid:pk>/recheck/", samples.draw_recheck, name="recheck-draw"),
    path("samples/<uuid:pk>/", samples.sample_detail, name="sample"),
    path("samples/<uuid:pk>/workbook/", samples.workbook, name="sample-workbook"),
    path("samples/<uuid:pk>/kml/", samples.kml, name="sample-kml"),
    path("samples/<uuid:pk>/extend/", samples.extend, name="sample-extend"),
    path("samples/<uuid:pk>/set-aside/", samples.set_aside, name="sample-set-aside"),
    path("samples/<uuid:pk>/finish/", samples.finish, name="sample-finish"),
    path("samples/<uuid:pk>/send/", samples.send, name="sample-send"),
    path("sites/<uuid:pk>/", sites.site_detail, name="site"),
    path("field-entries/<uuid:pk>/strike-out/", sites.strike_out, name="field-entry-strike-out"),
    path("field-entries/<uuid:pk>/photo/", sites.photo, name="field-entry-photo"),
    path("field-entries/<uuid:pk>/preview/", sites.preview, name="field-entry-preview"),
    path("draws/<uuid:pk>/", samples.public_draw, name="public-draw"),
]
