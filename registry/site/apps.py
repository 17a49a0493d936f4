from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "registry.site"

    def ready(self) -> None:
        # Every Django process sends its tasks through our Celery application.
        import_module("registry.site.celery")
