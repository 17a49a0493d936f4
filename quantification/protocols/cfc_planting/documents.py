"""What the operator hands in, and by when."""

from datetime import date

from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import Period, Project, State
from quantification.protocols.cfc_shared import programme
from quantification.protocols.dates import add_months, anniversary
from quantification.protocols.declarations import Deadline, Document, SampleDesign

APPLICATION = (
    Document(
        "additionality",
        "Attestation of additionality",
        "Table C.1, 5 and 9",
        "No law or ordinance requires these trees, and the planting goes beyond the baseline that applies to it.",
    ),
    Document(
        "no-double-counting",
        "Attestation of no double counting and no net harm",
        "Table C.1, 11",
        "We will not seek credits for these trees in any other project or registry, and the planting does no net "
        "harm to people or the environment.",
    ),
    Document(
        "commitments",
        "The operator's commitments",
        "Appendix B, 1.A",
        "For the project's 26 years we will follow the protocol, hand in its documents, quantify CO2 and co-benefits "
        "by its methods, and monitor and report on the trees.",
    ),
)


def period_documents(project: Project, period: Period) -> list[Document]:
    clause = c.milestone_clause(project.method, period.milestone)
    if period.milestone == 0:
        return _after_planting(project, clause)
    if project.method == "single-tree":
        title = "Dated, geocoded photos or imagery of the sampled sites"
    elif period.cover_from == "trees-per-acre":
        title = "Plot records, and how the plot centres were located"
    else:
        title = "Leaf-on imagery of the project area, and the canopy report"
    return [Document("design-update", "Updated project design document", clause), Document("evidence", title, clause)]


def _after_planting(project: Project, clause: str) -> list[Document]:
    evidence = "Invoices and geocoded photos of the planting"
    documents = [
        *programme.first_documents(clause),
        Document(
            "planting",
            "Attestation of planting",
            clause,
            "The trees in this report were planted where it says, and the last of them on the project's planting date.",
        ),
        Document(
            "evidence", evidence if project.method == "single-tree" else f"{evidence}, over the whole area", clause
        ),
        Document(
            "planting-affirmation", "Affirmation of the planting, signed by an organisation that took part", clause
        ),
    ]
    if project.method != "single-tree":
        documents.append(Document("maps", "Maps of the site's boundary and of its surroundings", clause))
    if project.tilled_years >= c.TILLED_YEARS_FOR_SOIL:
        documents.append(Document("tillage", "Crop records, subsidy receipts or aerial photos of tillage", "2.3.2.C"))
    return documents


def deadlines(project: Project, state: State, accepted_on: date) -> list[Deadline]:
    planted_on = project.planting_date or accepted_on
    duties = programme.first_document_deadlines(accepted_on, "Preservation A.1") if state.milestone is None else []
    end = anniversary(planted_on, c.FINAL_YEAR)
    duties += programme.status_reports(accepted_on, every_years=1, until=end, clause="Preservation A.2")
    for milestone in c.MILESTONES:
        if state.milestone is None or milestone > state.milestone:
            opens = max(anniversary(planted_on, milestone), accepted_on)
            title, clause = (
                f"Report: {c.milestone_name(milestone).lower()}",
                c.milestone_clause(project.method, milestone),
            )
            duties.append(Deadline(f"milestone-{milestone}", title, clause, add_months(opens, 12), "report"))
    return sorted(duties, key=lambda duty: duty.due)


def samples(project: Project, period: Period, state: State) -> list[SampleDesign]:
    """Each key is the period's table that the results go into."""
    if period.cover_from == "trees-per-acre" and project.method == "area":
        return [SampleDesign("plots", "Centres of 1/100-acre plots", "2.3.2.E.ii", "point", c.MINIMUM_PLOTS)]
    site_list = state.population.site_list or period.sites
    if project.method != "single-tree" or site_list is None:
        return []
    clause = c.milestone_clause(project.method, period.milestone)
    return [SampleDesign("sample", "Tree sites to visit", clause, "site", state.population.draw_size, site_list.file)]
