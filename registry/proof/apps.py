from django.apps import AppConfig


class ProofConfig(AppConfig):
    name = "registry.proof"

    def ready(self) -> None:
        from registry.proof.services.bundles import order_on_approval
        from registry.reporting.signals import period_moved

        period_moved.connect(order_on_approval)
