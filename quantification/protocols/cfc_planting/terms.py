"""The planting protocol's words that pages explain."""

from quantification.messages import say
from quantification.protocols.cfc_shared import terms as shared
from quantification.protocols.declarations import Term

TERMS = (
    *shared.TERMS,
    Term(
        say("milestone|milestones"),
        say(
            "One of the five times at which a planting reports and earns credits: after planting, and "
            "at years 4, 6, 14 and 26."
        ),
    ),
    Term(
        say("tranche|tranches"),
        say("The share of the projection that a milestone releases as credits: 10%, 30%, 30%, 10% and then the rest."),
    ),
    Term(
        say("projection|projections"),
        say("The CO2 that the planting is expected to hold at year 26, judged by what is known now."),
    ),
    Term(
        say("CO2 index|CO2 indices"), say("The CO2 that one tree, or one planted acre, is expected to hold at year 26.")
    ),
    Term(
        say("mortality deduction|up-front deduction"),
        say(
            "The share taken off from the start for trees that will die: by default 20% for single "
            "trees and 30% for clusters."
        ),
    ),
    Term(
        say("tree site|tree sites"),
        say("A place where one tree was planted. It stays the same site when its tree dies or is replaced."),
    ),
    Term(
        say("growth curve"),
        say("The trunk diameter that a tree of this type is expected to have at each age, in its climate zone."),
    ),
    Term(
        say("full stocking|fully stocked"),
        say("400 live trees an acre. A reforested area with fewer is credited in proportion."),
    ),
    Term(
        say("area reforestation"),
        say("Planting more than 5 acres densely, to make a forest. It is credited by the acre and not by the tree."),
    ),
    Term(say("leaf-on imagery"), say("Aerial or satellite pictures taken while the trees are in leaf.")),
)
