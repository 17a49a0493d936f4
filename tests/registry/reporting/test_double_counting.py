import pytest
from django.urls import reverse

from registry.core.errors import Forbidden, Refused
from registry.core.models import Waiting
from registry.reporting import double_counting
from registry.reporting.models import Comparison, Overlap
from registry.reporting.services import overlaps, periods
from registry.reporting.sources import load_extract
from tests.support import stories
from tests.support.places import add_land
from tests.support.races import all_at_once
from tests.support.refusals import invalid, refused
from tests.support.review import downloaded
from tests.support.world import api_of, browser_of, fresh, work_off_jobs
from verification.services import review

OURS = stories.hackberries(100, latitude=20)
# 0.33 m from our T0, 0.66 m from our T1, and far from all.
THEIRS = b"""id,species,dbh_cm,latitude,longitude
undisclosed-near,Acer rubrum,30,20.000003,-93
undisclosed-apart,Acer rubrum,30,20.000106,-93
undisclosed-far,Acer rubrum,30,21,-93"""


def rival(world, status, trees=THEIRS):
    project = world.project(name="undisclosed-name", operator=world.other_operator)
    return world.period(project, trees=trees, status=status, operator=world.other_operator)


def rule(world, winner=None, overlap=None):
    overlap = overlap or Overlap.objects.get()
    ruling = "both" if winner is None else "first" if overlap.first == winner.project else "second"
    return overlaps.rule(world.staff, overlap, ruling=ruling, reason="Seen on site.")


def staff_is_asked():
    return [row.title for row in Waiting.objects.filter(organisation_id=None)].count("Rule on double counting")


def test_each_party_sees_its_own_rows_and_staff_see_both(world):
    theirs, ours = rival(world, "submitted"), world.period(trees=OURS, status="verifying")
    work_off_jobs()
    overlap = Overlap.objects.get()
    assert staff_is_asked() == 1
    for actor in (world.operator, world.verifier):
        browser, api = browser_of(actor), api_of(actor)
        texts = [browser.get(reverse(name, args=[ours.id])).text for name in ("period", "period-overlaps")]
        assert all("1 tree within half a metre" in text for text in texts)
        texts += [api.get(reverse("api:period-overlaps", args=[ours.id])).text, browser.get("/").text]
        texts += [browser.get(reverse("project-timeline", args=[ours.project_id])).text]
        assert not [
            mark for mark in ("undisclosed", str(theirs.project_id), "other-operator") if mark in "".join(texts)
        ]
        assert downloaded(api.get(reverse("api:period-overlap-rows", args=[ours.id, overlap.id]))) == [
            {"row": "2", "id": "T0", "latitude": "20.0", "longitude": "-93.0"}
        ]
    url = reverse("period-overlap-rows", args=[theirs.id, overlap.id])
    assert [row["id"] for row in downloaded(browser_of(world.other_operator).get(url))] == ["undisclosed-near"]
    assert browser_of(world.operator).get(url).status_code == 404
    (both,) = downloaded(browser_of(world.staff).get(url))
    assert (both["id"], both["other_id"], both["metres"]) == ("undisclosed-near", "T0", "0.33")


def test_drafts_and_distant_projects_are_never_opened(world, monkeypatch):
    rival(world, "draft")
    world.period(status="submitted")
    monkeypatch.setattr(double_counting, "compare", lambda pair: pytest.fail(f"opened {pair}"))
    assert world.period(trees=OURS, status="approved").status == "approved"
    work_off_jobs()
    assert not Comparison.objects.exists()


def test_approval_refuses_what_no_scan_has_seen_and_staff_then_find_it(world):
    ours, theirs = world.period(trees=OURS, status="verified"), rival(world, "draft")
    world.steps(world.other_operator).advance(theirs, "submitted")
    with refused("overlap_unruled"):
        review.approve(world.staff, ours)
    assert not Overlap.objects.exists()

    staff = browser_of(world.staff)
    assert "undisclosed-name" in staff.get(reverse("period-overlaps", args=[ours.id])).text
    assert staff_is_asked() == 1
    overlap = Overlap.objects.get()
    with pytest.raises(Forbidden):
        overlaps.rule(world.operator, overlap, ruling="both", reason="Mine.")
    with invalid("reason"):
        overlaps.rule(world.staff, overlap, ruling="both", reason=" ")
    rule(world, winner=theirs)
    with refused("double_counted"):
        review.approve(world.staff, ours)
    staff.post(reverse("overlap-rule", args=[overlap.id]), {"ruling": "both", "reason": "Two stems, two owners."})
    assert "Two stems" in staff.get(reverse("overlaps")).text
    assert review.approve(world.staff, ours).credits_gross == stories.CREDITS_OF_100_HACKBERRIES
    work_off_jobs()
    assert staff_is_asked() == 0


def test_a_ruling_holds_for_the_same_trees_next_year_but_not_for_more(world):
    rival(world, "approved")
    ours = world.period(trees=OURS, status="verified")
    work_off_jobs()
    rule(world)
    review.approve(world.staff, ours)
    world.period(ours.project, stories.year(2021), stories.hackberries(100, 42, latitude=20), status="approved")
    more = stories.hackberries(100, 44, latitude=20) + b"\nT-new,Acer rubrum,10,,21,-93"
    with refused("overlap_unruled"):
        world.period(ours.project, stories.year(2022), more, status="approved")


def test_a_returned_report_claims_nothing_until_it_is_submitted_again(world):
    theirs, ours = rival(world, "submitted"), world.period(trees=OURS, status="verified")
    work_off_jobs()
    review.return_report(world.staff, theirs, reason="These are not yours.")
    work_off_jobs()
    assert staff_is_asked() == 0
    review.approve(world.staff, ours)
    with refused("overlap_unruled"):
        world.advance(theirs, "approved", operator=world.other_operator)


def test_a_report_with_no_trees_of_its_own_answers_for_the_approved_ones(world):
    planted = world.planting_period(status="approved")
    rival(world, "submitted", first_site_of(planted))
    later = periods.open_period(world.operator, planted.project, {"milestone": 4}).working_run
    assert [pair.kind for pair in double_counting.pairs_of_run(later)] == ["trees"]
    with refused("overlap_unruled"):
        overlaps.require_overlaps_ruled(later)


def first_site_of(period):
    first = load_extract(period.submission.uploads.get().extract_id).counted().iloc[0]
    return f"species,dbh_cm,latitude,longitude\nAcer rubrum,30,{first.latitude},{first.longitude}".encode()


def test_land_counts_once_its_project_is_accepted(world):
    ours, neighbour = world.period(status="verified"), world.draft_project(operator=world.other_operator)
    add_land(world.operator, ours.project, 10, 0, 10.01, 0.01)
    add_land(world.other_operator, neighbour, 10.005, 0, 10.015, 0.01)
    overlaps.require_overlaps_ruled(ours.submission)
    world.steps(world.other_operator).accept(neighbour)
    work_off_jobs()
    (seen,) = api_of(world.operator).get(reverse("api:period-overlaps", args=[ours.id])).json()["overlaps"]
    assert (seen["kind"], round(seen["hectares"], 1), seen["other_project"]) == ("land", 61.5, None)
    with refused("overlap_unruled"):
        review.approve(world.staff, ours)
    ruling = {"ruling": "both", "reason": "Street trees, and a wood."}
    assert (
        api_of(world.staff).post(reverse("api:overlap-rule", args=[seen["id"]]), ruling, format="json").json()["ruling"]
    )
    review.approve(world.staff, ours)


def test_of_two_approvals_at_one_moment_only_the_one_ruled_for_passes(committing_world):
    world = committing_world
    ours, theirs = world.period(trees=OURS, status="verified"), rival(world, "draft")
    theirs = world.steps(world.other_operator).advance(theirs, "verified")
    approvals = [lambda: review.approve(world.staff, ours), lambda: review.approve(world.second_staff, theirs)]
    assert [refusal.code for refusal in all_at_once(approvals)] == ["overlap_unruled"] * 2

    all_at_once([lambda period=period: overlaps.look_again(world.staff, period) for period in (ours, theirs)])
    rule(world, winner=ours)
    assert [isinstance(result, Refused) for result in all_at_once(approvals)] == [False, True]
    assert [fresh(period).status for period in (ours, theirs)] == ["approved", "verified"]
