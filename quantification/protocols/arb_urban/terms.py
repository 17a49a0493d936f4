"""The protocol's own words, which pages explain where they appear."""

from quantification.messages import say
from quantification.protocols.declarations import Term

TERMS = (
    Term(say("commencement"), say("The day on which project trees were first planted and regular care began.")),
    Term(say("starting stock"), say("The carbon in the project's trees at commencement, which earns no credits.")),
    Term(
        say("tree site|tree sites|project site|project sites"),
        say("A place for one tree, which stays in the project when its tree dies and must then be replanted."),
    ),
    Term(
        say("net tree gain"),
        say("Trees planted less trees removed in a year, by the whole municipality or campus."),
    ),
    Term(say("rolling average"), say("The mean of the last five project years, or of as many as there are.")),
    Term(say("census"), say("A measurement of every project tree, which has no sampling error.")),
    Term(
        say("stratum|strata"),
        say("A group of sites with like species, planted within five years, that is sampled on its own."),
    ),
    Term(say("standard error"), say("How far a sample's result typically falls from the true figure.")),
    Term(say("reductions"), say("The CO2 that the trees took up, less the CO2 emitted in looking after them.")),
    Term(say("t C"), say("Tonnes of carbon alone; one of them makes 3.67 tonnes of CO2.")),
    Term(say("forfeited"), say("Said of tonnes that the trees took up but that can never become credits.")),
    Term(
        say("program area|program areas"),
        say("A kind of spending on trees: planting, young tree care, mature tree care, removal or administration."),
    ),
    Term(
        say("maintenance plan|maintenance plans"),
        say("The yearly record of planting, care and spending, which shows whether other trees were neglected."),
    ),
    Term(say("monitoring plan"), say("The description of how trees are chosen and measured, and how exactly.")),
)
