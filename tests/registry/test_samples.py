"""Draws that nobody can pick, and the checks that hold a report to them."""

import hashlib
import json
from datetime import date

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.urls import reverse

from registry.core.errors import Forbidden, Refused
from registry.fieldwork.models import Sample
from registry.fieldwork.services import draws
from registry.reporting.services import periods, uploads
from tests.support import field, stories
from tests.support.field import YEAR_4, names_of, sample_file
from tests.support.races import all_at_once
from tests.support.refusals import invalid, refused, stopped_by_the_database
from tests.support.world import api_of, browser_of


def said(period):
    return {check.code: check.level for check in field.sample_checks(period)}


def by_hash(seed, ids):
    return sorted(ids, key=lambda name: hashlib.sha256(f"{seed}:{name}".encode()).hexdigest())


SITES = [f"S{n}" for n in range(30)]


def test_only_the_drawn_sites_can_be_submitted(world):
    period = field.open_period(world, field.planted(world), YEAR_4)
    world.upload(period, sample_file(SITES[:24]), slot="sample")
    assert said(period) == {"sample-not-drawn": "blocker"}
    with refused("blocked"):
        world.advance(period, "submitted")

    for outsider in (world.viewer, world.staff):
        with pytest.raises(Forbidden):
            draws.draw(outsider, period, slot="sample")
    with invalid("slot"):
        draws.draw(world.operator, period, slot="sites")
    sample = draws.draw(world.operator, period, slot="sample")
    # n = 1.96² × 0.8 × 0.2 / 0.08² = 96.04, and 96.04 / (1 + 95.04 / 30) = 23.04.
    order = by_hash(sample.seed, SITES)
    assert names_of(sample) == order[:24]

    world.upload(period, sample_file(order[1:25]), slot="sample")
    assert said(period) == {"sample-not-the-drawn": "blocker", "sample-incomplete": "blocker"}
    world.upload(period, sample_file(reversed(order[:24])), slot="sample")
    assert said(period) == {}

    with invalid("size"):
        draws.extend(world.operator, sample, size=24)
    draws.extend(world.operator, sample, size=26)
    assert names_of(sample) == order[:26]
    assert said(period) == {"sample-incomplete": "blocker", "sample-extended": "note"}
    draws.extend(world.operator, sample, size=99)
    with refused("nothing_left"):
        draws.extend(world.operator, sample, size=100)

    for rows in (Sample.objects.all(), sample.sites.all()):
        with stopped_by_the_database():
            rows.update(created_at=sample.created_at)


def test_editing_or_reopening_gives_no_new_seed_and_staff_redraw_in_the_open(world):
    period, sample = field.drawn(world)
    periods.edit_period(world.operator, period, revision=1, inputs=YEAR_4 | {"observed_on": "2014-07-01"})
    with refused("already_drawn"):
        draws.draw(world.operator, period, slot="sample")
    periods.withdraw(world.operator, period, reason="To try again")
    period = field.open_period(world, period.project, YEAR_4)
    with refused("already_drawn"):
        draws.draw(world.operator, period, slot="sample")

    with pytest.raises(Forbidden):
        draws.set_aside(world.operator, sample, reason="Bad luck")
    with invalid("reason"):
        draws.set_aside(world.staff, sample, reason=" ")
    again = draws.set_aside(world.staff, sample, reason="A flood closed the street")
    assert again.seed != sample.seed and names_of(again) == by_hash(again.seed, SITES)[:24]
    with refused("sample_closed"):
        draws.set_aside(world.staff, sample, reason="Twice")

    period = field.submit_sample(world, period, again, "verifying")
    told = [check for check in period.submission.checks if check.code == "sample-set-aside"]
    assert [(check.level, "A flood closed the street" in check.message) for check in told] == [("finding", True)]
    engagement = period.engagements.get().get_absolute_url()
    assert "A flood closed the street" in browser_of(world.verifier).get(engagement).text
    with refused("sample_closed"):
        draws.set_aside(world.staff, again, reason="Under review")

    later = field.open_period(world, period.project, {"milestone": 6, "observed_on": "2016-06-15"})
    assert "once the report" in browser_of(world.operator).get(later.get_absolute_url()).text
    world.advance(period, "approved")
    with refused("sample_approved"):
        draws.set_aside(world.staff, again, reason="Too late")
    assert draws.draw(world.operator, later, slot="sample").seed not in (sample.seed, again.seed)
    public = api_of(None).get("/api/v1/public/draws/", {"period": period.id}).json()["results"]
    assert [(draw["seed"], draw["set_aside_because"]) for draw in public] == [
        (again.seed, None),
        (sample.seed, "A flood closed the street"),
    ]


def test_a_sample_is_not_known_years_ahead(world):
    period = field.open_period(world, field.planted(world), {"milestone": 4})
    with time_machine.travel(date(2013, 4, 23)), refused("too_early"):
        draws.draw(world.operator, period, slot="sample")
    with time_machine.travel(date(2013, 4, 24)):
        assert draws.draw(world.operator, period, slot="sample")


def test_a_list_of_sites_cannot_change_after_the_draw(world):
    period = field.open_period(world, field.planted(world, b"tree_type,count\nBDL,30"), YEAR_4)
    api = api_of(world.operator)
    assert api.get(f"/api/v1/periods/{period.id}/sample-plans/").json() == []
    world.upload(period, stories.large_deciduous_sites(30), slot="sites")
    assert [plan["size"] for plan in api.get(f"/api/v1/periods/{period.id}/sample-plans/").json()] == [24]
    answer = api.post(f"/api/v1/periods/{period.id}/draw/", {"slot": "sample", "pinned_seed": "mine"}, format="json")
    assert answer.status_code == 201 and answer.json()["seed"] is None
    sample = Sample.objects.get()
    assert sample.seed != "mine"

    rows = "\n".join(["site_id,status,tree_type", *(f"{name},alive,BDL" for name in names_of(sample))])
    world.upload(period, rows.encode(), slot="sample")
    assert said(period) == {}
    moved = world.upload(period, stories.large_deciduous_sites(30, latitude=43), slot="sites")
    assert said(period) == {"sample-population-changed": "blocker"}
    uploads.discard(world.operator, moved)
    assert said(world.advance(period, "draft")) == {"sample-population-changed": "blocker"}


def test_a_draw_is_public_and_can_be_repeated_once_approved(world, tmp_path):
    period, sample = field.drawn(world)
    page, anyone = reverse("public-draw", args=[sample.id]), browser_of(None)
    period = field.submit_sample(world, period, sample, "verified")
    assert anyone.get(page).status_code == 404
    assert sample.seed not in browser_of(world.operator).get(sample.get_absolute_url()).text
    assert sample.seed in browser_of(world.verifier).get(sample.get_absolute_url()).text

    period = world.advance(period, "approved")
    assert page in anyone.get(period.issuance.get_absolute_url()).text
    assert sample.seed in anyone.get(page).text
    record = anyone.get(f"/api/v1/public/draws/{sample.id}/record/").json()
    population = anyone.get(f"/api/v1/public/draws/{sample.id}/population/").getvalue()
    assert sorted(json.loads(population)) == sorted(SITES)

    def repeat(record, population):
        (tmp_path / "record").write_text(json.dumps(record))
        (tmp_path / "population").write_bytes(population)
        call_command("repeatdraw", tmp_path / "record", tmp_path / "population")

    repeat(record, population)
    for wrong, content, complaint in [
        (record | {"places": record["places"][::-1]}, population, "other places"),
        (record | {"seed": "another"}, population, "hash that was recorded"),
        (record | {"method": "point"}, population, "does not suit"),
        (record, population.replace(b"S1", b"T1"), "population file"),
    ]:
        with pytest.raises(CommandError, match=complaint):
            repeat(wrong, content)


def plot_file(sites, north=0.0):
    rows = (f"{site.position:02},5,{site.latitude + north},{site.longitude}" for site in sites)
    return "\n".join(["plot,live_trees,latitude,longitude", *rows]).encode()


def test_plots_must_lie_where_they_were_drawn(world):
    project = world.draft_project("cfc-planting-11", field.FIELD)
    project.areas.all().delete()
    field.add_square(world, project, "West", -93.0, 41.0)
    field.add_square(world, project, "East", -92.9, 41.0)
    project = world.steps().accept(project)
    world.advance(field.open_period(world, project, {"milestone": 0}), "approved")
    period = field.open_period(world, project, field.BY_PLOTS)
    world.upload(period, "\n".join(["plot,live_trees", *(f"{n},5" for n in range(1, 61))]).encode(), slot="plots")
    assert said(period) == {"sample-not-drawn": "finding"}

    sample = draws.draw(world.operator, period, slot="plots")
    sites = list(sample.sites.all())
    assert len(sites) == 60 and {round(site.longitude, 1) for site in sites} == {-93.0, -92.9}
    # A ten-thousandth of a degree of latitude is 11.1 m.
    for north, expected in [
        (0.00008, {}),
        (0.0001, {"sample-plots-shifted": "finding"}),
        (0.0005, {"sample-plots-elsewhere": "blocker"}),
    ]:
        world.upload(period, plot_file(sites, north), slot="plots")
        assert said(period) == expected
    field.add_square(world, project, "Later", -92.8, 41.0)
    assert said(world.advance(period, "draft")) == {"sample-population-changed": "blocker"}

    by_canopy = YEAR_4 | {"cover_from": "point-counts", "tree_points": 10, "total_points": 300}
    periods.edit_period(world.operator, period, revision=1, inputs=by_canopy)
    assert said(world.advance(period, "draft")) == {"sample-abandoned": "finding"}


def test_two_people_drawing_at_once_get_one_sample(committing_world):
    world = committing_world
    period = field.open_period(world, field.planted(world), YEAR_4)
    results = all_at_once([lambda: draws.draw(world.operator, period, slot="sample")] * 3)
    assert [result.code for result in results if isinstance(result, Refused)] == ["already_drawn"] * 2
    assert Sample.objects.count() == 1
