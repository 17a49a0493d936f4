from django.urls import path

from registry.projects import views

urlpatterns = [
    path("", views.home, name="home"),
    path("projects/", views.project_list, name="projects"),
    path("projects/new/", views.choose_protocol, name="project-choose"),
    path("projects/new/<str:protocol_id>/", views.new_project, name="project-new"),
    path("projects/<uuid:pk>/", views.project_detail, name="project"),
    path("projects/<uuid:pk>/timeline/", views.timeline, name="project-timeline"),
    path("projects/<uuid:pk>/edit/", views.edit_project, name="project-edit"),
    path("projects/<uuid:pk>/apply/", views.apply, name="project-apply"),
    path("projects/<uuid:pk>/accept/", views.accept, name="project-accept"),
    path("projects/<uuid:pk>/return/", views.return_application, name="project-return"),
    path("projects/<uuid:pk>/areas/new/", views.add_area, name="area-new"),
    path("areas/<uuid:pk>/remove/", views.remove_area, name="area-remove"),
]
