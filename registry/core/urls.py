from django.urls import path

from registry.core import views
from registry.core.glossary.views import glossary, terms_for_page

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("readyz", views.ready, name="ready"),
    path("glossary/", glossary, name="glossary"),
    path("glossary.json", terms_for_page, name="glossary-terms"),
]
