"""Eligibility before a draft, staff's first validation, and finding a project."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from registry.projects.models import Project
from registry.projects.selectors import screening_of
from registry.projects.services import application
from tests.support import stories
from tests.support.world import api_of, browser_of
from verification.demo.documents import supply_for_application


def test_eligibility_is_checked_without_a_draft(world):
    def check(**changes):
        body = {"protocol": "arb-urban-2010", "facts": stories.UTILITY | changes}
        return api_of(world.operator).post(reverse("api:eligibility-list"), body, format="json").json()

    assert [each for each in check()["checks"] if each["level"] == "blocker"] == []
    assert [each["level"] for each in check(required_by_law=True)["checks"]].count("blocker") == 1
    assert check(planned_sites="many")["error"]["problems"][0]["field"] == "facts.planned_sites"
    assert not Project.objects.exists()


def test_acceptance_records_the_note_the_figures_and_who_approved_them(world):
    project = world.draft_project(
        facts=stories.UTILITY | {"initial_stock_tc": 12.5, "initial_stock_source": "A survey"}
    )
    supply_for_application(world.cast, project)
    application.apply(world.operator, project)
    assert screening_of(project) is None
    staff, url = browser_of(world.staff), reverse("project-accept", args=[project.id])
    assert "A survey" in staff.get(url).text
    staff.post(url, {"note": "The survey was read."})
    shown = api_of(world.operator).get(reverse("api:project-screening", args=[project.id])).json()["acceptance"]
    assert (shown["note"], shown["screened_by"]) == ("The survey was read.", world.staff.user.name)
    assert [(figure["value"], figure["source"]) for figure in shown["stated"]] == [(12.5, "A survey")]


def test_the_list_is_searched_and_filtered_in_a_constant_number_of_queries(world):
    api, browser = api_of(world.operator), browser_of(world.operator)

    def queries():
        with CaptureQueriesContext(connection) as made:
            api.get(reverse("api:project-list"))
            browser.get(reverse("projects"))
        return len(made)

    shade = world.project(name="Shade for schools")
    queries()
    with_one = queries()
    street = world.draft_project("cfc-planting-11", stories.PLANTING, name="Street trees")
    world.draft_project(name="Street trees of another", operator=world.other_operator)
    assert queries() == with_one
    for query, expected in [
        ({"q": "schools SHADE"}, [shade]),
        ({"q": shade.code.lower()}, [shade]),
        ({"q": "of the operator"}, [street, shade]),
        ({"status": "draft"}, [street]),
        ({"protocol": "cfc-planting-11"}, [street]),
        ({"q": "street", "status": "accepted"}, []),
    ]:
        found = api.get(reverse("api:project-list"), query).json()["results"]
        assert [each["name"] for each in found] == [project.name for project in expected]
        assert [project for project, _ in browser.get(reverse("projects"), query).context["rows"]] == expected
    assert api.get(reverse("api:project-list"), {"status": "lost"}).status_code == 400
