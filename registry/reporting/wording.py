"""Columns, units and options in the words that people read."""

from quantification.intake.spec import Column

UNITS = {"in": "inches", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "m": "metres"}
_CLEAN_UNITS = {"diameter": " (cm)", "height": " (m)"}


def clean_label(column: Column) -> str:
    """With the unit that the clean table holds it in."""
    return column.label + _CLEAN_UNITS.get(column.kind, "")
