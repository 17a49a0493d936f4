from django.urls import path

from registry.documents import views

urlpatterns = [
    path("projects/<uuid:pk>/documents/", views.project_documents, name="project-documents"),
    path("periods/<uuid:pk>/documents/", views.period_documents, name="period-documents"),
    path("documents/<uuid:pk>/", views.document, name="document"),
    path("documents/<uuid:pk>/download/", views.download, name="document-download"),
    path("documents/<uuid:pk>/hide/", views.hide, name="document-hide"),
    path("documents/<uuid:pk>/disclose/", views.disclose, name="document-disclose"),
    path("documents/<uuid:pk>/remove/", views.remove, name="document-remove"),
    path("registry/documents/<uuid:pk>/", views.public_download, name="public-document"),
]
