"""Words that pages explain wherever they appear. Each protocol adds its own."""

from quantification.messages import say
from quantification.protocols.declarations import Term

TERMS = (
    Term(
        say("activity area|activity areas"),
        say("A part of a project's land with its own boundary, which is measured and credited on its own."),
    ),
    Term(
        say("additionality"),
        say("Proof that the carbon would not have been stored anyway, by law or by common practice."),
    ),
    Term(
        say("allometric equation|allometric equations"),
        say("A published formula that gives a tree's volume or mass from its diameter, and sometimes its height."),
    ),
    Term(
        say("attestation|attestations"),
        say("A statement of fact that the operator signs, and answers for."),
    ),
    Term(
        say("audit bundle|audit bundles"),
        say("One signed file with all the data behind an issuance, from which anyone can recompute it."),
    ),
    Term(
        say("baseline|baselines"),
        say("The carbon that there would be without the project. Only carbon above it earns credits."),
    ),
    Term(
        say("biomass"),
        say("The dry mass of trees. About half of it is carbon."),
    ),
    Term(
        say("blocker|blockers"),
        say("A broken rule, or a missing fact, that must be mended before the work can be submitted."),
    ),
    Term(
        say("canopy cover"),
        say("The share of the ground that lies under tree crowns, seen from above."),
    ),
    Term(
        say("carbon stock|carbon stocks"),
        say("All the carbon that the trees hold at one time. It is not a yearly amount."),
    ),
    Term(
        say("checkpoint|checkpoints"),
        say("A signed record of the ledger at one moment. With a saved one, anyone can tell if history was rewritten."),
    ),
    Term(
        say("confidence deduction"),
        say("What is taken off an estimate because it comes from a sample. A more precise sample loses less."),
    ),
    Term(
        say("crediting period|crediting periods"),
        say("The years in which a project can earn credits."),
    ),
    Term(
        say("DBH"),
        say("Diameter at breast height: a trunk's width, measured at the height that the protocol sets."),
    ),
    Term(
        say("designee"),
        say("Another organisation that the operator lets prepare and submit a project's reports."),
    ),
    Term(
        say("finding|findings"),
        say("A doubt or fault that the verifier must settle before signing a statement."),
    ),
    Term(
        say("forward-looking"),
        say("Issued on a forecast of growth. A later measurement converts such credits into ordinary ones."),
    ),
    Term(
        say("issuance|issuances"),
        say("The creation of credits, with serial numbers, once a report is verified and approved."),
    ),
    Term(
        say("leakage"),
        say("Emissions or tree losses that a project pushes to somewhere outside its boundary."),
    ),
    Term(
        say("ledger"),
        say("The public record of every credit's moves. Entries are added, and never changed or deleted."),
    ),
    Term(
        say("pool|pools"),
        say("Credits set aside from a programme's projects, to make good losses that an operator could not avoid."),
    ),
    Term(
        say("provisional"),
        say("Not confirmed against its source. Registry staff must adopt such a figure before credits rest on it."),
    ),
    Term(
        say("retirement|retirements|retired"),
        say("Using a credit up, for good, so that it can never be sold or claimed again."),
    ),
    Term(
        say("reversal|reversals"),
        say("A loss of carbon that was already credited, such as by fire or felling. Credits are retired for it."),
    ),
    Term(
        say("sampling error"),
        say("How far the true total may lie from a sample's estimate, as a percentage of that estimate."),
    ),
    Term(
        say("t CO2e|t CO₂e|CO2e|CO₂e"),
        say("Tonnes of carbon dioxide, or of other gases that warm as much. One such tonne is one credit."),
    ),
    Term(
        say("trace"),
        say("Every step of a calculation, with its formula, the values that went in and the protocol's clause."),
    ),
    Term(
        say("vintage|vintages"),
        say("The year that a credit's tonne is counted to. It is part of the serial number."),
    ),
)


def spellings(term: Term) -> list[str]:
    """In the reader's language."""
    return str(term.forms).split("|")
