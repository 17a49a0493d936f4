"""The words of both protocols that pages explain."""

from quantification.messages import say
from quantification.protocols.declarations import Term

TERMS = (
    Term(
        say("climate zone|climate zones"),
        say("One of 16 regions of the US, each with the tree growth and benefits measured in its reference city."),
    ),
    Term(
        say("tree type|tree types"),
        say(
            "One of nine classes of species: broadleaf deciduous, broadleaf evergreen or conifer, each large, "
            "medium or small when mature."
        ),
    ),
    Term(
        say("co-benefit|co-benefits"),
        say(
            "What trees give besides stored carbon: rain caught, cleaner air and energy saved. It "
            "never changes credits."
        ),
    ),
    Term(
        say("GTR NE-343"),
        say(
            "A US Forest Service report whose tables give the carbon on an acre of forest by region, "
            "forest type and age."
        ),
    ),
    Term(
        say("non-soil carbon"),
        say("The carbon in a forest's live and dead trees, undergrowth, fallen wood and litter, but not in its soil."),
    ),
    Term(
        say("plot|plots"),
        say(
            "A small piece of ground of known size on which the trees are counted or measured, as a "
            "sample of the whole area."
        ),
    ),
    Term(
        say("standard error"),
        say("How far a sample's estimate typically lies from the true figure. More plots or points make it smaller."),
    ),
    Term(
        say("i-Tree"),
        say(
            "Free US Forest Service software: i-Tree Canopy estimates cover from aerial photos, and i-Tree Eco "
            "carbon from measured trees."
        ),
    ),
    Term(say("LiDAR"), say("Laser scanning from the air, which maps the height and outline of tree crowns.")),
)
