from django.urls import path

from registry.core import views

urlpatterns = [path("healthz", views.health, name="health"), path("readyz", views.ready, name="ready")]
