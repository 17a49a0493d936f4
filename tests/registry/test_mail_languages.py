"""Each recipient's mail is in their own language, whoever caused it."""

from datetime import UTC, datetime

import time_machine
from django.core.cache import cache
from django.test import Client
from django.urls import reverse
from django.utils import translation

from registry.accounts import invitations, members
from registry.accounts.models import User
from registry.core.models import Mail
from registry.duties.services import notices
from tests.support import stories
from tests.support.world import PASSWORD, browser_of, fresh, join, person

SPANISH = {"Accept-Language": "es-MX,es;q=0.9"}


def reads_spanish(actor):
    User.objects.filter(id=actor.user_id).update(language="es-mx")
    actor.user.refresh_from_db()


def last_mail(role):
    return Mail.objects.filter(recipient=f"{role}@test.example").latest("id")


def test_a_choice_of_language_outweighs_the_browser_and_is_kept_for_mail(world):
    browser, account = browser_of(world.operator), reverse("organisation")
    assert "Sus organizaciones" in browser.get(account, headers=SPANISH).text
    assert browser.post(reverse("language"), {"language": "es", "next": account}).url == account
    assert "Sus organizaciones" in browser.get(account, headers={"Accept-Language": "en"}).text
    assert fresh(world.operator.user).language == "es"

    answer = browser.post(reverse("language"), {"language": "fr", "next": "https://elsewhere.example/"})
    assert (answer.url, fresh(world.operator.user).language) == ("/", "es")

    visitor = Client()
    visitor.post(reverse("language"), {"language": "es-mx"})
    assert "Iniciar sesión" in visitor.get(reverse("account_login")).text
    visitor.post(reverse("account_login"), {"login": "holder@test.example", "password": PASSWORD})
    assert fresh(world.holder.user).language == "es-mx"


def test_an_invitation_is_in_the_inviters_language_only_for_a_stranger(world):
    with translation.override("es-mx"):
        for role in ("holder", "stranger"):
            invitations.invite(world.operator, email=f"{role}@test.example", role="viewer")
    assert "Your role there: Viewer." in last_mail("holder").body
    assert "Su rol será: Lector." in last_mail("stranger").body
    reads_spanish(world.holder)
    invitations.invite(world.operator, email="Holder@test.example", role="member")
    assert last_mail("holder").subject.startswith("Únase a Organisation of the operator")


def test_one_reminder_reaches_two_colleagues_in_two_languages(world):
    reads_spanish(join(person("colleague"), world.operator, "member"))
    with time_machine.travel(datetime(2010, 6, 1, 12, tzinfo=UTC)):
        world.project("cfc-planting-11", stories.PLANTING)
    with time_machine.travel(datetime(2010, 12, 2, 12, tzinfo=UTC)):
        notices.remind()
    english, spanish = last_mail("operator"), last_mail("colleague")
    assert english.subject.startswith("Overdue since 1 Dec 2010: ") and "This waits for" in english.body
    assert spanish.subject.startswith("Venció el 1 dic 2010: ") and "está a la espera de" in spanish.body
    assert english.subject.partition(": ")[2] != spanish.subject.partition(": ")[2]


def test_mail_about_signing_in_follows_the_account(world, settings):
    settings.ACCOUNT_EMAIL_VERIFICATION = "mandatory"
    cache.clear()
    account = {"email": "new@test.example", "name": "Test", "password1": PASSWORD}
    assert "Confirme su correo" in Client().post(reverse("account_signup"), account, follow=True, headers=SPANISH).text
    assert "confírmela con este enlace" in last_mail("new").body

    for role, headers in [("new", {}), ("holder", SPANISH), ("stranger", SPANISH)]:
        Client().post(reverse("account_reset_password"), {"email": f"{role}@test.example"}, headers=headers)
    assert [last_mail(role).subject for role in ("new", "holder", "stranger")] == [
        "Correo electrónico para restablecer contraseña",
        "Password Reset Email",
        "Cuenta desconocida",
    ]
    members.reset_two_factor(world.staff, User.objects.get(email="new@test.example"))
    assert last_mail("new").subject == "Se restableció su verificación en dos pasos"
