"""The protocol's own words, which pages explain where they appear."""

from quantification.messages import say
from quantification.protocols.declarations import Term

TERMS = (
    Term(
        say("tonne-year"),
        say("One tonne of CO2e stored, or secured by contract, for one year, which earns 1% of a credit."),
    ),
    Term(
        say("Project Implementation Agreement"),
        say("The contract in which the forest's owner promises to keep the carbon stored for a number of years."),
    ),
    Term(say("primary effect"), say("The change in the trees' carbon stock, after the confidence deduction.")),
    Term(
        say("secondary effect|secondary effects"),
        say("Emissions that the project causes: from machines, or from farming and logging that move elsewhere."),
    ),
    Term(
        say("net removals"),
        say("The CO2e that an area gained in a period after all deductions, which then earns credits over the years."),
    ),
    Term(
        say("verified removals"),
        say("Tonnes that are stored and verified, but that time or a contract has yet to turn into credits."),
    ),
    Term(say("carry-over|shortfall"), say("A negative result that later growth must make up before it counts.")),
    Term(
        say("held loss"),
        say("A loss caused only by a larger confidence deduction, which the project has a year to undo."),
    ),
    Term(say("plot|plots"), say("A marked circle of forest, placed at random, whose trees stand for the whole area.")),
    Term(say("vigor"), say("A tree's class from 1 (dominant) to 3 (suppressed), or 4 and 5 for dead trees.")),
    Term(say("cores|cored"), say("Thin rods bored from trunks, whose last five rings show how fast the trees grow.")),
    Term(say("back-cast"), say("To take growth off a measured tree, to find its size on an earlier day.")),
    Term(say("standard error"), say("How far a sample's result typically falls from the true figure.")),
    Term(
        say("assessment area|assessment areas"),
        say("A region of like vegetation on the Reserve's map, which has its own ratio estimators."),
    ),
    Term(say("ratio estimator|ratio estimators"), say("A factor that turns tree or shrub cover into tonnes of CO2e.")),
    Term(
        say("aggregate"),
        say("A group of projects whose samples are judged together, so that each may have a larger error."),
    ),
    Term(
        say("full verification"),
        say("A verification with a site visit, the only kind at which the confidence deduction can change."),
    ),
    Term(say("site preparation"), say("Clearing shrubs or working the ground before trees are planted.")),
    Term(say("deep-ripped"), say("Broken up far below the surface by machine, which releases the soil's carbon.")),
    Term(
        say("improved forest management"),
        say("Managing a forest that is logged for timber so that it stores more carbon."),
    ),
    Term(say("silvopastoral"), say("Said of land on which trees grow and livestock graze together.")),
    Term(say("SEMARNAT"), say("Mexico's environment ministry, to which harvests are reported.")),
)
