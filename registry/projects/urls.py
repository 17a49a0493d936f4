from django.urls import path

from registry.projects import area_views, lifecycle_views, views
from registry.projects.moves import MOVES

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
    path("projects/<uuid:pk>/areas/new/", area_views.add_area, name="area-new"),
    path("areas/<uuid:pk>/remove/", area_views.remove_area, name="area-remove"),
    path("areas/<uuid:pk>/boundary/", area_views.supply_boundary, name="boundary-new"),
    path("boundaries/<uuid:pk>/", area_views.boundary_detail, name="boundary"),
    path("boundaries/<uuid:pk>/approve/", area_views.approve_boundary, name="boundary-approve"),
    path("boundaries/<uuid:pk>/reject/", area_views.reject_boundary, name="boundary-reject"),
    path("projects/eligibility/<str:protocol_id>/", views.check_eligibility, name="project-eligibility"),
    *(path(f"projects/<uuid:pk>/{name}/", lifecycle_views.move, {"name": name}, f"project-{name}") for name in MOVES),
    path("projects/<uuid:pk>/designee/", lifecycle_views.name_designee, name="designee-name"),
    path("projects/<uuid:pk>/designee/remove/", lifecycle_views.remove_designee, name="designee-remove"),
    path("projects/<uuid:pk>/handovers/new/", lifecycle_views.offer_handover, name="handover-new"),
    path("handovers/<uuid:pk>/", lifecycle_views.handover_detail, name="handover"),
    path("handovers/<uuid:pk>/accept/", lifecycle_views.accept_handover, name="handover-accept"),
    path("handovers/<uuid:pk>/approve/", lifecycle_views.approve_handover, name="handover-approve"),
    path("handovers/<uuid:pk>/stop/", lifecycle_views.stop_handover, name="handover-stop"),
]
