from django.urls import path

from registry.operations import views

urlpatterns = [
    path("jobs/", views.job_list, name="jobs"),
    path("jobs/<uuid:pk>/retry/", views.retry_job, name="job-retry"),
]
