"""The programme's terms, and the paperwork of preservation Appendix A, which covers planting projects too."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from quantification.messages import say
from quantification.protocols.dates import add_months, anniversary
from quantification.protocols.declarations import ChecklistItem, Deadline, Document, Programme, ReversalTerms

PROGRAMME = Programme(code="CFC", name=say("City Forest Credits"))
COUNTRIES = ("US", "PR")
REVERSAL = ReversalTerms(clause="8", days_to_compensate=60, usd_per_tonne=20, stops_issuance=True, bars_operator=True)
MONTHS_FOR_FIRST_DOCUMENTS = 6


def first_documents(clause: str) -> list[Document]:
    return [
        Document("design-document", say("Project design document, with maps and the evidence of eligibility"), clause),
        Document("implementation-agreement", say("Signed project implementation agreement"), clause),
        Document(
            "ownership", say("Declaration of land ownership, or the agreement that transfers the credits"), clause
        ),
    ]


def first_document_deadlines(accepted_on: date, clause: str) -> list[Deadline]:
    due = add_months(accepted_on, MONTHS_FOR_FIRST_DOCUMENTS)
    return [Deadline(document.key, document.title, clause, due, "document") for document in first_documents(clause)]


def status_reports(
    accepted_on: date, *, every_years: int, until: date, clause: str, content: Sequence[str] = ()
) -> list[Deadline]:
    questions = (
        say("Who operates the project now, and has the ownership of the land or the permission to use it changed?"),
        say("Is the project still operating?"),
        say("What differs significantly from the design document or from the last quantification?"),
        *content,
    )
    years = range(every_years, until.year - accepted_on.year + 1, every_years)
    return [
        Deadline(
            f"monitoring-{year}", say("Monitoring report, year {year}", year=year), clause, due, "monitoring", questions
        )
        for year in years
        if (due := anniversary(accepted_on, year)) <= until
    ]


def with_documents(items: Iterable[ChecklistItem], available: Iterable[Document]) -> list[ChecklistItem]:
    """The items, each keeping only those of its documents that this report has."""
    keys = {document.key for document in available}
    return [replace(item, documents=tuple(key for key in item.documents if key in keys)) for item in items]
