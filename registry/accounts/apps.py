from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "registry.accounts"

    def ready(self) -> None:
        from registry.accounts.notifications import mail_those_who_can_act
        from registry.core.signals import waiting_added

        waiting_added.connect(mail_those_who_can_act)
