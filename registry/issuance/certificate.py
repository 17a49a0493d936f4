"""The certificate of a retirement. Its public page is the record, so the certificate leads there."""

from django.conf import settings
from django.http import FileResponse
from django.utils.formats import date_format

from quantification.messages import say, say_count
from registry.core.pdf import Cell, Pdf
from registry.core.templatetags.formatting import figure
from registry.issuance.selectors import with_projects
from registry.ledger.models import Block, Retirement
from registry.ledger.selectors import blocks_of


def _remarks(block: Block) -> list[str]:
    return [
        *([say("Forward-looking: issued on a forecast")] if block.forward_looking else []),
        *(
            [say("Imported from {old_serials}, not recomputable", old_serials=block.batch.old_serials)]
            if block.batch.is_imported
            else []
        ),
    ]


def certificate(retirement: Retirement) -> FileResponse:
    subtitle = say_count(
        "{count:,} credit retired for {beneficiary}",
        "{count:,} credits retired for {beneficiary}",
        retirement.quantity,
        beneficiary=retirement.beneficiary,
    )
    pdf = Pdf(say("Retirement certificate"), subtitle)
    pdf.paragraph(
        say(
            "{registry_name} has taken the credits below out of use for good. Each stands for one tonne of "
            "CO2e, and can never be transferred or retired again.",
            registry_name=settings.REGISTRY_NAME,
        )
    )
    pdf.facts(
        [
            (say("Beneficiary"), retirement.beneficiary),
            (say("Purpose"), retirement.purpose),
            (say("Retired by"), retirement.organisation.name),
            (say("Date"), date_format(retirement.retired_on)),
            (say("Retirement ID"), str(retirement.id)),
        ]
    )
    pdf.qr_code(retirement.public_url, say("Check this certificate, and follow its credits to their trees"))
    pdf.heading(say("Credits"))
    rows: list[list[Cell]] = [
        [
            (b.serials, *_remarks(b)),
            (b.project.name, b.project.protocol.title),
            str(b.batch.vintage),
            figure(b.quantity),
        ]
        for b in with_projects(blocks_of(retirement.id))
    ]
    pdf.table(
        [say("Serial numbers"), say("Project"), say("Vintage"), say("Credits")],
        rows,
        widths=(4, 4, 1, 1.4),
        numbers={3},
    )
    return pdf.download(f"retirement-{retirement.id}.pdf")
