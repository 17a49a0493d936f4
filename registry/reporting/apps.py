from django.apps import AppConfig


class ReportingConfig(AppConfig):
    name = "registry.reporting"

    def ready(self) -> None:
        from registry.projects.signals import parties_changed, project_moved
        from registry.reporting.services import project_changes

        project_moved.connect(project_changes.withdraw_open_reports)
        parties_changed.connect(project_changes.guard_change_of_operator)
