from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class AccountsConfig(AppConfig):
    name = "registry.accounts"

    def ready(self) -> None:
        from allauth.account.signals import password_reset

        from registry.accounts.notifications import mail_those_who_can_act
        from registry.accounts.signin import remember_language_of_sign_in, revoke_tokens_on_password_reset
        from registry.core.signals import waiting_added

        waiting_added.connect(mail_those_who_can_act)
        user_logged_in.connect(remember_language_of_sign_in)
        password_reset.connect(revoke_tokens_on_password_reset)
