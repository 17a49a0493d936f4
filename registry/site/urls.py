from csp.decorators import csp_update
from django.conf import settings
from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

# Swagger UI sets styles from its script. Scripts stay as restricted as on every other page.
reference = csp_update({"style-src": ["'self'", "'unsafe-inline'"]})(
    SpectacularSwaggerSplitView.as_view(url_name="api:schema")
)

api: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", reference, name="reference"),
    *(path("", include(f"{app}.api")) for app in settings.ROUTED_APPS),
]
urlpatterns = [
    path("api/v1/", include((api, "api"))),
    path("accounts/", include("allauth.urls")),
    path("", include("registry.core.urls")),
    *(path("", include(f"{app}.urls")) for app in settings.ROUTED_APPS),
]
handler404 = "registry.core.views.not_found"
handler500 = "registry.core.views.server_error"
