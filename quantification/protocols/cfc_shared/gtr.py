"""The afforestation tables of US Forest Service GTR NE-343, Appendix B. None is shipped: staff load them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from quantification.errors import InputError
from quantification.intake.spec import Column
from quantification.messages import say, say_in
from quantification.protocols.base import Step
from quantification.reference.table import ReferenceSpec

LIVE_TREE = "live_tree_tc_per_acre"
TOTAL_NONSOIL = "total_nonsoil_tc_per_acre"
TONNES_OF_CARBON = say("Metric tonnes of carbon an acre: not CO2, and not per hectare.")


def _carbon_column(name: str, label: str, header: str) -> Column:
    return Column(name, label, "number", (header,), required=True, minimum=0, maximum=1000, help=TONNES_OF_CARBON)


GTR_TABLES = ReferenceSpec(
    "gtr-ne-343",
    say("GTR NE-343 afforestation tables"),
    say("Carbon per acre by forest type and stand age, from Appendix B of the report. Empty until staff load it."),
    key=("table", "age"),
    columns=(
        Column(
            "table",
            say("Table"),
            "text",
            required=True,
            fill_down=True,
            help=say("Its number in Appendix B, such as B2."),
        ),
        Column("forest_type", say("Region and forest type"), "text", fill_down=True),
        Column("age", say("Stand age (years)"), "integer", ("age",), required=True, minimum=0, maximum=1000),
        _carbon_column(LIVE_TREE, say("Live tree (t C per acre)"), "live tree"),
        _carbon_column(TOTAL_NONSOIL, say("Total nonsoil (t C per acre)"), "total nonsoil"),
    ),
)


def neighbours(by_age: Mapping[int, float], age: float) -> dict[int, float]:
    """The one or two rows that a value at `age` rests on: past the table, its last. Empty if the table starts later."""
    if not (younger := [known for known in by_age if known <= age]):
        return {}
    older = [known for known in by_age if known >= age]
    return {known: by_age[known] for known in (max(younger), min(older, default=max(younger)))}


def interpolate(rows: Mapping[int, float], age: float) -> float:
    return float(np.interp(age, list(rows), list(rows.values())))


def as_inputs(rows: Mapping[int, float]) -> dict[str, float]:
    return {f"tc_per_acre_at_age_{age}": carbon for age, carbon in rows.items()}


def loaded_rows(step: Step[Any, Any, Any], name: str, pool: str, age: float, *, field: str | None) -> dict[int, float]:
    """Age → t C an acre, for the rows of a loaded table on either side of `age`."""
    table = step.reference(GTR_TABLES)
    rows = {row["age"]: row for row in table.rows if _plain(row["table"]) == _plain(name)}
    if not rows:
        loaded = ", ".join(sorted({row["table"] for row in table.rows})) or say_in("tables", "none")
        raise InputError(
            say(
                'Table "{name}" of GTR NE-343 is not loaded (loaded: {loaded}). Ask registry staff to load '
                "it, or give its printed value.",
                name=name,
                loaded=loaded,
            ),
            field=field,
        )
    if not (used := neighbours({known: row[pool] for known, row in rows.items()}, age)):
        raise InputError(
            say(
                'The loaded table "{name}" starts at age {first}, and age {age:g} is needed.',
                name=name,
                first=min(rows),
                age=age,
            ),
            field=field,
        )
    for known in used:
        step.rely_on(table, rows[known])
    return used


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold().removeprefix("table")))
