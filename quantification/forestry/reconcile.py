"""An inventory against the last approved one, tree by tree, so that a gap in the data is not read as a loss, nor its
end as growth. The thresholds are our own choices, and change no figure."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from quantification.forestry.ids import Ids
from quantification.forestry.inventory_report import Inventory, InventoryReport, Screen
from quantification.forestry.spatial import in_chunks
from quantification.messages import Message, say, say_in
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


_STATE_BITS = 3
_STATE_MASK = 2**_STATE_BITS - 1
_NOT_STANDING = -1


class _Total(NamedTuple):
    trees: int
    basal_area_m2: float


def _indices(chosen: np.ndarray) -> np.ndarray:
    """In half the usual memory."""
    return np.flatnonzero(chosen).astype(np.int32)


class _Side:
    """One inventory by id: each id's state, and the row that says so.

    Ids come in any order, so each pass over them misses the processor's cache. There are as few as can be."""

    def __init__(self, inventory: Inventory, numbers: np.ndarray, ids: Ids) -> None:
        self.inventory = inventory
        self.numbers = numbers
        self.dbh_cm = inventory.numbers("dbh_cm")
        empty = inventory.holds("status", "stump", "vacant", "removed") | (
            inventory.holds("status", "dead") & ~inventory.counted
        )
        self.standing = inventory.counted & ~empty
        both = np.zeros(ids.size, dtype=np.int32)
        for state, rows in (
            (State.SET_ASIDE, ~inventory.counted),
            (State.EMPTY, empty),
            (State.STANDING, self.standing),
        ):
            both[numbers[rows]] = _indices(rows) << _STATE_BITS | state.value
        self.state = both.astype(np.int8) & _STATE_MASK
        self.row = np.right_shift(both, _STATE_BITS, out=both)
        self.state[0] = State.AMBIGUOUS
        standing_ids = numbers[self.standing]
        if np.count_nonzero(self.state == State.STANDING.value) < np.count_nonzero(standing_ids):
            self.state[ids.uses(standing_ids) > 1] = State.AMBIGUOUS
        if len(numbers) and not numbers.any():
            # A file without ids cannot say that any tree is absent from it.
            self.state[:] = State.AMBIGUOUS

    def trees_by_state_in(self, other: "_Side") -> dict[State, np.ndarray]:
        """The rows of standing trees. One with no id of its own, on either side, is ambiguous."""
        ambiguous = State.AMBIGUOUS.value
        states = np.where(self.state == ambiguous, self.state, other.state)[self.numbers]
        states[~self.standing] = _NOT_STANDING
        return {state: _indices(states == state.value) for state in State}

    def rows_for(self, other: "_Side", rows: np.ndarray) -> np.ndarray:
        """This side's rows for the same ids as the other side's."""
        return self.row[other.numbers[rows]]


@dataclass(frozen=True)
class _Kept:
    """The trees that stand in both inventories."""

    rows: np.ndarray
    dbh_cm: np.ndarray
    dbh_before_cm: np.ndarray
    # Between the two measurements: NaN unless both have a date.
    years: np.ndarray

    @staticmethod
    def of(now: _Side, rows: np.ndarray, before: _Side) -> "_Kept":
        rows_before = before.rows_for(now, rows)
        years = np.broadcast_to(np.nan, len(rows))
        if now.inventory.has_values("measured_on") and before.inventory.has_values("measured_on"):
            years = now.inventory.numbers("measured_on")[rows]
            years -= before.inventory.numbers("measured_on")[rows_before]
            years /= DAYS_A_YEAR
        return _Kept(rows, now.dbh_cm[rows], before.dbh_cm[rows_before], years)

    def remeasured(self, part: slice) -> np.ndarray:
        """Another diameter, or the same one on a later day."""
        dbh, dbh_before = self.dbh_cm[part], self.dbh_before_cm[part]
        differs = (np.abs(dbh - dbh_before) >= SAME_DIAMETER_CM) | (np.isnan(dbh) != np.isnan(dbh_before))
        return differs | (self.years[part] > 0)


def reconcile(report: InventoryReport, current: Inventory, last: Inventory, ids: Ids, years: float | None) -> None:
    now, before = _Side(current, ids.now, ids), _Side(last, ids.before, ids)
    was, became = now.trees_by_state_in(before), before.trees_by_state_in(now)
    del became[State.STANDING]
    kept = _Kept.of(now, was[State.STANDING], before)
    remeasured = in_chunks(kept.remeasured, len(kept.rows))
    new, returned = np.sort(np.concatenate((was[State.ABSENT], was[State.EMPTY]))), was[State.SET_ASIDE]
    lost, set_aside, gone = became[State.EMPTY], became[State.SET_ASIDE], became[State.ABSENT]
    unmatched_before, unmatched = became[State.AMBIGUOUS], was[State.AMBIGUOUS]

    report.flag(GONE, last, gone, "Row ", last.row_numbers(gone), " of the last inventory", gone=True)
    report.flag(LOST, current, now.rows_for(before, lost), "Dead or removed")
    rows = now.rows_for(before, set_aside)
    report.flag(SET_ASIDE, current, rows, "Now: ", current.reasons(rows))
    report.flag(RETURNED, current, returned, "Last time: ", last.reasons(before.rows_for(now, returned)))
    _check_new(report, now, new, years)

    group = partial(_totals, before.dbh_cm, now.dbh_cm)
    none, unchanged = new[:0], ~remeasured
    groups = {
        say_in("trees", "Unchanged"): _totals(kept.dbh_before_cm, kept.dbh_cm, unchanged, unchanged),
        say_in("trees", "Remeasured"): _totals(kept.dbh_before_cm, kept.dbh_cm, remeasured, remeasured),
        say_in("trees", "New"): group(none, new),
        say("Back after being set aside"): group(none, returned),
        say("Set aside now"): group(set_aside, none),
        say("Dead or removed"): group(lost, none),
        say("Gone from the file"): group(gone, none),
        say("No id of their own"): group(unmatched_before, unmatched),
        say_in("trees", "All"): group(before.standing, now.standing),
    }
    report.breakdowns.append(_changes(current, groups))
    # Listing what grew may take the most memory of all, and needs neither side.
    del now, before, group
    _check_growth(report, current, kept, years)
    if len(unmatched) or len(unmatched_before):
        aside_now, aside_before = ((~side.counted).sum() for side in (current, last))
        amounts = {"now": current.amount(len(unmatched)), "before": last.amount(len(unmatched_before))}
        report.add(UNMATCHED, current, aside_now=aside_now, aside_before=aside_before, **amounts)


def _check_new(report: InventoryReport, now: _Side, rows: np.ndarray, years: float | None) -> None:
    report.flag(NEW, now.inventory, rows, "New")
    largest_cm = LARGEST_NEW_TREE_CM + FASTEST_GROWTH_CM_A_YEAR * (1 if years is None else max(years, 0))
    large = rows[now.dbh_cm[rows] > largest_cm]
    report.flag(NEW_AND_LARGE, now.inventory, large, "New at ", now.dbh_cm[large].round(1), " cm")


def _check_growth(report: InventoryReport, inventory: Inventory, kept: _Kept, years: float | None) -> None:
    def elapsed(part: slice | np.ndarray) -> np.ndarray:
        # A tree's own dates are better than the periods', for it may not have been visited in each.
        apart = kept.years[part]
        return np.where(apart >= 0, apart, np.nan if years is None else max(years, 0))

    def screened(part: slice) -> np.ndarray:
        return _screen_growth(kept.dbh_cm[part], kept.dbh_before_cm[part], elapsed(part))

    for screen, column in zip(GROWTH_SCREENS, in_chunks(screened, len(kept.rows)).T, strict=True):
        caught = np.flatnonzero(column)
        detail = ("From ", kept.dbh_before_cm[caught].round(1), " to ", kept.dbh_cm[caught].round(1), " cm")
        span = (" in ", elapsed(caught).round(1), " yr") if screen is GREW_TOO_FAST else ()
        report.flag(screen, inventory, kept.rows[caught], *detail, *span)


def _screen_growth(dbh: np.ndarray, dbh_before: np.ndarray, years: np.ndarray) -> np.ndarray:
    """A column for each of GROWTH_SCREENS."""
    error = np.maximum(MEASURING_ERROR_CM, MEASURING_ERROR_SHARE * dbh_before)
    growth = dbh - dbh_before
    too_fast = growth > error + FASTEST_GROWTH_CM_A_YEAR * years
    return np.column_stack((growth < -error, too_fast, (growth > error) & np.isnan(years)))


def _totals(
    dbh_before_cm: np.ndarray, dbh_cm: np.ndarray, rows_before: np.ndarray, rows: np.ndarray
) -> tuple[_Total, _Total]:
    return _total(dbh_before_cm, rows_before), _total(dbh_cm, rows)


def _total(dbh_cm: np.ndarray, rows: np.ndarray) -> _Total:
    """`rows` are indices or a mask."""
    squares = dbh_cm[rows]
    np.square(squares, out=squares)
    squares[np.isnan(squares)] = 0
    return _Total(len(squares), round(float(squares.sum()) * np.pi / 4 / CM2_PER_M2, 3))


def _changes(inventory: Inventory, groups: Mapping[Message, tuple[_Total, _Total]]) -> Breakdown:
    """Basal area shows how much of the change in stock each group explains, with no equation."""
    has_diameters = inventory.has("dbh_cm")
    rows: list[list[Value]] = []
    for label, (before, now) in groups.items():
        if before.trees or now.trees:
            areas = [before.basal_area_m2, now.basal_area_m2] if has_diameters else []
            rows.append([label, before.trees, now.trees, *areas])
    columns = [say_in("noun", "Change"), say("Last inventory"), say("This inventory")]
    return Breakdown(
        name=f"{inventory.spec.name}-changes",
        title=say("{title}: changes since the last approved inventory", title=inventory.spec.title),
        columns=columns + [say("Last basal area (m²)"), say("Basal area now (m²)")] * has_diameters,
        rows=rows,
    )
