"""Checks that screen an inventory for the verifier. The thresholds are our own choices, and change no figure."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from quantification.forestry.ids import Ids, number_ids
from quantification.forestry.inventory_report import Inventory, InventoryReport, Screen
from quantification.forestry.reconcile import reconcile
from quantification.forestry.spatial import has_location, nearest_neighbour_m
from quantification.intake.boundaries.geodesy import SOUTHERN_LIMIT
from quantification.intake.extract import ROW, SET_ASIDE, Extract, Reason
from quantification.intake.spec import TableSpec
from quantification.messages import joined, say
from quantification.trace import Breakdown, Check
from quantification.units import HECTARES_PER_ACRE

# Two trunks cannot have centres this close.
SAME_SPOT_M = 0.1
# Closer than this, two rows may be stems of one tree.
VERY_CLOSE_M = 1.0
# The share of the measured area by which the declared one may differ without comment.
AREA_TOLERANCE = 0.02

NO_LOCATION = Screen(
    "no-location",
    "finding",
    say("no usable location for {trees}, so neither the boundary nor double counting can be checked there."),
    say("Add latitude and longitude, or show in another way where they are."),
)
SWAPPED = Screen(
    "swapped-coordinates",
    "finding",
    say("latitude and longitude seem to be swapped for {trees}."),
    say("Swap them back and upload the file again."),
)
OUTSIDE = Screen(
    "outside-boundary",
    "finding",
    say("{trees} outside the project's boundary."),
    say("Correct the locations or the boundary, or take the rows out."),
)
NO_BOUNDARY = Screen("no-boundary", "note", say("there is no boundary to compare the locations with."))
SAME_SPOT = Screen(
    "same-spot",
    "finding",
    say("{trees} on the same spot as another (under {limit:g} m apart)."),
    say("Check that none is listed twice. Locations taken from a street address also do this."),
    limit=SAME_SPOT_M,
)
VERY_CLOSE = Screen("very-close", "note", say("{trees} less than {limit:g} m from another."), limit=VERY_CLOSE_M)
REPEATED_ID = Screen(
    "repeated-id",
    "finding",
    say("{trees} counted under an id that another counted row has too."),
    say("Give each its own id, or take out the repeats."),
)
REPEAT_SET_ASIDE = Screen(
    "repeated-id-set-aside", "note", say("{trees} set aside under an id that another row has too.")
)


def checked_columns(spec: TableSpec, *, previous: bool = False) -> list[str]:
    """All that `check_inventory` reads of this period's extract, or of the previous one."""
    read = {spec.id_column, "species", "dbh_cm", "status", "measured_on"}
    if not previous:
        read |= {"plot", "latitude", "longitude"}
    return [*(column.name for column in spec.columns if column.name in read), ROW, SET_ASIDE]


def check_inventory(
    extract: Extract,
    spec: TableSpec,
    *,
    boundary: BaseGeometry | None,
    previous: Extract | None,
    years_between: float | None,
) -> InventoryReport:
    """`previous` is the same table of the last approved period. A check whose columns the spec lacks is skipped."""
    report = InventoryReport()
    now = Inventory(extract, spec)
    if now.has("latitude", "longitude"):
        _check_places(report, now, boundary)
    if spec.id_column:
        before = None if previous is None else Inventory(previous, spec)
        ids = number_ids(now.ids, None if before is None else before.ids)
        _check_ids(report, now, ids)
        if before is not None:
            reconcile(report, now, before, ids, years_between)
    return report


def _check_places(report: InventoryReport, inventory: Inventory, boundary: BaseGeometry | None) -> None:
    rows = np.flatnonzero(inventory.counted)
    lat, lon = (inventory.numbers(name)[rows] for name in ("latitude", "longitude"))
    located = has_location(lat, lon)
    inside, swapped = _locate(lat, lon, boundary)
    missing = ~located & ~swapped
    outside = located & ~inside & ~swapped
    # The trees of a plot share its centre, or have no position of their own.
    by_plot = inventory.has("plot")
    report.flag(replace(NO_LOCATION, level="note") if by_plot else NO_LOCATION, inventory, rows[missing], "No location")
    for screen, caught in ((SWAPPED, swapped), (OUTSIDE, outside)):
        report.flag(screen, inventory, rows[caught], "At ", lat[caught].round(6), ", ", lon[caught].round(6))
    if boundary is None and located.any():
        report.add(NO_BOUNDARY, inventory)
    if not by_plot:
        _check_spacing(report, inventory, rows, nearest_neighbour_m(lat, lon))
    places = {
        say("Located") if boundary is None else say("Inside the boundary"): inside,
        say("Outside the boundary"): outside,
        say("Latitude and longitude swapped"): swapped,
        say("No location"): missing,
    }
    report.breakdowns.append(
        Breakdown(
            name=f"{inventory.spec.name}-locations",
            title=say("{title}: where the counted rows are", title=inventory.spec.title),
            columns=[say("Place"), say("Rows")],
            rows=[[place, int(caught.sum())] for place, caught in places.items() if caught.any()],
        )
    )


def _locate(lat: np.ndarray, lon: np.ndarray, boundary: BaseGeometry | None) -> tuple[np.ndarray, np.ndarray]:
    """Which points are in the boundary, and which others only make sense swapped. The edge counts as inside."""
    located = has_location(lat, lon)
    impossible = (~located | (lat < SOUTHERN_LIMIT)) & has_location(lon, lat) & (lon >= SOUTHERN_LIMIT)
    if boundary is None:
        return located & ~impossible, impossible
    inside = _within(boundary, lon, lat, located)
    return inside, ~inside & (impossible | _within(boundary, lat, lon, located & ~inside))


def _within(boundary: BaseGeometry, x: np.ndarray, y: np.ndarray, among: np.ndarray) -> np.ndarray:
    west, south, east, north = boundary.bounds
    found = among & (x >= west) & (x <= east) & (y >= south) & (y <= north)
    shapely.prepare(boundary)
    found[found] = shapely.intersects_xy(boundary, x[found], y[found])
    return found


def _check_spacing(report: InventoryReport, inventory: Inventory, rows: np.ndarray, nearest_m: np.ndarray) -> None:
    same_spot = nearest_m < SAME_SPOT_M
    for screen, caught in ((SAME_SPOT, same_spot), (VERY_CLOSE, (nearest_m < VERY_CLOSE_M) & ~same_spot)):
        report.flag(screen, inventory, rows[caught], nearest_m[caught].round(2), " m from the nearest other")


def _check_ids(report: InventoryReport, inventory: Inventory, ids: Ids) -> None:
    if not ids.repeat_in(ids.now):
        return
    # Further stems and earlier visits share their tree's id by design.
    set_aside = ~inventory.counted & ~inventory.holds(SET_ASIDE, Reason.STEM, Reason.EARLIER_MEASUREMENT)
    for screen, rows, among in (
        (REPEATED_ID, inventory.counted, inventory.counted),
        (REPEAT_SET_ASIDE, set_aside, slice(None)),
    ):
        uses = ids.uses(ids.now[among])
        caught = np.flatnonzero(rows & (uses > 1)[ids.now])
        report.flag(screen, inventory, caught, "One of ", uses[ids.now[caught]], " rows with this id")


def area_check(declared_hectares: float | None, measured_hectares: float) -> Check | None:
    """Declaring more land than the boundary holds can overstate credits. Declaring less cannot."""
    if declared_hectares is None or abs(declared_hectares - measured_hectares) <= AREA_TOLERANCE * measured_hectares:
        return None
    message = say(
        "The declared area is {declared_hectares:,.3f} ha, but the boundary holds {measured_hectares:,.3f} ha.",
        declared_hectares=declared_hectares,
        measured_hectares=measured_hectares,
    )
    if declared_hectares < measured_hectares:
        return Check(level="note", code="area-understated", clause="", message=message)
    remedy = say("Correct the declared area or the boundary.")
    if abs(declared_hectares * HECTARES_PER_ACRE - measured_hectares) <= AREA_TOLERANCE * measured_hectares:
        remedy = joined([remedy, say("The two would agree if acres had been entered as hectares.")])
    return Check(level="finding", code="area-overstated", clause="", message=message, remedy=remedy)
