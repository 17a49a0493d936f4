"""Evidence beside each item, versions, and two people at work at once."""

import re

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from quantification.cases import FolderSources, load_case, run_case
from quantification.engine import Carried, protocol_state
from quantification.protocols.shapes import shapes_of
from quantification.trace import Check
from registry.core.errors import Refused
from registry.documents.services import Offer, supply
from registry.reporting.signals import checking_submission
from tests.support import stories
from tests.support.races import all_at_once
from tests.support.refusals import refused
from tests.support.reviewing import items_of, resubmit, sign
from tests.support.world import api_of, browser_of, join, person
from verification.selectors import current_engagement
from verification.services import statements

TREES = stories.hackberries(100)


@pytest.fixture
def period(world):
    return world.period(trees=TREES, status="verifying")


@pytest.fixture
def answered(world, period):
    world.steps().tick_checklist(period)
    return period


def reopened(period):
    items = items_of(period)
    assert all(bool(item.reopened_by) != bool(item.answer) for item in items.values())
    return {key for key, item in items.items() if item.reopened_by}


def changes_of(world, period):
    found = api_of(world.verifier).get(f"/api/v1/runs/{period.submitted_run_id}/changes/").json()["changes"]
    return {(change["part"], change["name"]): change for change in found}


def test_each_item_has_its_evidence_and_each_automatic_finding_is_asked_once(world, period):
    engagement = current_engagement(period)
    listed = api_of(world.verifier).get(f"/api/v1/engagements/{engagement.id}/").json()["checklist"]
    items = {item["key"]: item for item in listed}
    assert [document["key"] for document in items["emissions"]["documents"]] == ["emission-records"]
    assert {"path": "fuel.0.gallons", "value": 2}.items() <= items["emissions"]["inputs"][-1].items()
    assert items["measurements"]["tables"][0]["upload"] == str(period.uploads.get().id)
    assert items["measurements"]["trace"][0]["value"] == pytest.approx(47.666, abs=0.001)
    flagged = {
        key: [check["code"] for check in item["checks"] if check["level"] == "finding"] for key, item in items.items()
    }
    assert {key: codes for key, codes in flagged.items() if codes} == {
        "starting-stock": ["starting-stock"],
        "leakage": ["spending-untested"],
        "check-missing-boundary": ["missing-boundary"],
    }
    page = browser_of(world.verifier).get(engagement.get_absolute_url()).text
    assert reverse("document", args=[items["emissions"]["documents"][0]["id"]]) in page


def test_an_automatic_finding_that_no_item_cites_is_an_item_of_its_own(world, period):
    def doubt(**_):
        return [Check(level="finding", code="odd", clause="", message=message) for message in ("One.", "Two.")]

    checking_submission.connect(doubt)
    try:
        period = resubmit(world, period)
    finally:
        checking_submission.disconnect(doubt)
    assert [check.message for check in items_of(period)["check-odd"].evidence.checks] == ["One.", "Two."]


def test_the_inputs_that_checklists_name_exist():
    def names(shapes):
        return {name for shape in shapes for name in (shape.name, *names(shape.children))}

    for path in settings.DEMO_CASES.glob("*.toml"):
        case = load_case(path)
        starts = [Carried(), *(outcome.state for outcome in run_case(case, FolderSources(path.parent)))]
        for inputs, start in zip(case.periods, starts, strict=False):
            items = case.protocol.checklist(case.project, inputs, protocol_state(case.protocol, start))
            assert {name for item in items for name in item.inputs} <= names(shapes_of(case.protocol.period_model))


def test_a_resubmission_reopens_exactly_what_it_touches(world, answered):
    period = resubmit(world, answered)
    assert (reopened(period), changes_of(world, period)) == (set(), {})

    # A tenth of a gallon moves the emissions and the reductions, and nothing about the trees.
    period = resubmit(world, period, inputs={"year": 2020, "fuel": [{"fuel": "motor-gasoline", "gallons": 2.1}]})
    assert reopened(period) == {"emissions", "vintages"}
    changes = changes_of(world, period)
    [gallons] = [change for (part, _), change in changes.items() if part == "inputs"]
    assert (gallons["before"].split()[0], gallons["after"].split()[0]) == ("2", "2.1")
    emitted = changes["figures", "Emissions in this period"]
    assert (emitted["before"], emitted["after"]) == (
        "0.01756 t CO2e, in this period",
        "0.018438 t CO2e, in this period",
    )
    with refused("checklist_incomplete"):
        sign(world.verifier, period)
    world.steps().tick_checklist(period)

    # Another id changes the table, and no figure.
    period = resubmit(world, period, trees=TREES.replace(b"T7,", b"T700,"))
    assert reopened(period) == {"sites", "measurements"}
    [change] = changes_of(world, period).values()
    assert change["detail"] == "New or changed: row 9. No longer there as they were: row 9."
    world.steps().tick_checklist(period)

    def replace_the_plan(period):
        file = SimpleUploadedFile("better-plan.txt", b"A better plan.")
        supply(world.operator, period, [Offer("monitoring-plan", file=file)])

    period = resubmit(world, period, meanwhile=replace_the_plan)
    assert reopened(period) == {"monitoring-plan", "measurements"}
    assert [change["after"] for change in changes_of(world, period).values()] == ["Version 2: better-plan.txt"]
    assert "better-plan.txt" in browser_of(world.staff).get(reverse("run-changes", args=[period.submitted_run_id])).text
    world.steps().tick_checklist(period)
    assert items_of(period)["eligibility"].answer.run.version == 1
    assert sign(world.verifier, period).run.version == 5


def test_an_input_that_no_item_cites_still_reopens_one(world):
    def with_earlier_year(planted):
        return stories.year(2021) | {"earlier_years": [{"year": 2020, "planted": planted, "removed": 0}]}

    period = world.period(inputs=with_earlier_year(5) | {"new_sites": 100}, status="verifying")
    world.steps().tick_checklist(period)
    assert reopened(resubmit(world, period, inputs=with_earlier_year(6) | {"new_sites": 100})) == {"remainder"}


def test_a_check_that_goes_away_is_a_difference(world):
    period = world.period(trees=TREES + b"\nT900,Celtis occidentalis,,,41.5,-93.0", status="verifying")
    changes = changes_of(world, resubmit(world, period, trees=TREES))
    assert changes["checks", "Note: rows-set-aside"]["after"] is None
    assert changes["tables", "Tree inventory"]["detail"].endswith("none. No longer there as they were: row 102.")


def opened(browser, url):
    return hidden_fields(browser.get(url))


def hidden_fields(response):
    return dict(re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', response.text))


def test_two_people_on_the_page_lose_nothing(world, period):
    url = current_engagement(period).get_absolute_url()
    first, second = browser_of(world.verifier), browser_of(join(person("colleague"), world.verifier, "member"))
    first.post(url, opened(first, url) | {"leakage-verdict": "met"})
    mine, theirs = (opened(browser, url) | {"leakage-verdict": "met"} for browser in (first, second))
    theirs |= {"sites-verdict": "not_met", "sites-note": "Too close.", "leakage-note": "Seen."}
    assert second.post(url, theirs).status_code == 302

    # Another item is no conflict, and the stale page does not undo the colleague's note.
    assert first.post(url, mine | {"emissions-verdict": "met"}).status_code == 302
    assert items_of(period)["leakage"].answer.note == "Seen."
    mine |= {"sites-verdict": "met", "equations-verdict": "met"}
    conflict = first.post(url, mine)
    assert conflict.status_code == 400
    assert "Too close." in conflict.text
    items = items_of(period)
    assert (items["sites"].answer.verdict, items["equations"].answer) == ("not_met", None)

    assert first.post(url, mine | hidden_fields(conflict)).status_code == 302
    items = items_of(period)
    assert (items["sites"].answer.verdict, items["equations"].answer.verdict) == ("met", "met")
    assert items["leakage"].answer.note == "Seen."


def test_of_two_answers_at_the_same_moment_one_is_a_conflict(committing_world):
    world = committing_world
    period = world.period(status="verifying")
    engagement = current_engagement(period)

    def answer(note):
        answers = [{"key": "sites", "verdict": "met", "note": note}]
        return lambda: statements.answer_checklist(
            world.verifier, engagement, run=period.submitted_run_id, answers=answers
        )

    results = dict(zip("ab", all_at_once([answer("a"), answer("b")]), strict=True))
    assert [result.code for result in results.values() if isinstance(result, Refused)] == ["conflict"]
    assert results[items_of(period)["sites"].answer.note] is None
