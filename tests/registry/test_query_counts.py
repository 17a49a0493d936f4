"""A list costs the same queries however many rows it has, and paging it never counts them."""

from django.db import connection
from django.test import RequestFactory
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from registry.core.lists import paged, rough_count
from registry.core.models import Job
from registry.issuance.services import cancellations, reversals
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from tests.support import stories
from tests.support.list_routes import list_routes
from tests.support.world import api_of, browser_of

OF_CREDITS = ["holdings", "account-history", "transfers", "retirements"]
PAGES = {
    "staff": [
        "home",
        "projects",
        "calendar",
        "reversals",
        "cancellations",
        "pool-cover",
        "people",
        "jobs",
        *OF_CREDITS,
    ],
    "operator": ["home", "projects", "calendar", "reversals", *OF_CREDITS],
    "holder": [
        *("home", "public-home", "public-projects", "public-issuances", "public-retirements", "public-entries"),
        *("public-reversals", "public-pools", *OF_CREDITS),
    ],
}


def add_a_row_to_each_list(world, latitude):
    project = world.project("cfc-planting-11", stories.PLANTING, name=f"Street trees at {latitude}")
    world.period(project, {"milestone": 0}, stories.large_deciduous_sites(200, latitude=latitude), status="approved")
    buyer = world.holder.organisation.name
    transfers.accept(world.holder, transfers.offer(world.operator, Pick(5, project=project.id), receiver=buyer))
    transfers.offer(world.operator, Pick(1), receiver=buyer)
    for actor in (world.operator, world.holder):
        retiring.retire(actor, Pick(1, project=project.id), beneficiary="A town", purpose="Its buses")
    cancellations.propose(world.staff, serials=[f"{project.code}-2010-01-40"], reason="Twice.")
    notice = reversals.report_loss(world.operator, project, text="A storm.", credits=1)
    reversals.rule(world.staff, notice, quantity=1, cause="unavoidable", reason="A storm.")


def queries_of(visits):
    counts = {}
    for role, client, name in visits:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(name)).status_code == 200, name
        counts[role, name] = len(queries)
    return counts


def test_more_rows_cost_no_more_queries(world):
    browsers, api = {role: browser_of(getattr(world, role)) for role in PAGES}, api_of(world.staff)
    visits = [(role, browsers[role], name) for role, names in PAGES.items() for name in names]
    visits += [("staff", api, name) for name, arguments in list_routes() if not arguments]
    add_a_row_to_each_list(world, 41.0)
    # These two do more on their first visit.
    queries_of(visit for visit in visits if visit[2] in ("jobs", "api:reference-table-list"))
    before = queries_of(visits)
    add_a_row_to_each_list(world, 42.0)
    assert queries_of(visits) == before


def test_pages_follow_one_another_and_a_wrong_number_gives_the_first():
    def page(number, rows=range(101)):
        found = paged(RequestFactory().get("/", {"page": number}), rows)
        return found.number, found[:1], len(found), found.has_next

    assert [page(number) for number in (1, 2, 3)] == [(1, [0], 50, True), (2, [50], 50, True), (3, [100], 1, False)]
    assert page(2, range(100)) == (2, [50], 50, False)
    assert page(2, []) == (1, [], 0, False)
    for wrong in (4, 0, -1, "", "two", "²", "9" * 30):
        assert page(wrong) == (1, [0], 50, True)


def test_a_long_list_links_its_pages_and_is_not_counted(world):
    now = world.staff.user.created_at
    Job.objects.bulk_create(Job(handler="made.up", lease_until=now, status="failed") for _ in range(120))
    with CaptureQueriesContext(connection) as queries:
        text = browser_of(world.staff).get(reverse("jobs"), {"status": "failed", "page": 2}).text
    assert "?status=failed&amp;page=1" in text
    assert "?status=failed&amp;page=3" in text
    assert not [query for query in queries if "COUNT(" in query["sql"] and "core_job" in query["sql"]]
    failed = Job.objects.filter(status="failed")
    assert rough_count(failed) == "99+"
    assert rough_count(failed.filter(id__in=failed.values("id")[:99])) == "99"
