"""What the operator hands in, and by when."""

from datetime import date

from quantification.messages import say
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import Period, Project, State
from quantification.protocols.cfc_shared import programme
from quantification.protocols.dates import add_months, anniversary
from quantification.protocols.declarations import Deadline, Document, SampleDesign

APPLICATION = (
    Document(
        "additionality",
        say("Attestation of additionality"),
        say("Table C.1, 5 and 9"),
        say("No law or ordinance requires these trees, and the planting goes beyond the baseline that applies to it."),
    ),
    Document(
        "no-double-counting",
        say("Attestation of no double counting and no net harm"),
        say("Table C.1, 11"),
        say(
            "We will not seek credits for these trees in any other project or registry, and the planting does no net "
            "harm to people or the environment."
        ),
    ),
    Document(
        "commitments",
        say("The operator's commitments"),
        say("Appendix B, 1.A"),
        say(
            "For the project's 26 years we will follow the protocol, hand in its documents, quantify CO2 and "
            "co-benefits by its methods, and monitor and report on the trees."
        ),
    ),
)


def period_documents(project: Project, period: Period) -> list[Document]:
    clause = c.milestone_clause(project.method, period.milestone)
    if period.milestone == 0:
        return _after_planting(project, clause)
    if project.method == "single-tree":
        title = say("Dated, geocoded photos or imagery of the sampled sites")
    elif period.cover_from == "trees-per-acre":
        title = say("Plot records, and how the plot centres were located")
    else:
        title = say("Leaf-on imagery of the project area, and the canopy report")
    return [
        Document("design-update", say("Updated project design document"), clause),
        Document("evidence", title, clause),
    ]


def _after_planting(project: Project, clause: str) -> list[Document]:
    if project.method == "single-tree":
        evidence = say("Invoices and geocoded photos of the planting")
    else:
        evidence = say("Invoices and geocoded photos of the planting, over the whole area")
    documents = [
        *programme.first_documents(clause),
        Document(
            "planting",
            say("Attestation of planting"),
            clause,
            say(
                "The trees in this report were planted where it says, and the last of them on the project's "
                "planting date."
            ),
        ),
        Document("evidence", evidence, clause),
        Document(
            "planting-affirmation", say("Affirmation of the planting, signed by an organisation that took part"), clause
        ),
    ]
    if project.method != "single-tree":
        documents.append(Document("maps", say("Maps of the site's boundary and of its surroundings"), clause))
    if project.tilled_years >= c.TILLED_YEARS_FOR_SOIL:
        documents.append(
            Document("tillage", say("Crop records, subsidy receipts or aerial photos of tillage"), "2.3.2.C")
        )
    return documents


def deadlines(project: Project, state: State, accepted_on: date) -> list[Deadline]:
    planted_on = project.planting_date or accepted_on
    duties = programme.first_document_deadlines(accepted_on, say("Preservation A.1")) if state.milestone is None else []
    end = anniversary(planted_on, c.FINAL_YEAR)
    duties += programme.status_reports(accepted_on, every_years=1, until=end, clause=say("Preservation A.2"))
    for milestone in c.MILESTONES:
        if state.milestone is None or milestone > state.milestone:
            opens = max(anniversary(planted_on, milestone), accepted_on)
            title = say("Report: year {milestone}", milestone=milestone) if milestone else say("Report: after planting")
            clause = c.milestone_clause(project.method, milestone)
            duties.append(Deadline(f"milestone-{milestone}", title, clause, add_months(opens, 12), "report"))
    return sorted(duties, key=lambda duty: duty.due)


def samples(project: Project, period: Period, state: State) -> list[SampleDesign]:
    """Each key is the period's table that the results go into."""
    if period.cover_from == "trees-per-acre" and project.method == "area":
        return [SampleDesign("plots", say("Centres of 1/100-acre plots"), "2.3.2.E.ii", "point", c.MINIMUM_PLOTS)]
    site_list = state.population.site_list or period.sites
    if project.method != "single-tree" or site_list is None:
        return []
    clause = c.milestone_clause(project.method, period.milestone)
    return [
        SampleDesign("sample", say("Tree sites to visit"), clause, "site", state.population.draw_size, site_list.file)
    ]
