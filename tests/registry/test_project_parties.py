"""The designee, and a project passing to another operator."""

import pytest
from django.db import transaction
from django.urls import reverse

from registry.accounts.selectors import waiting_for
from registry.core.errors import Forbidden, Refused
from registry.ledger.models import Block
from registry.projects.models import Handover
from registry.projects.selectors import projects_for
from registry.projects.services import lifecycle, parties
from registry.projects.signals import parties_changed
from registry.reporting.services import periods
from tests.support import stories
from tests.support.refusals import invalid, refused
from tests.support.world import api_of, browser_of, fresh, join, person
from verification.services import review


def tasks(actor):
    return [row.key.partition(":")[0] for row in waiting_for(actor) if row.key.startswith(("project:", "period:"))]


def offer(world, project):
    name = world.other_operator.organisation.name
    return parties.offer_handover(world.operator, project, organisation=name, reason="The land was sold.")


def test_a_designee_takes_the_tasks_until_it_is_removed(world):
    project, designee = world.project(), world.other_operator
    url = reverse("api:project-designee", args=[project.id])
    named = api_of(world.operator).put(url, {"organisation": designee.organisation.name.upper()}, format="json")
    assert named.json()["designee"]["id"] == str(designee.organisation_id)
    assert (tasks(world.operator), tasks(designee)) == ([], ["project"])
    period = world.period(fresh(project), operator=designee, status="approved")
    assert Block.objects.get().account.organisation == world.operator.organisation
    with pytest.raises(Forbidden):
        parties.name_designee(designee, project, organisation=world.operator.organisation.name)

    lifecycle.suspend(world.staff, project, reason="An inquiry.")
    assert browser_of(designee).post(reverse("designee-remove", args=[project.id])).url == reverse("projects")
    lifecycle.reinstate(world.staff, project, reason="Cleared.")
    assert (tasks(world.operator), tasks(designee)) == (["project"], [])
    assert browser_of(designee).get(period.get_absolute_url()).status_code == 404
    assert api_of(world.operator).delete(url).json()["error"]["code"] == "no_designee"


def test_only_an_admin_names_a_designee_and_only_another_operator_by_its_whole_name(world):
    project, name = world.project(), world.other_operator.organisation.name
    for wrong in (name[:-1], world.verifier.organisation.name, world.operator.organisation.name):
        with invalid("organisation"):
            parties.name_designee(world.operator, project, organisation=wrong)
    for actor in (join(person("member"), world.operator, "member"), world.viewer, world.staff):
        with pytest.raises(Forbidden):
            parties.name_designee(actor, project, organisation=name)
    for route in ("designee-name", "handover-new"):
        assert name not in browser_of(world.operator).get(reverse(route, args=[project.id])).text


def test_a_project_passes_with_its_tasks_and_without_its_credits(world):
    old, new, heard = world.operator, world.other_operator, []
    project = world.period(status="approved").project
    parties.name_designee(
        old, project, organisation=(helper := world.organisation("helper", "operator")).organisation.name
    )
    report = world.period(project, stories.year(2021), stories.hackberries(100, 45, latitude=30), status="submitted")
    body = {"organisation": new.organisation.name, "reason": "Sold."}
    handover = api_of(old).post(reverse("api:project-offer", args=[project.id]), body, format="json").json()["id"]
    with refused("handover_open"):
        offer(world, project)
    assert api_of(new).post(reverse("api:handover-accept", args=[handover])).json()["status"] == "accepted"
    assert not projects_for(new)

    def listen(old_operator, **_):
        heard.append(old_operator)

    approve = reverse("api:handover-approve", args=[handover])
    assert api_of(world.staff).post(approve).json()["error"]["code"] == "report_under_review"
    review.return_report(world.staff, report, reason="The new operator must submit it.")
    parties_changed.connect(listen)
    assert api_of(world.staff).post(approve).json()["status"] == "approved"
    assert heard == [old.organisation]
    assert [list(projects_for(actor)) for actor in (old, helper, new)] == [[], [], [project]]
    assert [tasks(actor) for actor in (old, helper, new)] == [[], [], ["period"]]
    assert {block.account.organisation for block in Block.objects.all()} == {old.organisation}


def test_every_step_of_a_handover_for_each_role_and_status(world):
    handover = offer(world, world.project())
    roles = {"sender": world.operator, "receiver": world.other_operator, "staff": world.staff, "holder": world.holder}
    roles["receiver's member"] = join(person("member"), world.other_operator, "member")
    steps = {
        parties.accept_handover: ({"receiver": "accepted"}, ["offered"], {}),
        parties.approve_handover: ({"staff": "approved"}, ["accepted"], {}),
        parties.stop_handover: (
            {"sender": "withdrawn", "receiver": "declined", "staff": "rejected"},
            ["offered", "accepted"],
            {"reason": "No."},
        ),
    }
    for status in Handover.Status.values:
        Handover.objects.update(status=status)
        for step, (outcomes, sources, arguments) in steps.items():
            for role, actor in roles.items():
                with transaction.atomic():
                    try:
                        outcome = step(actor, handover, **arguments).status
                    except (Forbidden, Refused) as error:
                        outcome = getattr(error, "code", "forbidden")
                    transaction.set_rollback(True)
                expected = "wrong_status" if role in outcomes and status not in sources else outcomes.get(role)
                assert outcome == (expected or "forbidden"), (status, step, role)


def test_an_offer_needs_a_running_project_and_ends_with_it(world):
    with refused("wrong_status"):
        offer(world, world.draft_project())
    handover = offer(world, world.project())
    assert waiting_for(world.other_operator).filter(url=handover.get_absolute_url())
    lifecycle.terminate(world.staff, handover.project, reason="Abandoned.")
    assert fresh(handover).status == "withdrawn"
    assert not waiting_for(world.other_operator).filter(url=handover.get_absolute_url())


def test_a_request_that_began_before_its_designee_was_removed_changes_nothing(world):
    designee = world.other_operator
    project = parties.name_designee(world.operator, world.project(), organisation=designee.organisation.name)
    period = periods.open_period(designee, project, stories.year(2020))
    parties.remove_designee(world.operator, project)
    with pytest.raises(Forbidden):
        periods.withdraw(designee, period, reason="Too late.")
    with pytest.raises(Forbidden):
        periods.open_period(designee, project, stories.year(2021))
