"""An inventory's trees, weighed by the equations of Appendix B."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from quantification.forestry.urban_allometry import EQUATIONS, TreeCarbon, tree_carbon
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.protocols.arb_urban.state import ArbStep
from quantification.protocols.inputs import TableRef
from quantification.units import KG_PER_TONNE

EQUATION_RULING = say(
    "Each tree takes its species' equation with height, else without, else Table B.2's (× 0.80), else a general one; "
    "roots are × 1.28."
)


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
