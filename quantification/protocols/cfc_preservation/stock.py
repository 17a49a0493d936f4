"""Section 10.1: the accounting stock, by table or by inventory."""

import math
import statistics

import pandas as pd

from quantification.errors import InputError
from quantification.forestry.sampling import Estimate
from quantification.messages import say, say_count
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_preservation import plots
from quantification.protocols.cfc_preservation.eligibility import check_minimum_canopy
from quantification.protocols.cfc_preservation.period import Measurement, PreservationStep, Stand, Stock
from quantification.protocols.cfc_shared import cobenefits, gtr
from quantification.protocols.cfc_shared.canopy import canopy_cover
from quantification.units import CM_PER_INCH, CO2_PER_CARBON


def current_stock(step: PreservationStep) -> Measurement:
    """This period's measurement, or else the last one."""
    stock, last = step.period.stock, step.state.measurement
    if stock is None:
        if last is None:
            raise InputError(say("The first period needs a measurement of the stock."), field="stock")
        if step.period.credits_compensated:
            message = say(
                "A loss has been ruled since the stock was measured for {day}, so that measurement no longer holds.",
                day=last.date,
            )
            step.trace.blocker("stock-outdated", "8", message, say("Measure the stock again."))
        inputs = {"measured_for": last.date, "method": last.method}
        _trace_accounting(step, last.accounting_tco2e, say("as last measured"), inputs, "6")
        return last
    try:
        measured = _measure(step, stock)
    except InputError as error:
        raise error.under("stock") from None
    if last:
        _compare(step, last, measured)
    return measured


def _measure(step: PreservationStep, stock: Stock) -> Measurement:
    trees = pd.DataFrame(
        [(group.tree_type, group.count, group.dbh_in * CM_PER_INCH) for group in stock.trees],
        columns=["tree_type", "trees", "dbh_cm"],
    )
    if stock.method == "gtr-table":
        undeducted, accounting = _by_table(step, stock)
    elif stock.method == "plot-inventory":
        estimate, trees = plots.estimate_stock(step, stock)
        undeducted, accounting = _less_one_error(step, estimate, "10.1.C")
    else:
        clause = "10.1.B" if stock.method == "i-tree" else "10.1.C"
        undeducted, accounting = _less_one_error(step, _stated(step, stock, clause), clause)
    _trace_cobenefits(step, trees)
    return Measurement(
        method=stock.method, date=step.period.date, undeducted_tco2e=undeducted, accounting_tco2e=accounting
    )


def _trace_accounting(step: PreservationStep, tco2e: float, formula: str, inputs: dict, clause: str) -> float:
    return step.trace.figure(
        "accounting_stock_tco2e",
        say("Accounting stock"),
        tco2e,
        "t CO2e",
        basis="stock",
        formula=formula,
        inputs=inputs,
        clause=clause,
    )


def _stated(step: PreservationStep, stock: Stock, clause: str) -> Estimate:
    assert stock.mean_tco2e is not None and stock.standard_error_tco2e is not None
    for label, value in (
        (say("Mean stock"), stock.mean_tco2e),
        (say("Standard error of the stock"), stock.standard_error_tco2e),
    ):
        step.trace.stated("stock-source", label, value, "t CO2e", source=stock.source, clause=clause)
    return Estimate(stock.mean_tco2e, stock.standard_error_tco2e)


def _less_one_error(step: PreservationStep, estimate: Estimate, clause: str) -> tuple[float, float]:
    if estimate.value and not round(estimate.standard_error, 6):
        remedy = say("Show that every tree was measured, or give the sample's real error.")
        step.trace.finding("no-sampling-error", clause, say("The stock has a standard error of 0."), remedy)
    inputs = {"mean_tco2e": estimate.value, "standard_error_tco2e": estimate.standard_error}
    accounting = max(0.0, estimate.value - estimate.standard_error)
    return estimate.value, _trace_accounting(
        step, accounting, "max(0, mean_tco2e − standard_error_tco2e)", inputs, clause
    )


def _by_table(step: PreservationStep, stock: Stock) -> tuple[float, float]:
    acres = math.fsum(stand.acres for stand in stock.stands)
    if round(abs(acres - step.project.acres), 9) > c.ACRE_TOLERANCE:
        message = say(
            "The stands cover {acres:,.10g} acres, and the project area is {project_acres:,.10g}.",
            acres=acres,
            project_acres=step.project.acres,
        )
        step.trace.blocker("stand-acres", "10.1.A", message, say("Divide exactly the project area into stands."))
    by_stand = {f"stand_{index + 1}_tco2e": _stand_stock(step, stock, index) for index in range(len(stock.stands))}
    cover = canopy_cover(step, stock, error_limit=c.CANOPY_ERROR_LIMIT, clause="10.1.A")
    if step.state.measurement is None:
        check_minimum_canopy(step.project, cover, step.trace)
    project_stock = step.trace.line(
        "project_stock_tco2e",
        say("Project stock"),
        math.fsum(by_stand.values()) * cover,
        "t CO2e",
        basis="stock",
        formula=say("canopy × Σ over stands"),
        inputs={"canopy": cover, **by_stand},
        clause="10.1.A",
    )
    formula, inputs = f"project_stock_tco2e × {c.GTR_FACTOR}", {"project_stock_tco2e": project_stock}
    return project_stock, _trace_accounting(step, project_stock * c.GTR_FACTOR, formula, inputs, "10.1.A")


def _stand_stock(step: PreservationStep, stock: Stock, index: int) -> float:
    stand, scope = stock.stands[index], say("Stand {number}", number=index + 1)
    age = _cored_age(step, stand, scope, alone=len(stock.stands) == 1) if stand.core_ages else stand.age
    if stand.tco2e_per_acre is not None:
        per_acre = stand.tco2e_per_acre
        source = (
            say("GTR NE-343, table {table}, age {age:g}", table=stand.table, age=age)
            if stand.table and age is not None
            else None
        )
        label = say("{scope}: stock per acre in its table, at its age", scope=scope)
        step.trace.stated("stand-source", label, per_acre, say("t CO2e per acre"), source=source, clause="10.1.A")
    else:
        assert stand.table and age is not None
        rows = gtr.loaded_rows(step, stand.table, gtr.TOTAL_NONSOIL, age, field=f"stands.{index}.table")
        per_acre = step.trace.line(
            "stand_tco2e_per_acre",
            say("Stock per acre"),
            gtr.interpolate(rows, age) * CO2_PER_CARBON,
            say("t CO2e per acre"),
            basis="stock",
            formula=say(
                "total non-soil carbon interpolated to age (past the table, its last row) × {factor}",
                factor=CO2_PER_CARBON,
            ),
            inputs={"table": stand.table, "age": age, **gtr.as_inputs(rows)},
            clause="12.1",
            ruling=say("Of the table's pools, total non-soil carbon is used."),
            scope=scope,
        )
    return step.trace.line(
        "stand_tco2e",
        say("Stock under full canopy"),
        stand.acres * per_acre,
        "t CO2e",
        basis="stock",
        formula="acres × tco2e_per_acre",
        inputs={"acres": stand.acres, "tco2e_per_acre": per_acre},
        clause="10.1.A",
        scope=scope,
    )


def _cored_age(step: PreservationStep, stand: Stand, scope: str, *, alone: bool) -> float:
    cores, required = len(stand.core_ages), c.CORES_FOR_ONE_STAND if alone else c.CORES_FOR_EACH_OF_SEVERAL
    if cores < required:
        message = say_count(
            "{stand} has {count} core, and {required} are required.",
            "{stand} has {count} cores, and {required} are required.",
            cores,
            stand=scope,
            required=required,
        )
        remedy = say_count(
            "Core {count} more co-dominant tree.", "Core {count} more co-dominant trees.", required - cores
        )
        step.trace.blocker("too-few-cores", "10.1.A", message, remedy)
    return step.trace.line(
        "stand_age",
        say("Stand age"),
        float(statistics.median(stand.core_ages)),
        say("years"),
        formula=say("median of the core ages"),
        inputs={"cores": cores, "youngest": min(stand.core_ages), "oldest": max(stand.core_ages)},
        clause="10.1.A",
        scope=scope,
    )


def _compare(step: PreservationStep, last: Measurement, now: Measurement) -> None:
    change = step.trace.line(
        "stock_change_tco2e",
        say("Change in the accounting stock since it was last measured"),
        now.accounting_tco2e - last.accounting_tco2e,
        "t CO2e",
        basis="period",
        formula="accounting_stock_tco2e − previous_tco2e",
        inputs={"accounting_stock_tco2e": now.accounting_tco2e, "previous_tco2e": last.accounting_tco2e},
        clause="10.3",
        ruling=say("Growth keeps the original avoided share and bears the same displacement deduction."),
    )
    if now.method != last.method and round(change, 6) > 0 >= round(now.undeducted_tco2e - last.undeducted_tco2e, 6):
        step.trace.finding(
            "gain-from-method",
            "10.3",
            say(
                "The accounting stock rose by {change:,.1f} t CO2e only because the method changed: before "
                "deductions the stock went from {before:,.1f} to {now:,.1f}.",
                change=change,
                before=last.undeducted_tco2e,
                now=now.undeducted_tco2e,
            ),
            say("Show that the trees grew, or measure by the earlier method."),
        )


def _trace_cobenefits(step: PreservationStep, trees: pd.DataFrame) -> None:
    clause = say("Planting protocol, Part Two, 2")
    if trees.empty:
        cobenefits.note_missing(step, clause, say("no trees are given by type and size"))
        return
    zone, label = step.project.climate_zone, say("Co-benefits of the standing trees")
    cobenefits.trace_cobenefits(step, zone, trees, label=label, clause=clause, energy_share=c.ENERGY_EFFECT_KEPT)
