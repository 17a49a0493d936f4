"""A new verification body asks for approval, and staff decide."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from registry.accounts.actor import Actor
from registry.accounts.services import create_organisation
from registry.core.models import Mail, Waiting
from tests.support.world import api_of, browser_of, person

ASKED = {"protocols": ["arb-urban-2010"], "qualifications": "Accredited <b>since 2020</b>."}


@pytest.fixture
def newcomer(world):
    return create_organisation(Actor(person("auditor")), "Zelkova Audits", "verifier")


@pytest.mark.parametrize(("granted", "told"), [(ASKED["protocols"], "Approved Zelkova"), ([], "is not approved")])
def test_a_request_waits_for_staff_and_their_decision_is_mailed(world, newcomer, granted, told):
    body, own, staff = newcomer.organisation, browser_of(newcomer), browser_of(world.staff)
    assert "Ask for approval" in own.get("/").text
    assert "yet to decide" in own.post(reverse("body-request", args=[body.id]), ASKED, follow=True).text

    decision = Waiting.objects.get(organisation_id=None, about=body.name).url
    assert "Accredited &lt;b&gt;since 2020" in staff.get(decision).text
    staff.post(decision, {"protocols": granted, "expires_on": timezone.localdate() + timedelta(days=30)})
    assert not Waiting.objects.filter(about=body.name)
    assert told in Mail.objects.get(recipient=newcomer.user.email).body
    assert ("you may verify" in own.get(reverse("organisation")).text) == bool(granted)
    assert ("Ask for approval" in own.get("/").text) != bool(granted)


def test_a_request_approves_nothing_and_is_for_ones_own_body_alone(world, newcomer):
    address = f"/api/v1/bodies/{newcomer.organisation_id}/request/"
    answer = api_of(newcomer).post(address, ASKED, format="json").json()
    assert (answer["approval"], answer["approval_request"]) == (None, ASKED)
    assert api_of(newcomer).post(address, ASKED | {"protocols": ["other"]}, format="json").status_code == 400
    assert api_of(world.verifier).post(address, ASKED, format="json").status_code == 404
    operators_own = f"/api/v1/bodies/{world.operator.organisation_id}/request/"
    assert api_of(world.operator).post(operators_own, ASKED, format="json").status_code == 404


def test_declining_a_renewal_leaves_the_approval_that_stands(world):
    body, staff = world.verifier.organisation, browser_of(world.staff)
    browser_of(world.verifier).post(reverse("body-request", args=[body.id]), ASKED)
    decline = reverse("body-decline", args=[body.id])
    assert decline in staff.get(reverse("body-approve", args=[body.id])).text
    staff.post(decline, {"reason": "Your accreditation has lapsed."})
    assert "has lapsed" in Mail.objects.get(recipient=world.verifier.user.email).body
    assert type(body).objects.get(id=body.id).approval.is_current
    assert not Waiting.objects.filter(about=body.name)
    again = api_of(world.staff).post(f"/api/v1/bodies/{body.id}/decline/", {"reason": "Twice"}, format="json")
    assert again.status_code == 409


def test_staff_search_and_sort_the_bodies(world, newcomer):
    def names(**query):
        return [body.name for body in browser_of(world.staff).get(reverse("bodies"), query).context["bodies"]]

    assert names(q="zelk") == ["Zelkova Audits"]
    assert names(sort="-name")[0] == names()[-1] == "Zelkova Audits"
