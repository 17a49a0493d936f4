"""An inventory against the last approved one, tree by tree, so that a gap in the data is not read as a loss, nor its
end as growth. The thresholds are our own choices, and change no figure."""

from enum import IntEnum

import numpy as np

from quantification.forestry.ids import Ids
from quantification.forestry.inventory_report import Inventory, InventoryReport, Screen
from quantification.forestry.spatial import in_chunks
from quantification.messages import say, say_in
from quantification.trace import Breakdown, Value

# Two honest measurements may differ by this much: a little over an inch, since many crews round to inches.
MEASURING_ERROR_CM = 3.0
# The tape also sits less exactly on a large trunk.
MEASURING_ERROR_SHARE = 0.05
FASTEST_GROWTH_CM_A_YEAR = 5.0
# The largest tree that is commonly planted, or that grows past a survey's least diameter.
LARGEST_NEW_TREE_CM = 15.0
# Less than this is the same figure in another unit.
SAME_DIAMETER_CM = 0.05

DAYS_A_YEAR = 365.25
CM2_PER_M2 = 10_000

GONE = Screen(
    "trees-gone",
    "finding",
    say("{trees} of the last inventory missing from this one, with no reason given."),
    say("List them as dead, stump or vacant if they are lost, or put their rows back."),
)
LOST = Screen("trees-lost", "note", say("{trees} of the last inventory now recorded as dead or removed."))
SET_ASIDE = Screen(
    "trees-set-aside",
    "finding",
    say(
        "{trees} counted last time and set aside now. This lowers the stock, but may be a gap in the data and no loss."
    ),
    say("Mend the rows, or record the trees as dead or removed."),
)
RETURNED = Screen(
    "trees-returned",
    "finding",
    say("{trees} set aside last time and counted now. This raises the stock, but is not growth."),
    say("Confirm that this carbon was neither credited before nor left out of the starting stock."),
)
NEW = Screen("trees-new", "note", say("{trees} new since the last inventory."))
NEW_AND_LARGE = Screen(
    "new-trees-large",
    "finding",
    say("{trees} new to the inventory, but too large to have been planted or grown since the last one."),
    say("Show where they came from. A tree that was overlooked or renumbered is not growth."),
)
SHRANK = Screen(
    "diameter-shrank",
    "finding",
    say("the diameter fell by more than measuring explains for {trees}."),
    say("Check the unit and the measurements, and whether the trees were replaced."),
)
GREW_TOO_FAST = Screen(
    "diameter-grew-too-fast",
    "finding",
    say("the diameter grew by more than {limit:g} cm a year for {trees}."),
    say("Check the unit, the measurements and their dates."),
    limit=FASTEST_GROWTH_CM_A_YEAR,
)
GROWTH_UNCHECKED = Screen("growth-unchecked", "note", say("growth was not checked for {trees}, for want of dates."))
GROWTH_SCREENS = (SHRANK, GREW_TOO_FAST, GROWTH_UNCHECKED)
UNMATCHED = Screen(
    "trees-unmatched",
    "finding",
    say(
        "{now} of this inventory and {before} of the last have no id of their own, so only their totals can be "
        "compared. Rows set aside went from {aside_before:,} to {aside_now:,}. A change in stock may be a change in "
        "what is listed."
    ),
    say("Give each tree an id that it keeps from one inventory to the next."),
)


class State(IntEnum):
    """What an inventory says of an id. Where rows disagree, the later state holds."""

    ABSENT = 0
    SET_ASIDE = 1
    EMPTY = 2
    STANDING = 3
    AMBIGUOUS = 4


def _indices(chosen: np.ndarray) -> np.ndarray:
    """In half the usual memory."""
    return np.flatnonzero(chosen).astype(np.int32)


class _Side:
    """One inventory by id: each id's state, and the row that says so."""

    def __init__(self, inventory: Inventory, numbers: np.ndarray, ids: Ids) -> None:
        self.inventory = inventory
        self.numbers = numbers
        self.dbh_cm = inventory.numbers("dbh_cm")
        self.measured_on = inventory.numbers("measured_on")
        empty = inventory.holds("status", "stump", "vacant", "removed") | (
            inventory.holds("status", "dead") & ~inventory.counted
        )
        self.standing = inventory.counted & ~empty
        self.state = np.zeros(ids.size, dtype=np.int8)
        self.row = np.zeros(ids.size, dtype=np.int32)
        for state, rows in (
            (State.SET_ASIDE, ~inventory.counted),
            (State.EMPTY, empty),
            (State.STANDING, self.standing),
        ):
            self.state[numbers[rows]] = state
            self.row[numbers[rows]] = _indices(rows)
        self.state[ids.uses(numbers[self.standing]) > 1] = State.AMBIGUOUS
        self.state[0] = State.AMBIGUOUS
        if len(numbers) and not numbers.any():
            # A file without ids cannot say that any tree is absent from it.
            self.state[:] = State.AMBIGUOUS

    def trees(self, other: "_Side", *states: State) -> np.ndarray:
        """The rows of standing trees with an id of their own, which is in one of these states on the other side."""
        wanted = (self.state == State.STANDING) & np.isin(other.state, states, kind="sort")
        return _indices(self.standing & wanted[self.numbers])

    def unmatched(self, other: "_Side") -> np.ndarray:
        ambiguous = (self.state == State.AMBIGUOUS) | (other.state == State.AMBIGUOUS)
        return _indices(self.standing & ambiguous[self.numbers])

    def rows_for(self, other: "_Side", rows: np.ndarray) -> np.ndarray:
        """This side's rows for the same ids as the other side's."""
        return self.row[other.numbers[rows]]

    def basal_area_m2(self, rows: np.ndarray) -> float:
        return round(float(np.nansum(self.dbh_cm[rows] ** 2)) * np.pi / 4 / CM2_PER_M2, 3)


def reconcile(report: InventoryReport, current: Inventory, last: Inventory, ids: Ids, years: float | None) -> None:
    now, before = _Side(current, ids.now, ids), _Side(last, ids.before, ids)
    kept = now.trees(before, State.STANDING)
    kept_before = before.rows_for(now, kept)
    remeasured = in_chunks(lambda part: _remeasured(now, kept[part], before, kept_before[part]), len(kept))
    new, returned = now.trees(before, State.ABSENT, State.EMPTY), now.trees(before, State.SET_ASIDE)
    lost, set_aside, gone = (before.trees(now, state) for state in (State.EMPTY, State.SET_ASIDE, State.ABSENT))
    unmatched_before, unmatched = before.unmatched(now), now.unmatched(before)

    report.flag(GONE, last, gone, "Row ", last.row_numbers(gone), " of the last inventory", gone=True)
    report.flag(LOST, current, now.rows_for(before, lost), "Dead or removed")
    rows = now.rows_for(before, set_aside)
    report.flag(SET_ASIDE, current, rows, "Now: ", current.reasons(rows))
    report.flag(RETURNED, current, returned, "Last time: ", last.reasons(before.rows_for(now, returned)))
    _check_new(report, now, new, years)
    _check_growth(report, now, kept[remeasured], before, kept_before[remeasured], years)
    if len(unmatched) or len(unmatched_before):
        aside_now, aside_before = ((~side.counted).sum() for side in (current, last))
        amounts = {"now": current.amount(len(unmatched)), "before": last.amount(len(unmatched_before))}
        report.add(UNMATCHED, current, aside_now=aside_now, aside_before=aside_before, **amounts)

    none = kept[:0]
    groups = {
        say_in("trees", "Unchanged"): (kept_before[~remeasured], kept[~remeasured]),
        say_in("trees", "Remeasured"): (kept_before[remeasured], kept[remeasured]),
        say_in("trees", "New"): (none, new),
        say("Back after being set aside"): (none, returned),
        say("Set aside now"): (set_aside, none),
        say("Dead or removed"): (lost, none),
        say("Gone from the file"): (gone, none),
        say("No id of their own"): (unmatched_before, unmatched),
        say_in("trees", "All"): (_indices(before.standing), _indices(now.standing)),
    }
    report.breakdowns.append(_changes(now, before, groups))


def _remeasured(now: _Side, rows: np.ndarray, before: _Side, rows_before: np.ndarray) -> np.ndarray:
    """Another diameter, or the same one on a later day."""
    dbh, dbh_before = now.dbh_cm[rows], before.dbh_cm[rows_before]
    differs = (np.abs(dbh - dbh_before) >= SAME_DIAMETER_CM) | (np.isnan(dbh) != np.isnan(dbh_before))
    return differs | (_years_apart(now, rows, before, rows_before) > 0)


def _years_apart(now: _Side, rows: np.ndarray, before: _Side, rows_before: np.ndarray) -> np.ndarray:
    days = now.measured_on[rows] - before.measured_on[rows_before]
    return days / DAYS_A_YEAR


def _check_new(report: InventoryReport, now: _Side, rows: np.ndarray, years: float | None) -> None:
    report.flag(NEW, now.inventory, rows, "New")
    largest_cm = LARGEST_NEW_TREE_CM + FASTEST_GROWTH_CM_A_YEAR * (1 if years is None else max(years, 0))
    large = rows[now.dbh_cm[rows] > largest_cm]
    report.flag(NEW_AND_LARGE, now.inventory, large, "New at ", now.dbh_cm[large].round(1), " cm")


def _check_growth(
    report: InventoryReport, now: _Side, rows: np.ndarray, before: _Side, rows_before: np.ndarray, years: float | None
) -> None:
    def elapsed(part: slice | np.ndarray) -> np.ndarray:
        # A tree's own dates are better than the periods', for it may not have been visited in each.
        apart = _years_apart(now, rows[part], before, rows_before[part])
        apart[~(apart >= 0)] = np.nan if years is None else max(years, 0)
        return apart

    def screened(part: slice) -> np.ndarray:
        return _screen_growth(now.dbh_cm[rows[part]], before.dbh_cm[rows_before[part]], elapsed(part))

    for screen, caught in zip(GROWTH_SCREENS, in_chunks(screened, len(rows)).T, strict=True):
        these = rows[caught]
        detail = ("From ", before.dbh_cm[rows_before[caught]].round(1), " to ", now.dbh_cm[these].round(1), " cm")
        span = (" in ", elapsed(caught).round(1), " yr") if screen is GREW_TOO_FAST else ()
        report.flag(screen, now.inventory, these, *detail, *span)


def _screen_growth(dbh: np.ndarray, dbh_before: np.ndarray, years: np.ndarray) -> np.ndarray:
    """A column for each of GROWTH_SCREENS."""
    error = np.maximum(MEASURING_ERROR_CM, MEASURING_ERROR_SHARE * dbh_before)
    growth = dbh - dbh_before
    too_fast = growth > error + FASTEST_GROWTH_CM_A_YEAR * years
    return np.column_stack((growth < -error, too_fast, (growth > error) & np.isnan(years)))


def _changes(now: _Side, before: _Side, groups: dict[str, tuple[np.ndarray, np.ndarray]]) -> Breakdown:
    """Basal area shows how much of the change in stock each group explains, with no equation."""
    has_diameters = now.inventory.has("dbh_cm")
    rows: list[list[Value]] = []
    for label, (rows_before, rows_now) in groups.items():
        if len(rows_before) or len(rows_now):
            areas = [before.basal_area_m2(rows_before), now.basal_area_m2(rows_now)] if has_diameters else []
            rows.append([label, len(rows_before), len(rows_now), *areas])
    columns = [say_in("noun", "Change"), say("Last inventory"), say("This inventory")]
    return Breakdown(
        name=f"{now.inventory.spec.name}-changes",
        title=say("{title}: changes since the last approved inventory", title=now.inventory.spec.title),
        columns=columns + [say("Last basal area (m²)"), say("Basal area now (m²)")] * has_diameters,
        rows=rows,
    )
