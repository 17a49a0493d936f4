from django.urls import path

from registry.references import views

urlpatterns = [
    path("references/", views.table_list, name="reference-tables"),
    path("references/<slug:name>/", views.table_detail, name="reference-table"),
    path("references/<slug:name>/download/", views.download, name="reference-download"),
    path("references/<slug:name>/adopt/", views.adopt, name="reference-adopt"),
    path("references/<slug:name>/row/", views.edit_row, name="reference-row"),
    path("references/<slug:name>/load/", views.load, name="reference-load"),
    path("references/<slug:name>/load/review/", views.review_load, name="reference-review"),
]
