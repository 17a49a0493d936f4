"""Charts of the species and diameters in a run's tables."""

from dataclasses import dataclass

from quantification.messages import say
from registry.core.charts.bars import Bar, bar_chart
from registry.reporting.models import Run
from registry.reporting.selectors import slots_of_run


@dataclass(frozen=True)
class Distribution:
    table: str
    species: list[Bar]
    sizes: list[Bar]


def distributions_of(run: Run) -> list[Distribution]:
    found = []
    for filled in slots_of_run(run):
        assert filled.ready
        summary = filled.ready.summary
        others = [(say("Other or not named"), trees)] if (trees := summary["other_species"]) else []
        sizes = [(f"{lower}–{upper}", trees) for lower, upper, trees in summary["sizes"]]
        if summary["species"] or sizes:
            species = bar_chart([*summary["species"], *others]) if summary["species"] else []
            found.append(Distribution(filled.slot.label, species, bar_chart(sizes)))
    return found
