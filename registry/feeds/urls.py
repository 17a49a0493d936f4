from django.urls import path

from registry.feeds import views

urlpatterns = [
    path("webhooks/", views.webhooks, name="webhooks"),
    path("webhooks/<uuid:pk>/", views.webhook_detail, name="webhook"),
    path("webhooks/<uuid:pk>/retry/", views.retry, name="webhook-retry"),
    path("webhooks/<uuid:pk>/delete/", views.delete, name="webhook-delete"),
]
