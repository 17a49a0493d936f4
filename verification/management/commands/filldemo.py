from itertools import chain, repeat
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from quantification.errors import InputError
from registry.core.deployment import refuse_mixed_data
from registry.core.errors import Refused
from registry.proof.services import checkpoints
from registry.reporting.models import Period
from verification.demo import trading
from verification.demo.cast import create_cast
from verification.demo.replay import Replay
from verification.demo.steps import Steps

# The last period of the first few projects is left open, so that something waits for each role.
LEFT_AT = (Period.Status.VERIFYING, Period.Status.SUBMITTED, Period.Status.DRAFT, Period.Status.VERIFIED)


class Command(BaseCommand):
    help = "Fill in the demo's history. `tallywood serve --demo` runs this behind the server."

    def handle(self, **_: Any) -> None:
        if not settings.DEMO:
            raise InputError("This is for the demo only. Run `tallywood serve --demo`.")
        refuse_mixed_data()
        cast = create_cast()
        cases = sorted(settings.DEMO_CASES.glob("*.toml"))
        for path, status in zip(cases, chain(LEFT_AT, repeat(Period.Status.APPROVED)), strict=False):
            try:
                project = Replay(cast, path).run(last_status=status)
                for period in project.periods.filter(status=Period.Status.VERIFYING):
                    Steps(cast).discuss(period)
            except (Refused, InputError) as refusal:
                # Someone is already working on this project in the browser.
                self.stderr.write(f"The demo project {path.stem} stays as it is: {refusal}")
        trading.trade(cast)
        checkpoints.checkpoint_if_due()
        self.stdout.write("The demo's history is complete.")
