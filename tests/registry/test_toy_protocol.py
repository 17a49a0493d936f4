"""A protocol that the registry has never heard of, installed by its entry point alone."""

import pytest
from django.urls import reverse

from quantification.protocols import get_protocol, protocol_ids
from registry.core.errors import Refused
from registry.projects.models import Project
from registry.projects.services import areas
from registry.references.selectors import edition
from tests.support.paths import EXAMPLES
from tests.support.world import browser_of
from verification.selectors import current_engagement

TOY = "toy-hedgerows-1"


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES.parent / "tests/support/toy_protocol")
    protocol_ids.cache_clear()
    yield
    protocol_ids.cache_clear()
    get_protocol.cache_clear()


def report(world, project, entered, hedges):
    operator = browser_of(world.operator)
    assert operator.post(reverse("period-new", args=[project.id]), entered).status_code == 302
    period = project.periods.latest("created_at")
    world.upload(period, hedges, slot="hedges")
    return period


def test_it_runs_through_forms_checklist_and_issuance(world):
    operator, staff = browser_of(world.operator), browser_of(world.staff)
    assert "Credits for new hedges." in operator.get(reverse("project-choose")).text
    application = reverse("project-new", args=[TOY])
    assert "Do you own the hedges?" in operator.get(application).text
    facts = {"project.shrub": "hazel", "project.owned": "true"}
    operator.post(application, {"name": "Long Acre", "description": "Made up.", "country": "IE", **facts})
    project = Project.objects.get()
    areas.add_area(world.operator, project, name="Farm", declared_hectares=10)
    project = world.steps().accept(project)

    period = report(world, project, {"period.year": "2020", "period.old_metres": "200"}, b"Hedge,Metres\nA,700\nB,300")
    period = world.advance(period, "verifying")
    checklist = browser_of(world.verifier).get(reverse("engagement", args=[current_engagement(period).id])).text
    assert all(text in checklist for text in ("as long as listed", "Stock in new hedges", "Photos of each hedge"))
    with pytest.raises(Refused, match="hedge-stocks: hazel"):
        world.advance(period, "approved")
    adoption = {"base": edition("hedge-stocks").table.sha256, "reason": "Checked"}
    staff.post(reverse("reference-adopt", args=["hedge-stocks"], query={"all": 1}), adoption)
    world.advance(period, "approved")
    # (1,000 − 200) m × 0.25 t, of which a quarter goes to the pool.
    assert f"TOY-IE-{project.number:04}-2020-01-1-150" in staff.get(period.get_absolute_url()).text

    assert "Hedge that stood before" not in operator.get(reverse("period-new", args=[project.id])).text
    world.advance(report(world, project, {"period.year": "2021"}, b"Hedge,Metres\nA,700\nB,460"), "approved")
    issued = project.issuances.order_by("number").values_list("credits_operator", "credits_pool")
    assert list(issued) == [(150, 50), (30, 10)]
