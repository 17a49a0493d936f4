"""What the operator hands in, and by when (section 7 and Appendix A)."""

from datetime import date

from quantification.messages import say
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_preservation.period import Period, State, Stock
from quantification.protocols.cfc_preservation.project import Project
from quantification.protocols.cfc_shared import programme
from quantification.protocols.dates import anniversary
from quantification.protocols.declarations import Deadline, Document

MONITORING = (
    say("What percentage of the area appears to be gaining carbon?"),
    say("What percentage appears to be holding steady?"),
    say("What percentage appears to be losing carbon, and about how many tonnes have been lost?"),
    say("How many acres have been ploughed or stripped of topsoil since the last report? Uprooted trees do not count."),
    say("Who observed the trees across the area, and do you attest that this report is accurate?"),
)
PROJECT_REPORT = Document(
    "project-report",
    say("Attestation of the project report"),
    "A.3",
    say(
        "This report is accurate. The commitment is in force, the project is still eligible, and we have reported "
        "every loss of trees and disturbance of soil that we know of."
    ),
)


def application_documents(project: Project) -> list[Document]:
    documents = [
        Document("commitment", say("The recorded easement, or the adopted plan or protected status"), "4.1"),
        Document("threat", say("Zoning and overlay records, and the evidence of a threat of loss"), "4.2, 4.3"),
    ]
    if project.displacement_sites_identified:
        documents.append(
            Document("parcels", say("Annotated calculations of what the other parcels could take"), "12.5")
        )
    return documents


def period_documents(period: Period, state: State) -> list[Document]:
    documents = [*(programme.first_documents("A.1") if state.last_date is None else []), PROJECT_REPORT]
    if period.stock:
        documents += _stock_documents(period.stock)
    if period.raised_limits:
        documents.append(Document("zoning-change", say("The rules that raised the impervious limit"), "12.6"))
    return documents


def _stock_documents(stock: Stock) -> list[Document]:
    if stock.method == "gtr-table":
        return [
            Document("stand-ages", say("Stand map, with the records of age or the coring protocol and data"), "12.1"),
            Document(
                "canopy-report", say("Canopy report, with every point's coordinates and class if sampled"), "12.1"
            ),
        ]
    titles = {
        "i-tree": say("i-Tree Eco report and tree data"),
        "inventory": say("Field protocol, plot locations, data, equations, calculations and quality checks"),
        "plot-inventory": say("Field protocol, plot locations and quality checks"),
    }
    return [Document("inventory", titles[stock.method], "12.1")]


def deadlines(project: Project, state: State, accepted_on: date) -> list[Deadline]:
    # A perpetual commitment is listed a century at a time.
    century = anniversary(project.commitment_date or accepted_on, c.COMMITMENT_YEARS)
    horizon = max(century, anniversary(state.last_date, c.COMMITMENT_YEARS)) if state.last_date else century
    end = project.commitment_end or century
    duties = programme.first_document_deadlines(accepted_on, "A.1") if state.last_date is None else []
    duties += programme.status_reports(
        accepted_on, every_years=c.MONITORING_YEARS, until=min(end, horizon), clause="7, A.2", content=MONITORING
    )
    if state.last_date is None or state.last_date < end:
        duties.append(
            Deadline("final-report", say("Project report at the end of the commitment"), "A.3", end, "report")
        )
    return sorted(duties, key=lambda duty: duty.due)
