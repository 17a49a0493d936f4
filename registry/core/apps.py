from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from quantification.messages import voice


class CoreConfig(AppConfig):
    name = "registry.core"

    def ready(self) -> None:
        from registry.core import deployment, guards
        from registry.core.languages.voice import ActiveLanguage

        voice.install(ActiveLanguage())
        pre_migrate.connect(deployment.refuse_later_database, sender=self)
        pre_migrate.connect(guards.lift_for_migration, sender=self)
        post_migrate.connect(guards.install, sender=self)
