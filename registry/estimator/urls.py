from django.urls import path

from registry.estimator import views

urlpatterns = [
    path("estimate/", views.choose, name="estimator"),
    path("estimate/<slug:protocol_id>/", views.estimator, name="estimate"),
]
