"""The carbon stock of an inventory: at commencement, and by census (6.1, Appendix B)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry.urban_allometry import EQUATIONS, NO_EQUATION, TreeCarbon, tree_carbon
from quantification.intake.extract import counted_reasons
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.protocols.arb_urban.state import ArbStep
from quantification.protocols.arb_urban.tables import CENSUS, STARTING_CENSUS
from quantification.protocols.inputs import TableRef
from quantification.trace import Trace
from quantification.units import KG_PER_TONNE

EQUATION_RULING = say(
    "Each tree takes its species' equation with height, else without, else Table B.2's (× 0.80), else a general one; "
    "roots are × 1.28."
)
TREE_FORMULA = say("Σ trees (equation × urban factor × density × dry share × 1.28 × 0.5) / 1000")
FORM_LABELS = {
    "dbh": say("diameter"),
    "two_exp": say("diameter"),
    "dbh_height": say("diameter and height"),
    "palm": say("height"),
}


@dataclass(frozen=True)
class Inventory:
    rows: pd.DataFrame
    carbon: TreeCarbon

    @property
    def is_standing(self) -> np.ndarray:
        return (self.rows["dbh_cm"] > 0).to_numpy()

    @property
    def is_dead(self) -> np.ndarray:
        return self.is_standing & (self.rows["status"] == "dead").to_numpy()


@dataclass(frozen=True)
class Measurement:
    """A period's result for the whole project. A sample's trees standing and dead are estimates."""

    inventory: Inventory
    stock_tc: float
    sites: int
    standing: int
    dead: int
    deduction_pct: float = 0.0


def tonnes(kg: np.ndarray) -> float:
    # Sorted, so that the order of a file's rows cannot move the last digit.
    return float(np.sort(kg).sum()) / KG_PER_TONNE


def weigh(step: ArbStep, rows: pd.DataFrame, *, high: bool = False) -> Inventory:
    return Inventory(rows, tree_carbon(rows, step.reference(EQUATIONS), high=high))


def weigh_table(step: ArbStep, ref: TableRef, spec: TableSpec, *, high: bool = False) -> Inventory:
    """One of this period's own tables."""
    inventory = weigh(step, step.table(ref, spec), high=high)
    if step.trace.keeps_trees:
        step.trace.per_tree(ref.file, inventory.rows, inventory.carbon.working(), scope=spec.title)
    return inventory


def starting_inventory(step: ArbStep) -> Inventory | None:
    """The inventory at commencement, in the one report that has it."""
    ref = step.period.initial_trees
    due = step.project.initial_stock_from == "inventory" and step.state.last_year is None
    if ref is None:
        if due:
            raise InputError(say("The first report needs the inventory at commencement."), field="initial_trees")
        return None
    # A row dropped from a starting stock would come back as growth.
    if reasons := step.sources.extract(ref, STARTING_CENSUS).set_aside():
        step.trace.finding(
            "starting-stock",
            "6.1",
            say("Rows of the inventory at commencement were set aside: {reasons}.", reasons=counted_reasons(reasons)),
            say("Confirm that none was a standing project tree, whose carbon would be credited as growth."),
        )
    return weigh_table(step, ref, STARTING_CENSUS, high=True)


def initial_stock(step: ArbStep, start: Inventory | None) -> float:
    if start is None:
        first = step.state.last_year is None
        stock_tc = (step.project.initial_stock_tc or 0.0) if first else step.state.initial_stock_tc
        formula = say("as stated in the application") if first else say("as settled in the first report")
        inputs: dict[str, object] = {"from": step.project.initial_stock_source or step.project.initial_stock_from}
    else:
        stock_tc, formula = tonnes(start.carbon.kg), TREE_FORMULA
        inputs = {"trees": len(start.rows)}
        _describe_start(step, start)
    return step.trace.figure(
        "initial_stock_tc",
        say("Carbon stock at commencement"),
        stock_tc,
        "t C",
        basis="stock",
        formula=formula,
        inputs=inputs,
        clause="6.1",
        ruling=EQUATION_RULING if start else "",
    )


def measure_census(step: ArbStep) -> Measurement:
    if step.period.trees is None:
        raise InputError(say("A census needs the tree inventory."), field="trees")
    inventory = weigh_table(step, step.period.trees, CENSUS)
    trees = len(inventory.rows)
    stock_tc = step.trace.figure(
        "carbon_stock_tc",
        say("Carbon stock in {year}", year=step.period.year),
        tonnes(inventory.carbon.kg),
        "t C",
        basis="stock",
        formula=TREE_FORMULA,
        inputs={"trees": trees},
        clause="6.1.1, B.1",
        ruling=EQUATION_RULING,
    )
    return Measurement(inventory, stock_tc, sites=trees, standing=trees, dead=int(inventory.is_dead.sum()))


def describe_equations(step: ArbStep, inventory: Inventory) -> None:
    """Which equations the measured trees took, and where those are stretched."""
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


def _describe_start(step: ArbStep, start: Inventory) -> None:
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
