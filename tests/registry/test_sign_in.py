"""Signing in outside the demo."""

import re

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value, yield_hotp_counters_from_time
from django.core.cache import cache
from django.test import Client
from django.urls import reverse

from registry.core.models import Mail
from tests.support.world import PASSWORD, api_of, browser_of


@pytest.fixture(autouse=True)
def outside_the_demo(world, settings):
    settings.ACCOUNT_EMAIL_VERIFICATION = "mandatory"
    settings.REQUIRE_TWO_FACTOR = True
    cache.clear()


def mailed_link(address):
    return re.search(r"https?://[^/]+(/accounts/\S+)", Mail.objects.filter(recipient=address).latest("id").body)[1]


def sign_in(browser, address, password=PASSWORD):
    return browser.post(reverse("account_login"), {"login": address, "password": password}, follow=True)


def is_signed_in(browser):
    return browser.get(reverse("projects")).status_code == 200


def code_for(secret, step):
    return format_hotp_value(hotp_value(secret, list(yield_hotp_counters_from_time())[step]))


def test_a_new_account_works_once_its_address_is_confirmed():
    browser = Client()
    browser.post(reverse("account_signup"), {"email": "new@test.example", "name": "Test", "password1": PASSWORD})
    assert not is_signed_in(browser)
    browser.post(mailed_link("new@test.example"))
    assert is_signed_in(browser)


def test_so_does_the_token_of_an_account_made_through_the_api():
    api, account = api_of(None), {"email": "new@test.example", "name": "Test", "password": PASSWORD}
    api.credentials(HTTP_AUTHORIZATION=f"Bearer {api.post('/api/v1/sign-up/', account, format='json').data['secret']}")
    assert api.get("/api/v1/me/").status_code == 401
    Client().post(mailed_link("new@test.example"))
    assert api.get("/api/v1/me/").data["email"] == "new@test.example"


def test_a_forgotten_password_is_reset_by_mail(world):
    browser, password = Client(), "another-long-password"
    browser.post(reverse("account_reset_password"), {"email": "staff@test.example"})
    form = browser.get(mailed_link("staff@test.example"), follow=True).request["PATH_INFO"]
    browser.post(form, {"password1": password, "password2": password})
    world.staff.user.refresh_from_db()
    assert world.staff.user.check_password(password)


def test_guessing_passwords_is_throttled():
    for _ in range(5):
        assert "not correct" in sign_in(Client(), "staff@test.example", "wrong").text
    assert "Too many failed login attempts" in sign_in(Client(), "staff@test.example").text


def test_staff_and_verifiers_get_nowhere_without_two_factor_login(world, settings):
    settings.ACCOUNT_EMAIL_VERIFICATION = "none"
    for actor, allowed in [(world.staff, False), (world.verifier, False), (world.operator, True)]:
        assert is_signed_in(browser_of(actor)) == allowed
        assert (api_of(actor).get("/api/v1/projects/").status_code == 200) == allowed


def test_two_factor_login_is_set_up_and_then_asked_for():
    browser = Client()
    password_again = sign_in(browser, "staff@test.example").redirect_chain[-1][0]
    secret = browser.post(password_again, {"password": PASSWORD}, follow=True).context["form"].secret
    browser.post(reverse("mfa_activate_totp"), {"code": code_for(secret, 1)})
    assert is_signed_in(browser)

    browser = Client()
    sign_in(browser, "staff@test.example")
    browser.post(reverse("mfa_authenticate"), {"code": "abc"})
    assert not is_signed_in(browser)
    browser.post(reverse("mfa_authenticate"), {"code": code_for(secret, 2)})
    assert is_signed_in(browser)


def test_a_mailed_code_does_not_stand_in_for_the_password(world):
    browser = browser_of(world.staff)
    by_code = reverse("account_request_reauthentication_code")
    assert by_code not in browser.get(reverse("account_reauthenticate")).text
    assert browser.get(by_code).status_code == 403


def test_changing_the_address_asks_for_the_password(world):
    browser, change = browser_of(world.operator), {"email": "other@test.example", "action_add": ""}
    asked = browser.post(reverse("account_email"), change)
    assert asked.url.startswith(reverse("account_reauthenticate"))
    assert not Mail.objects.filter(recipient="other@test.example")
    browser.post(asked.url, {"password": PASSWORD}, follow=True)
    assert mailed_link("other@test.example")


def test_too_many_resets_get_the_registrys_own_page():
    for _ in range(6):
        last = Client().post(reverse("account_reset_password"), {"email": "staff@test.example"})
    assert (last.status_code, "Go to the home page" in last.text) == (429, True)


def test_too_many_wrong_codes_are_refused_in_the_registrys_own_words(world):
    browser = browser_of(world.staff)
    browser.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    browser.get(reverse("mfa_activate_totp"))
    *_, last = (browser.post(reverse("mfa_activate_totp"), {"code": "abc"}) for _ in range(6))
    assert "Too many attempts. Wait a few minutes" in last.text


def test_whoever_signed_up_with_anothers_address_loses_the_token_when_its_owner_resets_the_password():
    api, account = api_of(None), {"email": "new@test.example", "name": "Test", "password": PASSWORD}
    api.credentials(HTTP_AUTHORIZATION=f"Bearer {api.post('/api/v1/sign-up/', account, format='json').data['secret']}")
    owner, password = Client(), "another-long-password"
    owner.post(mailed_link("new@test.example"))
    assert api.get("/api/v1/me/").status_code == 200
    owner.post(reverse("account_reset_password"), {"email": "new@test.example"})
    form = owner.get(mailed_link("new@test.example"), follow=True).request["PATH_INFO"]
    owner.post(form, {"password1": password, "password2": password})
    assert api.get("/api/v1/me/").status_code == 401
