from django.apps import AppConfig


class VerificationConfig(AppConfig):
    name = "verification"

    def ready(self) -> None:
        from registry.fieldwork.signals import finding_body
        from registry.reporting.signals import period_moved
        from verification.selectors import body_at_work
        from verification.services.engagements import end_with_period

        period_moved.connect(end_with_period)
        finding_body.connect(body_at_work)
