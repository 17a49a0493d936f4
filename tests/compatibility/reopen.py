"""Goes on working in a restored registry. It is a process of its own, since the registry has its own database and keys.

usage: python -m tests.compatibility.reopen SAVED_FOLDER"""

import json
import sys
from datetime import timedelta
from pathlib import Path

import django

django.setup()

# ruff: noqa: E402
from django.conf import settings
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone, translation

from quantification.bundles.verdict import check_bundle
from quantification.protocols import protocol_ids
from registry.core.models import AuditEvent
from registry.issuance.models import Issuance
from registry.ledger.models import Batch, Retirement, Transfer
from registry.ledger.services import transfers
from registry.projects.models import Project
from registry.proof.selectors import key_list
from registry.public.related import with_totals
from registry.reporting.models import Period, Upload
from registry.reporting.services import periods
from tests.support.bundles import download
from tests.support.world import browser_of, work_off_jobs
from verification.demo.cast import create_cast
from verification.demo.steps import Steps
from verification.models import Engagement
from verification.services.bodies import approve_body


def check_credits(expected):
    projects = with_totals(list(Project.objects.all()))
    issued = {protocol: first for protocol, (first, _) in expected["credits_of_first_two_periods"].items()}
    assert {project.protocol_id: project.totals["issued"] for project in projects} == issued
    for status in ("retired", "pending"):
        assert sum(project.totals[status] for project in projects) == expected[status]


def main_pages(cast):
    def each(name, model):
        return [reverse(name, args=[pk]) for pk in model.objects.values_list("pk", flat=True)]

    public = [*each("public-project", Project), *each("public-issuance", Issuance), *each("retirement", Retirement)]
    serial = f"{reverse('public-serial')}?serial={Batch.objects.earliest('created_at').prefix}-1"
    reports = [*each("project", Project), *each("project-timeline", Project), *each("period", Period)]
    return [
        (None, [reverse("public-home"), reverse("public-entries"), serial, *public]),
        (cast.operator, [reverse("home"), reverse("calendar"), *reports, *each("upload", Upload)]),
        (cast.holder, [reverse("home"), reverse("holdings"), *each("transfer", Transfer)]),
        (cast.staff, [reverse("home"), *each("engagement", Engagement)]),
    ]


def check_pages(cast):
    for actor, addresses in main_pages(cast):
        browser = browser_of(actor)
        for language in ("en", "es"):
            browser.cookies[settings.LANGUAGE_COOKIE_NAME] = language
            for address in addresses:
                page = browser.get(address, SERVER_NAME="localhost")
                assert (page.status_code, page.get("Content-Language")) == (200, language), address


def check_stored_messages():
    summary = AuditEvent.objects.get(verb="transfer.accepted").summary
    with translation.override("es"):
        assert "5 créditos" in str(summary), str(summary)


def issue_the_open_period(cast, expected):
    # However long ago it was saved, and whichever engine calculated it.
    next_year = timezone.localdate() + timedelta(days=365)
    approve_body(cast.staff, cast.verifier.organisation, protocols=list(protocol_ids()), expires_on=next_year)
    period = periods.recalculate(cast.operator, Period.objects.get(status="draft"))
    work_off_jobs()
    issuance = Steps(cast).advance(Period.objects.get(id=period.id), "approved").issuance
    assert issuance.credits_gross == expected["credits_of_first_two_periods"][period.project.protocol_id][1]
    assert check_bundle(download(issuance, settings.DATA), key_list()).passed


def main(folder):
    cast, expected = create_cast(), json.loads((folder / "expected.json").read_text())
    call_command("audit", "--checkpoint", folder / "checkpoint.json")
    check_credits(expected)
    check_pages(cast)
    check_stored_messages()
    issue_the_open_period(cast, expected)
    transfers.accept(cast.holder, Transfer.objects.get(status="pending"))
    call_command("audit", "--checkpoint", folder / "checkpoint.json")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
