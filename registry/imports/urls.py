from django.urls import path

from registry.imports import views

urlpatterns = [
    path("imports/", views.import_list, name="imports"),
    path("imports/template/", views.blank_template, name="import-template"),
    path("imports/<uuid:pk>/", views.import_detail, name="import"),
    path("imports/<uuid:pk>/problems/", views.problems, name="import-problems"),
    path("imports/<uuid:pk>/confirm/", views.confirm, name="import-confirm"),
]
