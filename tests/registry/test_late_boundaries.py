"""A boundary for an area that was added without one."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from registry.accounts.selectors import waiting_for
from registry.core.errors import Forbidden
from registry.projects.models import ProposedBoundary
from registry.projects.services import boundaries, lifecycle
from registry.reporting.models import Overlap
from tests.support.places import add_land, box
from tests.support.refusals import refused
from tests.support.world import api_of, browser_of, fresh, work_off_jobs

# 0.01° square at the equator is 1,113 m by 1,106 m, or 123 ha.
SQUARE = (10, 0, 10.01, 0.01)


def land_file():
    return SimpleUploadedFile("land.geojson", box(*SQUARE))


def propose(world, project):
    boundaries.supply_boundary(world.operator, project.areas.get(), boundary=land_file())
    return ProposedBoundary.objects.get()


def titles(actor):
    return [row.title for row in waiting_for(actor) if "boundary" in row.title]


def test_a_draft_takes_it_at_once(world):
    area = world.draft_project().areas.get()
    browser_of(world.operator).post(reverse("boundary-new", args=[area.id]), {"boundary": land_file()})
    assert round(fresh(area).measured_hectares) == 123
    assert not ProposedBoundary.objects.exists()
    with refused("has_boundary"):
        boundaries.supply_boundary(world.operator, area, boundary=land_file())


def test_it_counts_once_staff_approve_and_is_then_checked_like_a_new_area(world):
    neighbour = world.project(name="Neighbour", operator=world.other_operator)
    add_land(world.other_operator, neighbour, 10.005, 0, 10.015, 0.01)
    period = world.period()
    proposal = propose(world, period.project)
    page = reverse("boundary", args=[proposal.id])
    work_off_jobs()
    assert (period.project.areas.get().geometry_id, Overlap.objects.count()) == (None, 0)
    assert titles(world.staff) == ["Review the boundary of Service area"]
    assert "Neighbour" in browser_of(world.staff).get(page).text
    assert "Neighbour" not in browser_of(world.operator).get(page).text
    assert page not in browser_of(None).get(reverse("public-project", args=[period.project_id])).text
    with pytest.raises(Forbidden):
        boundaries.approve_boundary(world.operator, proposal)

    browser_of(world.staff).post(reverse("boundary-approve", args=[proposal.id]))
    work_off_jobs()
    assert round(period.project.areas.get().measured_hectares) == 123
    assert Overlap.objects.get().hectares == pytest.approx(123 / 2, abs=0.2)
    codes = {check.code for check in fresh(period).working_run.checks}
    assert "outside-boundary" in codes
    assert "missing-boundary" not in codes
    assert titles(world.staff) == []


def test_staff_decide_only_on_the_file_that_they_saw(world):
    project, staff = world.project(), api_of(world.staff)
    first = propose(world, project)
    staff.post(reverse("api:boundary-reject", args=[first.id]), {"reason": "It is the whole county."}, format="json")
    assert titles(world.operator) == ["Supply another boundary for Service area"]
    assert "It is the whole county." in browser_of(world.operator).get(first.get_absolute_url()).text
    with refused("conflict"):
        boundaries.approve_boundary(world.staff, first)

    url = reverse("api:area-boundary", args=[first.area_id])
    assert api_of(world.operator).post(url, {"boundary": land_file()}, format="multipart").status_code == 200
    assert titles(world.operator) == []
    with refused("conflict"):
        boundaries.approve_boundary(world.staff, first)
    (second,) = staff.get(reverse("api:boundary-list")).json()["results"]

    lifecycle.suspend(world.staff, project, reason="A test.")
    approve = reverse("api:boundary-approve", args=[second["id"]])
    assert (titles(world.staff), staff.post(approve).status_code) == ([], 409)
    lifecycle.reinstate(world.staff, project, reason="A test.")
    assert round(staff.post(approve).json()["measured_hectares"]) == 123


def test_land_is_checked_if_the_project_is_accepted_while_its_file_is_read(world):
    add_land(world.other_operator, world.project(operator=world.other_operator), *SQUARE)
    as_first_loaded = world.draft_project()
    world.steps().accept(as_first_loaded)
    work_off_jobs()
    add_land(world.operator, as_first_loaded, *SQUARE)
    work_off_jobs()
    assert round(Overlap.objects.get().hectares) == 123
