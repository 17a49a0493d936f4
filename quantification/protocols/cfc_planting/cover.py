"""Progress of clustered and area plantings: canopy against its target, or trees per acre against full stocking."""

from quantification.errors import InputError
from quantification.messages import say, say_count
from quantification.pictures import Flow
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import PlantingStep
from quantification.protocols.cfc_planting.projection import Projection, trace_projected
from quantification.protocols.cfc_planting.tables import PLOT_COUNTS
from quantification.protocols.cfc_shared import gtr
from quantification.protocols.cfc_shared.canopy import canopy_cover
from quantification.protocols.cfc_shared.uploads import read_upload
from quantification.protocols.inputs import SHARE
from quantification.units import CO2_PER_CARBON

PLOTS_CLAUSE = "2.3.2.E.ii"


def project_from_canopy(step: PlantingStep, original: Projection) -> Projection:
    milestone = step.period.milestone
    clause = c.milestone_clause(step.project.method, milestone)
    cover = canopy_cover(step, step.period, error_limit=c.CANOPY_ERROR_LIMIT, clause=clause)
    target = c.CANOPY_TARGETS[milestone]
    share = min(1.0, cover / target)
    if share < 1:
        message = say(
            "Canopy cover is {cover:.1%} against a target of {target:.1%}, so {share:.1%} of the projection counts.",
            cover=cover,
            target=target,
            share=share,
        )
        step.trace.note("canopy-below-target", clause, message)
    tco2e = trace_projected(
        step,
        original.tco2e * share,
        formula="original_projection_tco2e × min(1, canopy / target)",
        inputs={"original_projection_tco2e": original.tco2e, "canopy": cover, "target": target},
        ruling=say("Cover scales the original projection, with its deduction and any soil carbon."),
    )
    flows = [*original.flows, Flow(label=say("Canopy below its target"), tco2e=tco2e - original.tco2e)]
    return Projection(tco2e, _thinned(original, share), flows, shows_losses=milestone == c.FINAL_YEAR)


def project_from_plots(step: PlantingStep, original: Projection) -> Projection:
    if step.project.method != "area":
        raise InputError(
            say("Only area reforestation may count trees per acre. Give canopy cover."), field="cover_from"
        )
    per_acre = _trees_per_acre(step)
    share = step.trace.line(
        "stocking",
        say("Share of full stocking"),
        min(1.0, per_acre / c.FULL_STOCKING_PER_ACRE),
        SHARE,
        formula=f"min(1, trees_per_acre / {c.FULL_STOCKING_PER_ACRE})",
        inputs={"trees_per_acre": per_acre},
        clause=PLOTS_CLAUSE,
    )
    acres, soil, live_tree = step.project.acres or 0, step.state.planting.soil_tco2e, _live_tree_tco2e_per_acre(step)
    tco2e = trace_projected(
        step,
        min(original.tco2e, share * (acres * live_tree + soil)),
        formula="min(original_projection_tco2e, stocking × (acres × live_tree_tco2e_per_acre + soil_tco2e))",
        inputs={"original_projection_tco2e": original.tco2e, "stocking": share, "acres": acres}
        | {"live_tree_tco2e_per_acre": live_tree, "soil_tco2e": soil},
        ruling=say("Stocking scales soil carbon too, and plots never lift the original projection."),
    )
    fully_stocked = min(original.tco2e, acres * live_tree + soil)
    flows = [
        *original.flows,
        Flow(label=say("Plots count only the carbon of live trees"), tco2e=fully_stocked - original.tco2e),
        Flow(label=say("Fewer trees than full stocking"), tco2e=tco2e - fully_stocked),
    ]
    return Projection(tco2e, _thinned(original, share), flows, shows_losses=True)


def _thinned(original: Projection, share: float) -> dict[str, float]:
    return {tree_type: trees * share for tree_type, trees in original.live_trees.items()}


def _trees_per_acre(step: PlantingStep) -> float:
    ref, plots = read_upload(step, step.period.plots, PLOT_COUNTS, "plots")
    trace = step.trace
    if plots.empty:
        raise InputError(say("The file has no plots."), field="plots", file=ref.file)
    if not (repeats := plots[plots["plot"].duplicated()]).empty:
        message = say('Plot "{plot}" is listed twice. Give one row for each plot.', plot=repeats["plot"].iloc[0])
        raise InputError(message, field="plots", file=ref.file, row=int(repeats["row"].iloc[0]))
    if (missing := c.MINIMUM_PLOTS - len(plots)) > 0:
        message = say_count(
            "There is {count} plot, and {required} are required.",
            "There are {count} plots, and {required} are required.",
            len(plots),
            required=c.MINIMUM_PLOTS,
        )
        remedy = say_count("Count {count} more plot.", "Count {count} more plots.", missing)
        trace.blocker("too-few-plots", PLOTS_CLAUSE, message, remedy)
    if unlocated := int(plots[["latitude", "longitude"]].isna().any(axis=1).sum()):
        message = say_count("{count:,} plot has no coordinates.", "{count:,} plots have no coordinates.", unlocated)
        trace.finding("plots-not-located", PLOTS_CLAUSE, message, say("Report the centre of every plot."))
    trees = int(plots["live_trees"].sum())
    per_acre = trace.line(
        "trees_per_acre",
        say("Live trees per acre"),
        trees * c.PLOTS_PER_ACRE / len(plots),
        say("trees per acre"),
        formula=f"live_trees / plots × {c.PLOTS_PER_ACRE}",
        inputs={"live_trees": trees, "plots": len(plots)},
        clause=PLOTS_CLAUSE,
    )
    if step.period.milestone == c.STOCKING_CHECK_YEAR and per_acre < c.MINIMUM_STOCKING_PER_ACRE:
        message = say(
            "At year 6 there are {per_acre:.1f} live trees an acre, fewer than {least}.",
            per_acre=per_acre,
            least=c.MINIMUM_STOCKING_PER_ACRE,
        )
        trace.blocker("understocked", PLOTS_CLAUSE, message, say("Quantify this planting by the single-tree method."))
    return per_acre


def _live_tree_tco2e_per_acre(step: PlantingStep) -> float:
    if step.project.gtr_table and not step.period.live_tree_carbon:
        rows = gtr.loaded_rows(step, step.project.gtr_table, gtr.LIVE_TREE, c.FINAL_YEAR, field="live_tree_carbon")
    else:
        rows = _printed_rows(step)
    return step.trace.line(
        "live_tree_tco2e_per_acre",
        say("Live tree stock at age 26, fully stocked"),
        gtr.interpolate(rows, c.FINAL_YEAR) * CO2_PER_CARBON,
        say("t CO2e per acre"),
        basis="stock",
        formula=say(
            "live tree carbon interpolated to age {age} × {factor}",
            age=c.FINAL_YEAR,
            factor=CO2_PER_CARBON,
        ),
        inputs=gtr.as_inputs(rows),
        clause=PLOTS_CLAUSE,
        ruling=say("Age 26 is interpolated between the table's rows."),
    )


def _printed_rows(step: PlantingStep) -> dict[int, float]:
    rows = gtr.neighbours({row.age: row.tc_per_acre for row in step.period.live_tree_carbon}, c.FINAL_YEAR)
    if not rows:
        raise InputError(say("Give the table's live tree carbon on either side of age 26."), field="live_tree_carbon")
    for age, carbon in rows.items():
        label, source = say("Live tree carbon at age {age}", age=age), step.period.live_tree_carbon_source
        step.trace.stated("live-tree-source", label, carbon, say("t C per acre"), source=source, clause=PLOTS_CLAUSE)
    return rows
