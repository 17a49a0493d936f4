from django.apps import AppConfig
from django.db.models.signals import post_save


class ReportingConfig(AppConfig):
    name = "registry.reporting"

    def ready(self) -> None:
        from registry.projects.signals import parties_changed, project_moved
        from registry.reporting.services import area_changes, project_changes

        project_moved.connect(project_changes.withdraw_open_reports)
        parties_changed.connect(project_changes.guard_change_of_operator)
        post_save.connect(area_changes.area_saved, sender="projects.ActivityArea")
