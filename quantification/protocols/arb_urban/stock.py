"""The carbon stock of an inventory: at commencement, and by census (6.1, Appendix B)."""

from quantification.errors import InputError
from quantification.intake.extract import counted_reasons
from quantification.messages import say
from quantification.protocols.arb_urban.equations import describe_start
from quantification.protocols.arb_urban.inventory import EQUATION_RULING, Inventory, Measurement, tonnes, weigh_table
from quantification.protocols.arb_urban.state import ArbStep
from quantification.protocols.arb_urban.tables import CENSUS, STARTING_CENSUS

TREE_FORMULA = say("Σ trees (equation × urban factor × density × dry share × 1.28 × 0.5) / 1000")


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
        describe_start(step, start)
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
