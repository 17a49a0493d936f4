"""Net tree gain: which years' credits it holds, and how many new sites it allows (3.4.1)."""

from dataclasses import dataclass

from quantification import rounding
from quantification.messages import joined, say
from quantification.protocols.arb_urban.constants import ROLLING_YEARS
from quantification.protocols.arb_urban.period import YearFacts
from quantification.protocols.arb_urban.state import ArbStep
from quantification.trace import Trace


@dataclass(frozen=True)
class TreeGain:
    in_year: int
    rolling: float

    @property
    def negative(self) -> bool:
        return min(self.in_year, self.rolling) < 0

    @property
    def sites_allowed(self) -> int:
        return 0 if self.negative else rounding.floor(self.rolling)


def assess_tree_gain(step: ArbStep, years: list[YearFacts], new_sites: int) -> tuple[set[int], dict[int, int]]:
    """The years whose credits are held, and the yearly gains that the next period needs."""
    history = dict(step.state.tree_gains)
    gains = {}
    for facts in years:
        history = {year: gain for year, gain in history.items() if year > facts.year - ROLLING_YEARS}
        if facts.planted is not None and facts.removed is not None:
            history[facts.year] = step.trace.line(
                "tree_gain_in_year",
                say("Net tree gain in the year"),
                facts.planted - facts.removed,
                say("trees"),
                basis="yearly",
                formula="planted − removed",
                inputs={"planted": facts.planted, "removed": facts.removed},
                clause="3.4.1",
                scope=str(facts.year),
            )
            gains[facts.year] = TreeGain(history[facts.year], _rolling_average(step, facts.year, history))
    if not step.project.must_gain_trees:
        return set(), history
    if missing := [facts.year for facts in years if facts.year not in gains]:
        what = say("the trees planted and removed in {years}", years=joined(missing, ", "))
        step.trace.not_shown("tree-gain", "3.4.1", what, say("Give both counts for every year of the report."))
    else:
        _check_new_sites(step.trace, years, gains, new_sites)
    return {year for year, gain in gains.items() if gain.negative}, history


def _rolling_average(step: ArbStep, year: int, history: dict[int, int]) -> float:
    record = step.trace.figure if year == step.period.year else step.trace.line
    return record(
        "net_tree_gain" if year == step.period.year else "earlier_net_tree_gain",
        say("Net tree gain, rolling average to {year}", year=year),
        sum(history.values()) / len(history),
        say("trees a year"),
        basis="yearly",
        formula=say("mean net tree gain of the last five project years, or of as many as there are"),
        inputs={str(past): gain for past, gain in sorted(history.items())},
        clause="3.4.1",
    )


def _check_new_sites(trace: Trace, years: list[YearFacts], gains: dict[int, TreeGain], new_sites: int) -> None:
    stated = {facts.year: facts.new_sites or 0 for facts in years}
    allowed = {year: gain.sites_allowed for year, gain in gains.items()}
    in_all = trace.line(
        "new_sites_allowed",
        say("New project sites allowed in this period"),
        sum(allowed.values()),
        say("sites"),
        basis="period",
        formula=say("Σ years floor(rolling net tree gain), or 0 in a year whose own or rolling gain is negative"),
        inputs={str(year): sites for year, sites in allowed.items()},
        clause="3.4.1",
        ruling=say("New project sites in a year cannot pass the rolling gain."),
    )
    excess = [(str(year), sites, allowed[year]) for year, sites in stated.items() if sites > allowed[year]]
    if not excess and new_sites > in_all:
        excess = [(say("this period"), new_sites, in_all)]
    for when, sites, limit in excess:
        message = say(
            "The project took on {sites:,} new sites in {when}, and the net tree gain allows {limit:,}.",
            sites=sites,
            when=when,
            limit=limit,
        )
        trace.blocker("new-sites", "3.4.1", message, say("Take the excess sites out of the project and its inventory."))
    if not excess and len(years) > 1 and new_sites > sum(stated.values()):
        undated = new_sites - sum(stated.values())
        what = say("the year in which {count:,} of the new sites were planted", count=undated)
        trace.not_shown("new-sites", "3.4.1", what, say("Give the new project sites for each year of the report."))
