"""One real history, made through the services: a cast, two projects, and what became of their credits."""

from collections.abc import Iterator
from itertools import count

from django.db.models import Max

from registry.accounts.actor import Actor
from registry.core.deployment import refuse_mixed_data
from registry.core.models import AuditEvent, Mail
from registry.duties.services import reports
from registry.feeds.services import publish
from registry.fieldwork.services import draws
from registry.issuance.services import cancellations, reversals
from registry.ledger.models import Batch, Entry
from registry.ledger.picking import Pick
from registry.ledger.services import holders, retiring, transfers
from registry.projects.models import Project
from registry.projects.services import parties
from tests.support import stories
from tests.support.world import World, work_off_jobs

PROJECTS = 2
ENTRIES = 100 * PROJECTS
RANGES_A_SALE = 4
MADE_UP = "Made up for the benchmark."


def make_history() -> int:
    """Returns the id of the last audit event that concerns the cast rather than its projects."""
    # Marks the empty database as made up, without which no server in demo mode will open it.
    refuse_mixed_data()
    world = World()
    holders.request_admission(world.other_operator)
    last_of_cast = AuditEvent.objects.aggregate(last=Max("id"))["last"]
    urban, planting = _urban_project(world), _planting_project(world)
    _trade(world, urban, planting)
    parties.offer_handover(world.operator, planting, organisation=_name(world.other_operator), reason=MADE_UP)
    work_off_jobs()
    publish()
    Mail.objects.all().delete()
    return last_of_cast


def _name(actor: Actor) -> str:
    return actor.require_admin().name


def _urban_project(world: World) -> Project:
    """One year is approved, and the next is with the verifier."""
    first = world.period(trees=stories.hackberries(100), status="verifying")
    draws.draw_recheck(world.verifier, first, slot="trees", size=3)
    project = world.advance(first, "approved").project
    second = world.period(project, stories.year(2021), stories.hackberries(100, dbh_cm=41.4), status="verifying")
    world.steps().discuss(second)
    draws.draw_recheck(world.verifier, second, slot="trees", size=3)
    return project


def _planting_project(world: World) -> Project:
    """Its first credits are issued, a report is filed, and the pool has made good a storm."""
    project = world.planting_period(status="approved").project
    duty = project.duties.get(key="monitoring-1")
    reports.file_report(world.operator, duty, answers=[MADE_UP] * len(duty.questions), attested=True)
    notice = reversals.report_loss(world.operator, project, text=MADE_UP, credits=5)
    reversals.rule(world.staff, notice, quantity=5, cause="unavoidable", reason=MADE_UP)
    return project


def _lots(project: Project) -> Iterator[list[str]]:
    """Ranges of two credits that do not touch, so that each stays a block of its own."""
    prefix = Batch.objects.filter(project_id=project.id).latest("quantity").prefix
    starts = count(1, 3)
    while True:
        yield [f"{prefix}-{first}-{first + 1}" for _, first in zip(range(RANGES_A_SALE), starts, strict=False)]


def _trade(world: World, *projects: Project) -> None:
    lots, buyer = [_lots(project) for project in projects], _name(world.holder)
    for of_project in lots:
        transfers.offer(world.operator, Pick(serials=next(of_project)), receiver=buyer, note=MADE_UP)
        cancellations.propose(world.second_staff, serials=next(of_project)[:1], reason=MADE_UP)
        retiring.retire(world.operator, Pick(serials=next(of_project)), beneficiary="Our own work", purpose=MADE_UP)
    for turn in count():
        if (missing := ENTRIES - Entry.objects.count()) <= 0:
            return
        serials = next(lots[turn % len(lots)])
        if missing < 3 * RANGES_A_SALE:
            retiring.retire(world.operator, Pick(serials=serials[:missing]), beneficiary="Our van", purpose=MADE_UP)
            continue
        transfers.accept(world.holder, transfers.offer(world.operator, Pick(serials=serials), receiver=buyer))
        retiring.retire(world.holder, Pick(serials=serials[1:]), beneficiary=buyer, purpose=MADE_UP)
