from django.apps import AppConfig


class DocumentsConfig(AppConfig):
    name = "registry.documents"

    def ready(self) -> None:
        from registry.documents import filing
        from registry.projects.signals import checking_application, project_moved
        from registry.reporting.signals import checking_submission, period_moved

        checking_application.connect(filing.missing_documents)
        checking_submission.connect(filing.missing_with_report)
        project_moved.connect(filing.file_application)
        period_moved.connect(filing.file_report)
