"""The certificate of a retirement. Its public page is the record, so the certificate leads there."""

from django.conf import settings
from django.http import FileResponse

from registry.core.pdf import Cell, Pdf
from registry.issuance.selectors import with_projects
from registry.ledger.models import Block, Retirement
from registry.ledger.selectors import blocks_of


def _remarks(block: Block) -> list[str]:
    return [
        *(["Forward-looking: issued on a forecast"] if block.forward_looking else []),
        *([f"Imported from {block.batch.old_serials}, not recomputable"] if block.batch.is_imported else []),
    ]


def certificate(retirement: Retirement) -> FileResponse:
    credits = f"{retirement.quantity:,} credit{'' if retirement.quantity == 1 else 's'}"
    pdf = Pdf("Retirement certificate", f"{credits} retired for {retirement.beneficiary}")
    pdf.paragraph(
        f"{settings.REGISTRY_NAME} has taken the credits below out of use for good. "
        "Each stands for one tonne of CO2e, and can never be transferred or retired again."
    )
    pdf.facts(
        [
            ("Beneficiary", retirement.beneficiary),
            ("Purpose", retirement.purpose),
            ("Retired by", retirement.organisation.name),
            ("Date", retirement.retired_on.isoformat()),
            ("Retirement", str(retirement.id)),
        ]
    )
    pdf.qr_code(retirement.public_url, "Check this certificate, and follow its credits to their trees")
    pdf.heading("Credits")
    rows: list[list[Cell]] = [
        [(b.serials, *_remarks(b)), (b.project.name, b.project.protocol.title), str(b.batch.vintage), f"{b.quantity:,}"]
        for b in with_projects(blocks_of(retirement.id))
    ]
    pdf.table(["Serial numbers", "Project", "Vintage", "Credits"], rows, widths=(4, 4, 1, 1.4), numbers={3})
    return pdf.download(f"retirement-{retirement.id}.pdf")
