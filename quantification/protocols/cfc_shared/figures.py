"""The headline stocks of both protocols."""

from collections.abc import Mapping

from quantification.trace import Trace


def stock_figure(
    trace: Trace,
    name: str,
    label: str,
    tco2e: float,
    formula: str,
    inputs: Mapping[str, object],
    clause: str,
    ruling: str = "",
) -> float:
    return trace.figure(
        name, label, tco2e, "t CO2e", basis="stock", formula=formula, inputs=inputs, clause=clause, ruling=ruling
    )
