import html
import json
import re
import tempfile
from pathlib import Path

import pytest
import time_machine
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from quantification.estimates import MOST_ROWS
from quantification.protocols import protocol_ids

# None of these tests may touch the database, which pytest-django enforces: an estimate stores nothing.
ARB = "arb-urban-2010"
PAGE, ROUTE = reverse("estimate", args=[ARB]), reverse("api:public-estimates")
RATES = {"growth_in": 0.5, "mortality_pct": 0}
TYPED = {f"project.{name}": value for name, value in RATES.items()}


@pytest.fixture(autouse=True)
def leaves_nothing_behind(tmp_path, monkeypatch, settings):
    settings.ESTIMATES_PER_MINUTE = 10**6
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert list(tmp_path.iterdir()) == []


def oaks(count, diameter="10", header="DBH"):
    return SimpleUploadedFile(
        "<oaks>.csv", f"Species,{header}\n".encode() + f"Quercus rubra,{diameter}\n".encode() * count
    )


def carried_by(page):
    """What a browser would post back about the file."""
    fields = re.findall(r'type="hidden" name="(held|held_name|answer)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in fields}


def years_of(page):
    return [(year.year, year.operator, year.pool) for year in page.context["estimate"].years]


@pytest.mark.parametrize("protocol", protocol_ids())
def test_each_protocols_example_is_charted_and_the_api_agrees(client, protocol):
    page = client.get(reverse("estimate", args=[protocol]) + "?example", HTTP_ACCEPT_LANGUAGE="es")
    assert "proyecto ficticio" in page.text
    assert sum(box.value for box in page.context["chart"].boxes) == sum(a + b for _, a, b in years_of(page)) > 0
    (facts,) = (offer["example"] for offer in client.get(ROUTE).json() if offer["protocol"] == protocol)
    answer = client.post(ROUTE, {"protocol": protocol, "facts": facts}, content_type="application/json")
    assert [tuple(year.values()) for year in answer.json()["years"]] == years_of(page)


def test_a_files_unit_is_asked_and_the_file_need_not_be_chosen_again(client):
    asking = client.post(PAGE, TYPED | {"file": oaks(200)})
    assert "estimate" not in asking.context
    assert "&lt;oaks&gt;.csv" in asking.text
    ((_, choices),) = asking.context["questions"]
    inches = next(value for value, _ in choices if json.loads(value)["value"] == "in")
    answered = client.post(PAGE, TYPED | carried_by(asking) | {"answer": inches})
    assert years_of(answered) == years_of(client.post(PAGE, TYPED | {"file": oaks(200, "25.4", "DBH (cm)")}))
    assert years_of(client.post(PAGE, TYPED | carried_by(answered))) == years_of(answered)
    assert "Give this, or a file." in client.post(PAGE, TYPED | carried_by(answered) | {"without_file": "on"}).text


def test_a_plot_files_unit_is_asked_too(client):
    facts = {"acres": 10, "use": "vegetated", "stock_from": "plots", "plot_acres": 0.1}
    page, typed = reverse("estimate", args=["cfc-preservation-5"]), {f"project.{name}": facts[name] for name in facts}
    plots = SimpleUploadedFile("plots.csv", b"plot,species,DBH\n1,Quercus alba,20\n2,Quercus alba,22\n")
    asking = client.post(page, typed | {"file": plots})
    ((_, choices),) = asking.context["questions"]
    inches = next(value for value, _ in choices if json.loads(value)["value"] == "in")
    assert client.post(page, typed | carried_by(asking) | {"answer": inches}).context["estimate"].to_operator > 0


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"file": oaks(70_000)}, "at most 1 MB"),
        ({"file": oaks(MOST_ROWS + 1, header="DBH (in)")}, "at most 20,000 rows"),
        ({"file": SimpleUploadedFile("trees.csv", b"\xff\xd8\xff\xe0 a photo")}, "not a table"),
        ({"held": "eHh4" * 400_000}, "at most 1 MB"),
        ({"held": "x"}, "did not come back whole"),
        ({"held": "eA==", "answer": '{"key": [1], "value": "in"}'}, "did not come back whole"),
        ({"file": oaks(1), "project.growth_in": "fast"}, "is not a number"),
    ],
)
def test_bad_input_is_named_and_the_facts_stay_in_the_form(client, given, cause):
    page = client.post(PAGE, TYPED | {"project.gallons": "77"} | given)
    assert (page.status_code, cause in page.text, 'value="77"' in page.text) == (400, True, True)


def test_the_api_takes_a_file_but_no_name_of_one(client):
    sent = {"protocol": ARB, "facts": json.dumps(RATES), "options": '{"dbh_unit": "in"}'}
    assert len(client.post(ROUTE, sent | {"file": oaks(200)}).json()["years"]) == 25
    assert "at most 1 MB" in client.post(ROUTE, sent | {"file": oaks(70_000)}).json()["error"]["message"]
    named = RATES | {"inventory": str(Path(__file__).parents[2] / "examples/files/any.csv")}
    refused = client.post(ROUTE, {"protocol": ARB, "facts": named}, content_type="application/json").json()["error"]
    assert "leave it out of the facts" in refused["message"]


@time_machine.travel("2030-01-01 00:00:10", tick=False)
def test_an_address_gets_only_so_many_estimates_a_minute(client, settings):
    settings.ESTIMATES_PER_MINUTE = 1
    cache.clear()
    example = reverse("estimate", args=["cfc-planting-11"]) + "?example"
    answers = [
        client.get(example, REMOTE_ADDR=address).status_code for address in ("192.0.2.1", "192.0.2.1", "192.0.2.2")
    ]
    assert answers == [200, 429, 200]
    facts = RATES | {"trees": 1, "wood": "conifer", "dbh_in": 1}
    refused = client.post(
        ROUTE, {"protocol": ARB, "facts": facts}, content_type="application/json", REMOTE_ADDR="192.0.2.1"
    )
    assert (refused.status_code, refused["Retry-After"]) == (429, "60")
