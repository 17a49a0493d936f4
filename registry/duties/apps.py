from django.apps import AppConfig


class DutiesConfig(AppConfig):
    name = "registry.duties"

    def ready(self) -> None:
        from registry.documents.signals import document_supplied
        from registry.duties.checks import check_overdue
        from registry.duties.services import calendar
        from registry.projects.signals import parties_changed, project_moved
        from registry.reporting.signals import checking_submission, period_moved

        for signal in (project_moved, parties_changed, document_supplied):
            signal.connect(calendar.follow_project)
        period_moved.connect(calendar.follow_period)
        checking_submission.connect(check_overdue)
