"""Short ways to act on a report under review."""

import io

from pypdf import PdfReader

from registry.reporting.services import periods
from tests.support import stories
from tests.support.world import fresh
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
