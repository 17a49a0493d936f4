"""Each programme's pool: what went in, what came out, and how far it would go. All but the cover is public."""

from dataclasses import dataclass
from typing import Any

from django.db.models import BigIntegerField, F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Cast, Coalesce

from quantification.protocols import get_protocol, protocol_ids
from registry.accounts.actor import Actor
from registry.issuance.models import Compensation, Reversal
from registry.ledger.models import Block, Exposure, Status, pool_id
from registry.ledger.selectors import QUANTITY, account_totals
from registry.projects.models import Project

LARGEST_PROJECTS = 10


@dataclass(frozen=True)
class Pool:
    """contributed = balance + drawn + cancelled. `deficit` is what it owes for reversals and could not pay."""

    code: str
    name: str
    contributed: int
    drawn: int
    cancelled: int
    balance: int
    deficit: int


def pools() -> list[Pool]:
    """Of the programmes whose protocols pay into one."""
    protocols = map(get_protocol, protocol_ids())
    programmes = {protocol.programme.code: protocol.programme.name for protocol in protocols if protocol.pool_rate}
    return [_pool(code, name) for code, name in sorted(programmes.items())]


def pool_named(code: str) -> Pool | None:
    return next((pool for pool in pools() if pool.code == code), None)


def _pool(code: str, name: str) -> Pool:
    credits = account_totals(pool_id(code))
    short = Reversal.objects.filter(programme=code, status=Reversal.Status.DEFICIT)
    deficit = int(short.aggregate(sum=Sum(F("quantity") - F("compensated")))["sum"] or 0)
    return Pool(code, name, credits["issued"], credits["retired"], credits["cancelled"], credits["pooled"], deficit)


def sum_for_project(rows: QuerySet[Any], project: str, amount: Any) -> Coalesce:
    """For a query of projects. `project` is the path from `rows` to a project's id."""
    own = rows.filter(**{project: OuterRef("id")}).order_by().values(project)
    return Coalesce(Subquery(own.annotate(sum=Cast(Sum(amount), BigIntegerField())).values("sum")), 0)


def _projects_of(code: str) -> QuerySet[Project]:
    protocols = [id for id in protocol_ids() if get_protocol(id).programme.code == code]
    return Project.objects.filter(protocol_id__in=protocols).exclude(number=None)


def shares(code: str) -> QuerySet[Project]:
    """The programme's projects, with what each `contributed`, has `remaining` in the pool, and has `drawn` on it."""
    blocks = Block.objects.filter(account_id=pool_id(code))
    draws = Compensation.objects.filter(source=Compensation.Source.POOL)
    return (
        _projects_of(code)
        .annotate(
            contributed=sum_for_project(blocks, "batch__project_id", QUANTITY),
            remaining=sum_for_project(blocks.filter(status=Status.POOLED), "batch__project_id", QUANTITY),
            drawn=sum_for_project(draws, "reversal__project_id", "credits"),
        )
        .order_by("-number")
    )


@dataclass(frozen=True)
class Scenario:
    """The pool after the whole loss of one project and of every larger one."""

    project: Project
    credits: int
    loss: int
    left: int
    shortfall: int
    cover_pct: int


def cover(actor: Actor, pool: Pool) -> list[Scenario]:
    actor.require_staff()
    exposed = Exposure.objects.filter(programme=pool.code, credits__gt=0).order_by("-credits", "id")
    largest = dict(exposed.values_list("project_id", "credits")[:LARGEST_PROJECTS])
    projects = Project.objects.in_bulk(largest)
    free, loss, scenarios = pool.balance - pool.deficit, 0, []
    for project_id, at_risk in largest.items():
        loss += at_risk
        covered = min(100, 100 * max(0, free) // loss)
        scenarios.append(
            Scenario(projects[project_id], at_risk, loss, max(0, free - loss), max(0, loss - free), covered)
        )
    return scenarios
