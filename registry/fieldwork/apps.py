from django.apps import AppConfig


class FieldworkConfig(AppConfig):
    name = "registry.fieldwork"

    def ready(self) -> None:
        from registry.fieldwork.checks import sample_checks
        from registry.fieldwork.services.draws import attach_to_submission
        from registry.reporting.signals import checking_submission, period_moved

        checking_submission.connect(sample_checks)
        period_moved.connect(attach_to_submission)
