from django.apps import AppConfig


class VerificationConfig(AppConfig):
    name = "verification"

    def ready(self) -> None:
        from registry.reporting.signals import period_moved
        from verification.services.engagements import end_with_period

        period_moved.connect(end_with_period)
