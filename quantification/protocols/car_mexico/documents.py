"""The files and signed statements that an operator supplies."""

from quantification.messages import say
from quantification.protocols.car_mexico.constants import MANAGED_FOREST
from quantification.protocols.car_mexico.period_inputs import CANOPY_METHODS, Period
from quantification.protocols.car_mexico.project_inputs import Project
from quantification.protocols.car_mexico.site import areas_of
from quantification.protocols.car_mexico.state import State
from quantification.protocols.declarations import Document

PROJECT_REPORT = Document("project-report", say("Project report, with each area's map, activity and baseline"), "5.2")
ADDITIONALITY = Document(
    "additionality", say("Evidence that each area passes the tests of additionality"), "5.2.1, B.2"
)
LEAKAGE = Document("leakage-assessment", say("Assessment of the risk that crops or grazing move elsewhere"), "5.5.2")
HARVEST_HISTORY = Document("harvest-history", say("Yearly harvest reports from before the start"), "5.5.3.1")
COMMITMENT = Document(
    "commitment",
    say("Commitment to monitor and to compensate"),
    "6.2",
    attestation=say(
        "We will update each area's inventory every year, report any loss of carbon, and retire the credits "
        "due for an avoidable loss within two years of the registry's notice."
    ),
)

MONITORING = Document(
    "monitoring-statement",
    say("Statement on the monitoring report"),
    "6.2.3",
    attestation=say(
        "The inventories in this report reflect every harvest and disturbance known to us in the period, and "
        "the report describes every loss of carbon."
    ),
)
CONTRACT = Document("contract", say("Project Implementation Agreement, with any extension"), "5.6.1")
PLOT_RECORDS = Document("plot-records", say("Plot map, record of the random draw, and field sheets"), "B.1.1.1")
IMAGERY = Document("imagery", say("Images and sample points for canopy, shrub and forest cover"), "C.1.3, A.1")
HARVEST_REPORT = Document("harvest-report", say("Yearly harvest report, as sent to SEMARNAT"), "5.5.3.2")
NEW_AREAS = Document("new-areas", say("Map, baseline and evidence of additionality for each new area"), "5.2")
AGGREGATE = Document("aggregate", say("List of the aggregate's projects and activity areas"), "B.1.1.3")


def application_documents(project: Project) -> list[Document]:
    needed = {
        PROJECT_REPORT: True,
        ADDITIONALITY: True,
        LEAKAGE: any(area.leakage_risk is not None for area in project.areas),
        HARVEST_HISTORY: any(area.activity in MANAGED_FOREST for area in project.areas),
        COMMITMENT: True,
    }
    return [document for document, applies in needed.items() if applies]


def methods_of(period: Period) -> set[str | None]:
    return {report.chosen_method for report in period.areas.values()}


def prepares_sites(project: Project, period: Period, state: State) -> bool:
    new_areas = [area for area in areas_of(project, state, period) if area.name not in state.areas]
    return any(area.site_preparation for area in new_areas) or any(
        report.site_preparation for report in period.areas.values()
    )


def period_documents(project: Project, period: Period, state: State) -> list[Document]:
    methods = methods_of(period)
    needed = {
        MONITORING: True,
        CONTRACT: period.contract_years > 0,
        PLOT_RECORDS: bool(methods & {"plots", "stated"}),
        IMAGERY: bool(methods & set(CANOPY_METHODS) or period.forest_cover) or prepares_sites(project, period, state),
        HARVEST_REPORT: any(report.harvests or report.harvest_tco2e is not None for report in period.areas.values()),
        NEW_AREAS: bool(period.new_areas),
        AGGREGATE: period.aggregate_areas is not None,
    }
    return [document for document, applies in needed.items() if applies]
