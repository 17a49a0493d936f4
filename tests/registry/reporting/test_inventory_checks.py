import pytest
from django.urls import reverse

from tests.support import stories
from tests.support.places import add_land
from tests.support.review import downloaded
from tests.support.reviewing import items_of
from tests.support.world import api_of, browser_of, fresh, work_off_jobs

HEADER = "id,species,dbh_cm,status,latitude,longitude\n"


def census(*rows):
    return (HEADER + "\n".join(rows)).encode()


def codes(run):
    return {check["code"] for check in run.inventory_checks}


def caught(client, route, run):
    return {(row["code"], row["id"]) for row in downloaded(client.get(reverse(route, args=[run.id])))}


def test_a_boundary_added_later_renews_the_draft_and_its_checks(world):
    places = {"west": "0.5,10.005", "east": "0.5,10.025", "between": "0.5,10.015", "swapped": "10.005,0.5", "lost": ","}
    period = world.period(trees=census(*(f"{name},Acer rubrum,30,alive,{place}" for name, place in places.items())))
    before = period.working_run
    assert codes(before) == {"missing-boundary", "no-location"}

    # 0.01° square at the equator is 1,113 m by 1,106 m, or 123 ha.
    add_land(world.operator, period.project, 10, 0.495, 10.01, 0.505, name="West", hectares=123)
    add_land(world.operator, period.project, 10.02, 0.495, 10.03, 0.505, name="East", hectares=304)
    assert fresh(period).working_run.status == "running"
    work_off_jobs()
    run = fresh(period).working_run
    expected = {("outside-boundary", "between"), ("swapped-coordinates", "swapped"), ("no-location", "lost")}
    assert caught(browser_of(world.operator), "run-checked-rows", run) == expected
    (overstated,) = (check for check in run.checks if check.code == "area-overstated")
    assert overstated.message.startswith("East: ")
    assert run.result == before.result

    add_land(world.operator, period.project, 10, 0.495, 10.01, 0.505, name="West again", hectares=123)
    submitted = world.advance(period, "verifying").submitted_run
    verifier = api_of(world.verifier)
    assert caught(verifier, "api:run-checked-rows", submitted) == expected
    shown = verifier.get(reverse("api:run-detail", args=[submitted.id])).json()
    assert {"areas-overlap", "outside-boundary"} <= {check["code"] for check in shown["checks"]}


def test_land_that_joined_after_acceptance_is_put_to_the_next_verifier_once(world):
    period = world.period()
    assert "area-added" not in codes(period.working_run)
    add_land(world.operator, period.project, -93.1, 29.9, -92.9, 30.1, name="Annex")
    period = world.advance(period, "verifying")
    (check,) = items_of(period)["check-area-added"].evidence.checks
    assert '"Annex"' in check.message

    # This verifier's report was frozen before it joined.
    add_land(world.operator, period.project, 10, 0, 10.01, 0.01, name="Meanwhile")
    world.advance(period, "approved")
    following = world.period(period.project, stories.year(2021))
    (check,) = (check for check in following.working_run.checks if check.code == "area-added")
    assert ("Meanwhile" in check.message, "Annex" in check.message) == (True, False)


def test_site_b7_alive_and_then_vacant_leaves_the_stock(world):
    others = [f"A{n},Celtis occidentalis,40,alive,5.00{n},5" for n in range(4)]
    first = world.period(trees=census(*others, "B7,Celtis occidentalis,40,alive,5.1,5"), status="approved")
    second = world.period(first.project, stories.year(2021), census(*others, "B7,,,vacant"))
    stocks = [run.outcome.figures["carbon_stock_tc"] for run in (first.submitted_run, second.working_run)]
    assert stocks[1] == pytest.approx(stocks[0] * 4 / 5)
    assert caught(browser_of(world.operator), "run-checked-rows", second.working_run) == {("trees-lost", "B7")}
    assert "Dead or removed" in browser_of(world.operator).get(second.get_absolute_url()).text


def test_an_inventory_is_reconciled_with_the_last_approved_one(world):
    def trees(**diameters):
        return census(*(f"{name},Acer rubrum,{cm},alive,6.{ord(name)},6" for name, cm in diameters.items()))

    project = world.period(trees=trees(a=20, b=20, c=20, d=20), status="approved").project
    world.period(project, stories.year(2021), trees(a=21, b=21, c=21, d=21), status="approved")
    # Against 2021, a year allows 3 cm of error and 5 cm of growth. Against 2020, b's 10.5 cm would pass.
    run = world.period(project, stories.year(2022), trees(a=28.5, b=30.5, c=17.5, e=5)).working_run
    assert caught(browser_of(world.operator), "run-checked-rows", run) == {
        ("diameter-grew-too-fast", "b"),
        ("diameter-shrank", "c"),
        ("trees-gone", "d"),
        ("trees-new", "e"),
    }
