"""What an inventory's locations and dates say about the rules (3.2, 4, 6.1.1)."""

import numpy as np
import pandas as pd

from quantification.forestry.spatial import as_degrees, nearest_neighbour_m
from quantification.messages import say
from quantification.protocols.arb_urban.constants import MIN_SPACING_M
from quantification.protocols.arb_urban.state import ArbStep
from quantification.trace import Trace

# Coordinates carry no more than centimetres, and trees set out at exactly 5 m must pass.
SPACING_DECIMALS = 1


def check_locations(step: ArbStep, rows: pd.DataFrame) -> None:
    # A sampled tree's nearest neighbour is seldom in the sample.
    if step.period.method == "census" and len(rows) > 1:
        latitude, longitude = (as_degrees(rows[name]) for name in ("latitude", "longitude"))
        _check_spacing(step.trace, nearest_neighbour_m(latitude, longitude))


def _check_spacing(trace: Trace, distances: np.ndarray) -> None:
    apart = np.sort(distances[np.isfinite(distances) & (distances > 0)])
    unknown = len(distances) - len(apart)
    # The registry lists the trees with no location of their own. They matter here only if they could decide the rule.
    if unknown and round(apart.sum() / len(distances), SPACING_DECIMALS) < MIN_SPACING_M:
        trace.finding(
            "spacing-unknown",
            "4",
            say(
                "Spacing is unknown for {unknown:,} of {count:,} trees, which have no location of their own.",
                unknown=unknown,
                count=len(distances),
            ),
            say(
                "Add their coordinates, or show where each is recorded and that they average {least} m apart.",
                least=MIN_SPACING_M,
            ),
        )
    if not len(apart):
        return
    mean = trace.line(
        "mean_spacing_m",
        say("Average spacing of the trees"),
        float(apart.mean()),
        "m",
        formula=say("mean distance from each tree to its nearest neighbour"),
        inputs={"trees": len(apart)},
        clause="4",
        ruling=say("Spacing is the distance to the nearest project tree, among trees with a location of their own."),
    )
    median = float(np.median(apart))
    if round(mean, SPACING_DECIMALS) < MIN_SPACING_M:
        message = say(
            "The trees stand {mean:.1f} m apart on average, and {least} m is the least allowed.",
            mean=mean,
            least=MIN_SPACING_M,
        )
        trace.blocker(
            "spacing", "4", message, say("Correct the coordinates, or take the crowded sites out of the project.")
        )
    elif round(median, SPACING_DECIMALS) < MIN_SPACING_M:
        trace.finding(
            "spacing",
            "4",
            say(
                "Half of the trees are within {median:.1f} m of another. Distant ones lift the average to "
                "{mean:,.1f} m.",
                median=median,
                mean=mean,
            ),
            say("Confirm that the trees are open-grown, and that the distant locations are right."),
        )


def check_dates(step: ArbStep, rows: pd.DataFrame) -> None:
    year, commenced = step.period.year, step.project.commencement_date
    measured, planted = (pd.to_datetime(rows[name]) for name in ("measured_on", "planted_on"))
    if other_year := int((measured.notna() & (measured.dt.year != year)).sum()):
        message = say("Trees measured in another year than {year}: {count:,}.", year=year, count=other_year)
        remedy = say("Remeasure them, or show that the stock is not overstated.")
        step.trace.finding("measurement-dates", "6.1.1", message, remedy)
    outside = planted.dt.year > year
    if commenced:
        outside |= planted < pd.Timestamp(commenced)
    if outside.any():
        step.trace.finding(
            "planting-dates",
            "3.2",
            say("Trees planted before commencement or after {year}: {outside:,}.", year=year, outside=outside.sum()),
            say("Show that they are project trees, or take them out of the inventory."),
        )
