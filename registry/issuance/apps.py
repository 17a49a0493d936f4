from django.apps import AppConfig


class IssuanceConfig(AppConfig):
    name = "registry.issuance"

    def ready(self) -> None:
        from registry.issuance import receivers  # noqa: F401
