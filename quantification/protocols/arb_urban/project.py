"""The facts of a project, and the eligibility rules on them."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say
from quantification.protocols.arb_urban.constants import EARLIEST_COMMENCEMENT, PROGRAM_AREAS
from quantification.protocols.inputs import LARGEST, Amount, Ask, FieldError, InputModel, Text
from quantification.trace import Trace

FIRST_YEAR, LAST_YEAR = 1900, 2300
ENTITIES = {"municipality": say("Municipality"), "campus": say("Educational campus"), "utility": say("Utility")}
MUST_GAIN_TREES = ("municipality", "campus")
GAIN_FACTS = ("baseline_planted", "baseline_removed", "expected_sites_per_year")

ProgramArea = Literal["planting", "young-tree-care", "mature-tree-care", "removal", "administration"]
Spending = dict[ProgramArea, Amount]
Sites = Annotated[int, Field(ge=1, le=LARGEST)]


class Project(InputModel):
    entity: Annotated[
        Literal["municipality", "campus", "utility"],
        Ask(
            say("Who runs the project"),
            clause="2.1",
            labels=ENTITIES,
            section=say("The project"),
            help=say("Counties, local agencies and special districts count as municipalities."),
        ),
    ]
    commencement_date: Annotated[
        Annotated[date, Field(ge=date(FIRST_YEAR, 1, 1), le=date(LAST_YEAR, 12, 31))] | None,
        Ask(
            say("Commencement date"),
            clause="3.2",
            help=say("When project trees were first planted and regular care began."),
        ),
    ] = None
    planned_sites: Annotated[
        Sites | None,
        Ask(
            say("Tree sites planned"),
            say("sites"),
            "2.1",
            say("All that the project will ever have. Sites beyond this number need a second project."),
        ),
    ] = None
    required_by_law: Annotated[
        bool | None,
        Ask(
            say("Does a law, ordinance or ruling require any of the planting?"),
            clause="3.4",
            section=say("Eligibility"),
        ),
    ] = None
    natural_forest: Annotated[
        bool | None,
        Ask(
            say("Are any of the sites in a large natural forest?"),
            clause="2.1",
            help=say("That is 100 acres or more of unbroken forest with fallen dead wood."),
        ),
    ] = None
    baseline_planted: Annotated[
        Amount | None,
        Ask(
            say("Trees planted a year before the project"),
            say("trees"),
            "3.4.1",
            say("By the whole municipality or campus: one of the five years before commencement, or their average."),
            when={"entity": MUST_GAIN_TREES},
        ),
    ] = None
    baseline_removed: Annotated[
        Amount | None,
        Ask(
            say("Trees removed a year before the project"),
            say("trees"),
            "3.4.1",
            say("For the same years as the trees planted."),
            when={"entity": MUST_GAIN_TREES},
        ),
    ] = None
    expected_sites_per_year: Annotated[
        Amount | None,
        Ask(
            say("Project sites to be planted in an average year"),
            say("sites"),
            "3.4.1",
            when={"entity": MUST_GAIN_TREES},
        ),
    ] = None
    initial_stock_from: Annotated[
        Literal["document", "inventory"],
        Ask(
            say("Where the starting stock comes from"),
            clause="6.1",
            help=say("Only carbon gained since commencement earns credits."),
            labels={
                "document": say("A document that states it"),
                "inventory": say("An inventory, sent with the first report"),
            },
            section=say("Carbon at commencement"),
        ),
    ] = "document"
    initial_stock_tc: Annotated[
        Amount | None,
        Ask(
            say("Carbon stock in the project's trees at commencement"),
            "t C",
            "6.1",
            say("Tonnes of carbon, not of CO2. Enter 0 if every site was empty."),
            when={"initial_stock_from": ("document",)},
        ),
    ] = None
    initial_stock_source: Annotated[
        Text | None,
        Ask(
            say("Source of the starting stock"),
            clause="6.1",
            help=say("The title, date and page of the document."),
            when={"initial_stock_from": ("document",)},
        ),
    ] = None
    initial_spending: Annotated[
        Spending,
        Ask(
            say("Yearly spending on trees outside the project"),
            "USD",
            "5.2",
            say("From the initial maintenance plan. If left blank, the verifier compares the plans themselves."),
            labels=PROGRAM_AREAS,
            item=say("Program area"),
            section=say("Maintenance plan"),
        ),
    ] = {}

    @property
    def must_gain_trees(self) -> bool:
        return self.entity in MUST_GAIN_TREES

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.initial_stock_from == "document" and self.initial_stock_tc is None:
            raise FieldError("initial_stock_tc", say("Give the carbon at commencement, or take it from an inventory."))
        return self


def screen(project: Project, trace: Trace) -> None:
    _screen_commencement(project, trace)
    if project.planned_sites is None:
        trace.not_shown(
            "planned-sites", "2.1", say("the number of tree sites planned"), say("State it in the application.")
        )
    _must_be_no(
        trace,
        project.required_by_law,
        "required-by-law",
        "3.4",
        say("whether a law requires the planting"),
        say("Planting that a law requires is not additional."),
    )
    _must_be_no(
        trace,
        project.natural_forest,
        "natural-forest",
        "2.1",
        say("whether any site is in a large natural forest"),
        say("The protocol does not cover natural forests of 100 acres or more."),
    )
    if project.must_gain_trees:
        _screen_expected_gain(project, trace)
    if project.initial_stock_tc is not None:
        label, source = say("Carbon stock at commencement"), project.initial_stock_source
        trace.stated("starting-stock", label, project.initial_stock_tc, "t C", source=source, clause="6.1")


def _screen_commencement(project: Project, trace: Trace) -> None:
    if project.commencement_date is None:
        trace.not_shown(
            "commencement", "3.2", say("the commencement date"), say("Give the date when planting and care began.")
        )
    elif project.commencement_date < EARLIEST_COMMENCEMENT:
        trace.blocker(
            "commencement",
            "3.2",
            say(
                "The project commenced on {day}, before {earliest}.",
                day=project.commencement_date,
                earliest=EARLIEST_COMMENCEMENT,
            ),
            say("Only a project that commenced on or after that day can apply."),
        )


def _must_be_no(trace: Trace, answer: bool | None, code: str, clause: str, question: str, objection: str) -> None:
    if answer is None:
        trace.not_shown(code, clause, question, say("Answer the question in the application."))
    elif answer:
        trace.blocker(code, clause, objection, say("Take those sites out of the project."))


def _screen_expected_gain(project: Project, trace: Trace) -> None:
    planted, removed, sites = project.baseline_planted, project.baseline_removed, project.expected_sites_per_year
    if planted is None or removed is None or sites is None:
        remedy = say("Give the trees planted and removed a year before the project, and the project sites a year.")
        trace.not_shown("expected-tree-gain", "3.4.1", say("the expected net tree gain"), remedy)
        return
    gain = trace.line(
        "expected_net_tree_gain",
        say("Net tree gain expected in a year of the project"),
        round(planted - removed + sites, 6),
        say("trees"),
        basis="yearly",
        formula="baseline_planted − baseline_removed + expected_sites_per_year",
        inputs={name: getattr(project, name) for name in GAIN_FACTS},
        clause="3.4.1",
    )
    if gain <= 0:
        trace.blocker(
            "expected-tree-gain",
            "3.4.1",
            say(
                "With the project, the expected net tree gain is {gain:,.1f} trees a year. It must be above 0.",
                gain=gain,
            ),
            say("Plan to plant more trees than are removed."),
        )
