"""Saves a small made-up registry, which every later release must still open. Run it once for each release.

usage: python -m tests.compatibility.save [FOLDER]"""

import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command

from quantification import ENGINE_VERSION

SAVED = Path(__file__).with_name("saved")
# One for each protocol. The first also gets an open second period.
CASES = ("urban-utility-sample", "planting-single-tree", "preservation-gtr-table", "mexico-ejido-plots")


def save(folder):
    """Its imports wait until Django is set up."""
    from django.conf import settings

    from quantification.cases import FolderSources, run_case
    from quantification.protocols import protocol_ids
    from registry.core.deployment import refuse_mixed_data
    from registry.ledger.picking import Pick
    from registry.ledger.services import retiring, transfers
    from registry.proof.selectors import key_list
    from registry.proof.services.checkpoints import make_checkpoint
    from tests.support.bundles import download
    from verification.demo.cast import create_cast
    from verification.demo.replay import Replay
    from verification.demo.steps import MADE_UP, Steps

    call_command("migrate", verbosity=0)
    # The backup holds keys. Marked as a demo, it can never be served as a real registry.
    refuse_mixed_data()
    cast = create_cast()
    replays = [Replay(cast, settings.DEMO_CASES / f"{name}.toml") for name in CASES]
    assert {replay.case.protocol.id for replay in replays} == set(protocol_ids()), "CASES must cover each protocol"
    credits = {}
    for replay in replays:
        project, case = replay.accepted_project(), replay.case
        period = Steps(cast).advance(replay.prepared_period(project, case.periods[0]), "approved")
        download(period.issuance, folder).rename(folder / f"bundle-{case.protocol.id}.zip")
        outcomes = run_case(case, FolderSources(replay.path.parent))
        credits[case.protocol.id] = [outcome.figures["credits_gross"] for outcome in outcomes[:2]]
    replays[0].prepared_period(replays[0].accepted_project(), replays[0].case.periods[1])

    buyer = cast.holder.require_admin().name
    transfers.accept(cast.holder, transfers.offer(cast.operator, Pick(5), receiver=buyer))
    retiring.retire(cast.holder, Pick(2), beneficiary=buyer, purpose=MADE_UP)
    transfers.offer(cast.operator, Pick(1), receiver=buyer)

    expected = {"credits_of_first_two_periods": credits, "retired": 2, "pending": 1}
    (folder / "expected.json").write_text(json.dumps(expected, indent=2) + "\n")
    (folder / "checkpoint.json").write_text(json.dumps(make_checkpoint(cast.staff).document, indent=2) + "\n")
    (folder / "keys.json").write_text(key_list().model_dump_json(indent=2) + "\n")
    call_command("backup", folder / "backup.zip")


def main():
    folder = Path(sys.argv[1]) if sys.argv[1:] else SAVED / ENGINE_VERSION
    if folder.exists():
        sys.exit(f"{folder} exists. What a release saved is never replaced.")
    folder.mkdir(parents=True)
    with TemporaryDirectory() as data:
        for name in [name for name in os.environ if name.startswith(("TALLYWOOD", "DATABASE_URL", "REDIS_URL"))]:
            del os.environ[name]
        os.environ.update(DJANGO_SETTINGS_MODULE="registry.site.settings", TALLYWOOD_DATA=data, TALLYWOOD_DEMO="true")
        django.setup()
        save(folder)


if __name__ == "__main__":
    main()
