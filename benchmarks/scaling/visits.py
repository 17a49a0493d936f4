"""Who asks for what. The API's lists come from the URLconf, so that none is forgotten."""

from dataclasses import dataclass
from typing import Any

from django.test import Client
from django.urls import reverse

from benchmarks.scaling.copies import MEASURED_CAST
from registry.accounts.actor import Actor
from registry.accounts.models import User
from registry.accounts.selectors import memberships_of
from registry.accounts.services import create_token
from registry.ledger.models import Batch
from registry.projects.models import Project
from tests.support.list_routes import list_routes

PUBLIC = "public"
ROLES = ("staff", "operator", "verifier", "holder")
_OF_PROJECT = ("project {urban}", "project-timeline {urban}", "period {period}")
_OF_CREDITS = ("holdings", "account-history", "transfers", "retirements")
# A route's name, then its arguments, then a query.
PAGES = {
    "staff": [
        *("home", "projects", "projects ?q=street", "projects ?status=applied", *_OF_PROJECT, *_OF_CREDITS),
        *("calendar", "calendar ?show=closed", "reversals", "cancellations", "bars", "pool-cover", "overlaps"),
        *("staff-tools", "people", "holders", "bodies", "jobs", "jobs ?status=failed", "imports", "api:changes"),
    ],
    "operator": [
        *("home", "projects", *_OF_PROJECT, "project-documents {urban}", "project-calendar {urban}", "calendar"),
        *("reversals", *_OF_CREDITS, "transfer-new", "organisation", "api:changes"),
    ],
    "verifier": ["home", "projects", *_OF_PROJECT, "engagement {engagement}", "calendar", "api:changes"],
    "holder": ["home", *_OF_CREDITS, "retirement-new", "api:changes"],
    PUBLIC: [
        *("public-home", "public-projects", "public-issuances", "public-retirements", "public-reversals"),
        *("public-entries", "public-entries ?project={urban}", "public-retirements ?project={urban}"),
        *("public-projects ?q=street", "public-projects ?q={code}", "public-projects ?q=nowhere"),
        *("public-retirements ?beneficiary=holder", "public-retirements ?beneficiary=nobody"),
        *("public-retirements ?vintage=1999", "public-retirements ?q={code}", "public-entries ?kind=cancel"),
        *("public-project {planting}", "public-issuance {issuance}", "public-serial ?serial={serial}"),
        *("public-pools", "public-pool {pool}", "proof"),
        *("api:public-totals", "api:public-pools", "api:public-serial ?serial={serial}"),
    ],
}


@dataclass(frozen=True)
class Visit:
    role: str
    route: str

    def __str__(self) -> str:
        return f"{self.role} {self.route}"

    def url(self, things: dict[str, Any]) -> str:
        route, _, query = self.route.format(**things).partition("?")
        name, *arguments = route.split()
        return f"{reverse(name, args=arguments)}?{query}"


def all_visits() -> list[Visit]:
    visits = [Visit(role, route) for role, routes in PAGES.items() for route in routes]
    for name, arguments in list_routes():
        route = name + " {pool}" * arguments
        visits += [Visit(role, route) for role in ([PUBLIC] if route.startswith("api:public-") else ROLES)]
    return visits


def actor_of(role: str, cast: int) -> Actor:
    user = User.objects.get(email="staff@test.example" if role == "staff" else f"{cast}.{role}@test.example")
    return Actor(user, memberships_of(user).first())


def things_of(cast: int) -> dict[str, Any]:
    """What the routes name, from the middle of the cast's projects."""
    projects = list(Project.objects.filter(operator=actor_of("operator", cast).organisation).order_by("number"))
    urban, planting = projects[len(projects) // 4 * 2 :][:2]
    period, batch = urban.periods.latest("created_at"), Batch.objects.filter(project_id=planting.id)[0]
    return {
        "urban": urban.id,
        "planting": planting.id,
        "code": planting.code,
        "period": period.id,
        "engagement": period.engagements.get().id,
        "issuance": batch.issuance_id,
        "serial": f"{batch.prefix}-40",
        "pool": batch.programme,
    }


def credentials(role: str, cast: int = MEASURED_CAST) -> dict[str, str]:
    """Headers with a session for pages and a token for the API."""
    if role == PUBLIC:
        return {}
    actor, browser = actor_of(role, cast), Client()
    browser.force_login(actor.user)
    return {
        "Cookie": f"sessionid={browser.cookies['sessionid'].value}",
        "Authorization": f"Bearer {create_token(actor, 'benchmark', days=1)[1]}",
    }
