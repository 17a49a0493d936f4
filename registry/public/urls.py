from django.urls import path

from registry.public import views

urlpatterns = [
    path("registry/", views.project_list, name="public-projects"),
    path("registry/projects/<uuid:pk>/", views.project_detail, name="public-project"),
    path("registry/issuances/<uuid:pk>/", views.issuance_detail, name="public-issuance"),
]
