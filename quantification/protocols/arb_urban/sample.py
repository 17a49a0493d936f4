"""The stock from a stratified sample, and the deduction for its error (6.1.2, Table 6.1)."""

import numpy as np
import pandas as pd

from quantification import rounding
from quantification.errors import InputError
from quantification.forestry.sampling import Estimate, sample_mean
from quantification.messages import say
from quantification.protocols.arb_urban.constants import AGE_CLASS_YEARS, DEDUCTION_PCT, FULL_DEDUCTION_PCT
from quantification.protocols.arb_urban.inventory import EQUATION_RULING, Measurement, weigh_table
from quantification.protocols.arb_urban.state import ArbStep
from quantification.protocols.arb_urban.tables import SAMPLE
from quantification.trace import Trace
from quantification.units import KG_PER_TONNE


def measure_sample(step: ArbStep) -> Measurement:
    period, trace = step.period, step.trace
    if period.sample is None:
        raise InputError(say("A sample needs the table of sampled sites."), field="sample")
    inventory = weigh_table(step, period.sample, SAMPLE)
    is_standing, is_dead = inventory.is_standing, inventory.is_dead
    total, standing, dead, lines = Estimate(0, 0), 0.0, 0.0, []
    for name, drawn in _rows_by_stratum(inventory.rows, period.strata, period.sample.file).items():
        sites = period.strata[name]
        stock = _stratum_stock(trace, name, sites, inventory.carbon.kg[drawn])
        _check_stratum(trace, name, inventory.rows.iloc[drawn[is_standing[drawn]]])
        total += stock
        standing += sites * is_standing[drawn].mean()
        dead += sites * is_dead[drawn].mean()
        lines.append((name, sites, len(drawn), (~is_standing[drawn]).sum(), stock.value, stock.standard_error))
    columns = (
        say("Stratum"),
        say("Sites"),
        say("Sites sampled"),
        say("Sampled and empty"),
        say("Carbon stock (t C)"),
        say("Standard error (t C)"),
    )
    trace.breakdown("strata", say("Carbon stock by stratum"), columns, lines)
    trace.figure(
        "carbon_stock_tc",
        say("Carbon stock in {year}", year=period.year),
        total.value,
        "t C",
        basis="stock",
        formula="Σ stratum_stock_tc",
        inputs={name: stock_tc for name, *_, stock_tc, _ in lines},
        clause="6.1.1",
        ruling=EQUATION_RULING,
    )
    return Measurement(
        inventory,
        total.value,
        sites=sum(period.strata.values()),
        standing=int(rounding.half_up(standing)),
        dead=int(rounding.half_up(dead)),
        deduction_pct=_deduction_pct(trace, total),
    )


def _rows_by_stratum(rows: pd.DataFrame, strata: dict[str, int], file: str) -> dict[str, np.ndarray]:
    found = {str(name): np.asarray(at) for name, at in rows.groupby("stratum", observed=True).indices.items()}
    if unknown := sorted(found.keys() - strata.keys()):
        names = ", ".join(f'"{name}"' for name in unknown[:10])
        message = say("Give the number of sites in each stratum of {file}. Missing: {names}.", file=file, names=names)
        raise InputError(message, field="strata")
    if not strata:
        raise InputError(say("A sample needs at least one stratum."), field="strata")
    for name, sites in strata.items():
        drawn = len(found.get(name, ()))
        if drawn < 2:
            message = say(
                "A standard error needs at least 2 sampled sites, and {file} has {drawn} in this stratum.",
                file=file,
                drawn=drawn,
            )
            raise InputError(message, field=f"strata.{name}")
        if drawn > sites:
            message = say(
                "{file} has {drawn:,} sampled sites in this stratum, more than its {sites:,} sites.",
                file=file,
                drawn=drawn,
                sites=sites,
            )
            raise InputError(message, field=f"strata.{name}")
    return dict(sorted(found.items()))


def _stratum_stock(trace: Trace, name: str, sites: int, kg: np.ndarray) -> Estimate:
    mean = sample_mean(kg)
    stock = mean.times(sites / KG_PER_TONNE)
    trace.line(
        "stratum_stock_tc",
        say("Carbon stock of the stratum"),
        stock.value,
        "t C",
        basis="stock",
        formula="sites × mean_kg / 1000",
        inputs={"sites": sites, "sampled": len(kg), "mean_kg": mean.value},
        clause="6.1.2",
        ruling=say("An empty site counts as 0."),
        scope=name,
    )
    trace.line(
        "stratum_standard_error_tc",
        say("Standard error of the stratum's stock"),
        stock.standard_error,
        "t C",
        basis="stock",
        formula="sites × standard_error_kg / 1000",
        inputs={"sites": sites, "standard_error_kg": mean.standard_error},
        clause="6.1.2",
        ruling=say("The sample standard deviation is used, with no finite-population correction."),
        scope=name,
    )
    return stock


def _check_stratum(trace: Trace, name: str, trees: pd.DataFrame) -> None:
    remedy = say("Confirm that the stratum holds like species of one age class, replacements apart, or split it.")
    if (species := trees["species"].nunique()) > 1:
        trace.finding(
            "strata", "6.1.2", say('The stratum "{name}" holds {species} species.', name=name, species=species), remedy
        )
    years = pd.to_datetime(trees["planted_on"]).dt.year
    if years.max() - years.min() >= AGE_CLASS_YEARS:
        first, last = int(years.min()), int(years.max())
        message = say(
            'The stratum "{name}" was planted from {first} to {last}: over five years.',
            name=name,
            first=first,
            last=last,
        )
        trace.finding("strata", "6.1.2", message, remedy)


def _deduction_pct(trace: Trace, total: Estimate) -> float:
    error_pct = trace.figure(
        "sampling_error_pct",
        say("Sampling error of the stock, at 90% confidence"),
        total.error_pct,
        "%",
        formula="100 × 1.645 × standard_error_tc / carbon_stock_tc; standard_error_tc = √Σ stratum_standard_error_tc²",
        inputs={"standard_error_tc": total.standard_error, "carbon_stock_tc": total.value},
        clause="6.1.2",
        ruling=say("The error is that of the stratified total."),
    )
    rounded = rounding.half_up(error_pct, 1)
    deduction = next((pct for limit, pct in DEDUCTION_PCT.items() if rounded <= limit), FULL_DEDUCTION_PCT)
    if deduction == FULL_DEDUCTION_PCT:
        message = say(
            "The sampling error is {rounded}%. An estimate with an error above 20% is not accepted.", rounded=rounded
        )
        trace.blocker("sampling-error", "A.3.8", message, say("Measure more sites, or all of them."))
    return trace.figure(
        "deduction_pct",
        say("Deduction for sampling error"),
        deduction,
        "%",
        formula=say("0 up to an error of 5%, 10 up to 10%, 20 up to 15%, 30 up to 20%, else 100"),
        inputs={"rounded_error_pct": rounded},
        clause=say("Table 6.1"),
        ruling=say("The error is rounded to one decimal first."),
    )
