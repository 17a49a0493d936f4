"""The preservation protocol's words that pages explain."""

from quantification.messages import say
from quantification.protocols.cfc_shared import terms as shared
from quantification.protocols.declarations import Term

TERMS = (
    *shared.TERMS,
    Term(
        say("accounting stock"),
        say(
            "The forest's carbon that counts: an inventory's mean less one standard error, or 80% of a "
            "stock read from tables."
        ),
    ),
    Term(
        say("avoided biomass emissions"),
        say("The part of the accounting stock that clearing the land for development would have released."),
    ),
    Term(
        say("avoided soil emissions"),
        say("The carbon that paving or building would have released from the soil: 120 t CO2e an acre."),
    ),
    Term(
        say("displaced development|displacement"),
        say("Building that the project prevents here and that happens elsewhere instead. Its emissions are deducted."),
    ),
    Term(
        say("impervious surface|impervious limit"),
        say("Ground that is paved or built on. The limit is the largest share of it that zoning allows."),
    ),
    Term(say("stand|stands"), say("A part of the forest whose trees are alike in type and age.")),
    Term(
        say("core ages|cored"),
        say("A core is a thin rod of wood bored from a trunk. Counting its rings gives the tree's age."),
    ),
    Term(
        say("co-dominant"),
        say("Said of a tree whose crown is part of the forest's main canopy, neither above it nor beneath."),
    ),
    Term(
        say("easement|easements"),
        say("A recorded legal agreement on how land may be used, which also binds its later owners."),
    ),
    Term(
        say("overlay zone|overlay"),
        say("Rules laid over the ordinary zoning, such as for wetlands, which may restrict building further."),
    ),
    Term(
        say("threat of loss"),
        say(
            "Evidence that the forest would have been cleared: development around it, a high land "
            "value or an appraisal."
        ),
    ),
)
