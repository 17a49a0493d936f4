"""Projects whose reports state their stock. They use the real engine and issuance, but skip application and review."""

from datetime import date, timedelta

from django.utils import timezone

from quantification.protocols import get_protocol
from registry.core import jobs
from registry.issuance import audit as issuance_audit
from registry.issuance.services import issue, reversals
from registry.issuance.statement import SignedStatement
from registry.ledger import audit as ledger_audit
from registry.ledger.models import Block
from registry.ledger.selectors import totals
from registry.projects.models import Project, ProjectNumber
from registry.reporting.models import Period, Run
from registry.reporting.services import periods

# Preservation 10.2 and 10.5: 90% of the stock less 28.8%, and 90% of the acre's 120 t of soil carbon less 57.1%.
BIOMASS_SHARE, SOIL_TONNES = 0.9 * 0.712, 0.9 * 120 * 0.429


def faults():
    with ledger_audit.snapshot():
        return ledger_audit.faults() + issuance_audit.faults()


def credits_of(actor):
    """An account's credits by status, leaving out the empty ones."""
    found = totals(Block.objects.filter(account_id=actor.organisation_id))
    return {status: credits for status, credits in found.items() if credits and status != "issued"}


def serials_of(actor, status="held"):
    blocks = Block.objects.filter(account_id=actor.organisation_id, status=status)
    return [(block.first, block.last) for block in blocks.order_by("batch__prefix", "first")]


class Forest:
    def __init__(self, world, protocol, facts, operator=None):
        self.world, self.operator, self.years = world, operator or world.operator, 0
        self.project = Project.objects.create(
            operator=self.operator.organisation,
            protocol_id=protocol,
            name="Made-up wood",
            description="Made up.",
            country=get_protocol(protocol).countries[0],
            facts=facts,
            status="accepted",
            number=ProjectNumber.objects.create().id,
            applied_at=timezone.now(),
            accepted_at=timezone.now(),
        )

    def calculate(self, inputs):
        period = periods.open_period(self.operator, self.project, inputs)
        jobs.run(period.working_run.job_id)
        run = Run.objects.get(id=period.working_run_id)
        assert run.result, run.problems
        run.version, run.submitted_at, run.submitted_by = 1, timezone.now(), self.operator.user
        run.save()
        Period.objects.filter(id=period.id).update(status="verified", submitted_run=run, working_run=None)
        return Period.objects.get(id=period.id)

    def approve(self, period):
        verifier, run = self.world.verifier, period.submission
        statement = SignedStatement(
            run_id=run.id,
            opinion="positive",
            credits=run.outcome.figures["credits_gross"],
            text="Sound.",
            body_id=verifier.organisation_id,
            body_name=verifier.organisation.name,
            signer_id=verifier.user_id,
            signed_at=timezone.now(),
        )
        return issue(self.world.staff, period, statement)

    def verified(self, *figures):
        self.years += 1
        return self.calculate(self.inputs(*figures))

    def report(self, *figures):
        return self.approve(self.verified(*figures))

    def notice(self):
        return reversals.report_loss(self.operator, self.project, text="Trees are down.")

    def rule(self, reversal, quantity, cause="avoidable", **options):
        return reversals.rule(self.world.staff, reversal, quantity=quantity, cause=cause, reason="Seen.", **options)

    def lose(self, quantity, cause):
        return self.rule(self.notice(), quantity, cause)


class Preserve(Forest):
    """One acre, with a pool share of 10%. `report(n)` shows a stock that backs n credits, for n of 47 or more."""

    def __init__(self, world, operator=None):
        facts = {"displacement_sites_identified": False, "zones": [{"use": "non-residential", "acres": 1}]}
        super().__init__(world, "cfc-preservation-5", facts, operator)

    def inputs(self, credits):
        stock = (credits + 0.5 - SOIL_TONNES) / BIOMASS_SHARE
        return {
            "date": (date(2010, 1, 1) + timedelta(days=200 * self.years)).isoformat(),
            "stock": {"method": "i-tree", "mean_tco2e": stock + 1, "standard_error_tco2e": 1},
        }


class Park(Forest):
    """In Mexico, with a baseline of 1,000 t. A 30-year contract gives 31 credits for each 100 t of the first year."""

    def __init__(self, world):
        area = {"name": "parque", "activity": "large-urban", "hectares": 20, "baseline_tco2e": 1000}
        super().__init__(world, "car-mexico-2019", {"start": "2010-01-01", "areas": [area]})

    def inputs(self, tonnes):
        stock = {"stock_tco2e": tonnes, "sampling_error_pct": 4}
        return {"end": f"{2009 + self.years}-12-31", "contract_years": 30, "areas": {"parque": stock}}
