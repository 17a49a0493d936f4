from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate

from registry.public import search_indexes


class PublicConfig(AppConfig):
    name = "registry.public"

    def ready(self) -> None:
        # The signal comes only from apps that have models.
        post_migrate.connect(search_indexes.install, sender=apps.get_app_config("projects"))
