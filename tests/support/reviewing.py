"""Short ways to act on a report under review."""

import io

from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from registry.reporting.services import periods
from tests.support import stories
from tests.support.world import api_of, fresh, work_off_jobs
from verification.checklist import checklist
from verification.selectors import current_engagement
from verification.services import findings, review, statements


def sign(actor, period, credits=stories.CREDITS_OF_100_HACKBERRIES, opinion="positive"):
    engagement = current_engagement(period)
    return statements.sign(actor, engagement, run=period.submitted_run_id, opinion=opinion, credits=credits, text="So.")


def items_of(period):
    engagement = current_engagement(fresh(period))
    return {item.key: item for item in checklist(engagement, engagement.run)}


def ask(world, period, **details):
    details = {"title": "Fuel", "text": "Receipts?", "kind": "clarification", "is_material": True} | details
    return findings.raise_finding(world.verifier, current_engagement(period), **details)


def resubmit(world, period, *, inputs=None, trees=None, meanwhile=None):
    """Returns the report, changes it, and takes the new version back to the verifier."""
    period = review.return_report(world.staff, period, reason="Mend it.")
    if inputs:
        periods.edit_period(world.operator, period, revision=period.revision, inputs=inputs)
    if trees:
        world.upload(period, trees)
    if meanwhile:
        meanwhile(fresh(period))
    return world.advance(period, "verifying")


def content_of(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def text_of_pdf(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content_of(response))).pages).split())


def workbook_bytes(actor, run, language="en"):
    api, address = api_of(actor), f"/api/v1/runs/{run.id}/workbook/"
    assert api.get(address, HTTP_ACCEPT_LANGUAGE=language).status_code == 202
    work_off_jobs()
    return content_of(api.get(address, HTTP_ACCEPT_LANGUAGE=language))


def read_workbook(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}
