from django.apps import AppConfig
from django.db.models.signals import post_save


class ReportingConfig(AppConfig):
    name = "registry.reporting"

    def ready(self) -> None:
        from registry.projects.signals import parties_changed, project_moved
        from registry.references.signals import table_changed
        from registry.reporting.declared_area import check_declared_area
        from registry.reporting.services import area_changes, overlaps, project_changes, provisional
        from registry.reporting.signals import checking_submission, period_moved

        project_moved.connect(project_changes.withdraw_open_reports)
        project_moved.connect(overlaps.project_moved)
        parties_changed.connect(project_changes.guard_change_of_operator)
        post_save.connect(area_changes.area_saved, sender="projects.ActivityArea")
        checking_submission.connect(check_declared_area)
        period_moved.connect(overlaps.period_moved)
        period_moved.connect(provisional.follow_period)
        table_changed.connect(provisional.follow_tables)
