from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView

APPS = [
    "registry.accounts",
    "registry.ledger",
    "registry.projects",
    "registry.references",
    "registry.reporting",
    "registry.documents",
    "registry.fieldwork",
    "registry.duties",
    "registry.issuance",
    "registry.proof",
    "registry.imports",
    "registry.public",
    "verification",
]

api: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *(path("", include(f"{app}.api")) for app in APPS),
]
urlpatterns = [
    path("api/v1/", include((api, "api"))),
    path("accounts/", include("allauth.urls")),
    path("", include("registry.core.urls")),
    *(path("", include(f"{app}.urls")) for app in APPS),
]
