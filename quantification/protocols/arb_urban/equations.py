"""Which equations an inventory's trees took, and where those are stretched (Appendix B)."""

import numpy as np

from quantification.forestry.urban_allometry import NO_EQUATION, TreeCarbon
from quantification.messages import say
from quantification.protocols.arb_urban.inventory import Inventory, tonnes
from quantification.protocols.arb_urban.state import ArbStep
from quantification.trace import Trace
from quantification.units import KG_PER_TONNE

FORM_LABELS = {
    "dbh": say("diameter"),
    "two_exp": say("diameter"),
    "dbh_height": say("diameter and height"),
    "palm": say("height"),
}


def describe_equations(step: ArbStep, inventory: Inventory) -> None:
    trace, carbon = step.trace, inventory.carbon
    _list_equations(step, carbon, "carbon_by_equation", say("Measured trees by equation"))
    _note_trees(
        trace,
        carbon,
        carbon.outside_range(inventory.rows["dbh_cm"].to_numpy(dtype=float)),
        "outside_range",
        say("Measured trees with a diameter outside their equation's range"),
        "B.2",
        say("The equation is used all the same."),
    )
    _note_trees(
        trace,
        carbon,
        carbon.unknown_species,
        "unknown_species",
        say("Measured trees of unknown species"),
        "B.1",
        say("They take the lower general equation, the conifer's, until they are named."),
    )
    _note_trees(
        trace,
        carbon,
        carbon.palm_without_height,
        "palms_without_height",
        say("Measured palms with no height"),
        say("Table B.2"),
        say("The palm equation needs a height, so they count as 0 until it is measured."),
    )
    if step.state.equations_sha256 not in ("", carbon.table.sha256):
        trace.finding(
            "equations-changed",
            "6.1",
            say("The registry's table of equations has changed since the last report."),
            say("Confirm that the change in stock comes from the trees, not from the table."),
        )


def describe_start(step: ArbStep, start: Inventory) -> None:
    _list_equations(step, start.carbon, "initial_carbon_by_equation", say("Trees at commencement by equation"))
    _note_trees(
        step.trace,
        start.carbon,
        start.carbon.unknown_species | start.carbon.palm_without_height,
        "initial_in_doubt",
        say("Trees at commencement of unknown species, and palms with no height"),
        "B.1",
        say("They take the higher general equation, the broadleaf's, so that a gap never lowers the starting stock."),
    )


def _list_equations(step: ArbStep, carbon: TreeCarbon, name: str, title: str) -> None:
    weighed = carbon.equation != NO_EQUATION
    trees = np.bincount(carbon.equation[weighed])
    kg = np.bincount(carbon.equation[weighed], weights=carbon.kg[weighed])
    lines = []
    for position in np.flatnonzero(trees):
        row = step.rely_on(carbon.table, carbon.table.rows[position])
        stock_tc = round(kg[position] / KG_PER_TONNE, 4)
        lines.append((row["species"], row["table"], FORM_LABELS[row["form"]], trees[position], stock_tc))
    step.trace.breakdown(
        name, title, (say("Equation"), say("Table"), say("Uses"), say("Trees"), say("Carbon stock (t C)")), lines
    )


def _note_trees(
    trace: Trace, carbon: TreeCarbon, these: np.ndarray, name: str, label: str, clause: str, ruling: str
) -> None:
    if not (trees := int(these.sum())):
        return
    stock_tc = trace.line(
        f"{name}_tc",
        say("{label}: their carbon stock", label=label),
        tonnes(carbon.kg[these]),
        "t C",
        basis="stock",
        formula=say("Σ carbon of these trees"),
        inputs={"trees": trees},
        clause=clause,
        ruling=ruling,
    )
    trace.note(
        name.replace("_", "-"),
        clause,
        say(
            "{label}: {trees:,}, holding {stock_tc:,.3f} t C. {ruling}",
            label=label,
            trees=trees,
            stock_tc=stock_tc,
            ruling=ruling,
        ),
    )
