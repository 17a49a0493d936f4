"""The figures behind a period's charts."""

from collections.abc import Mapping

from quantification.messages import say
from quantification.pictures import Flow, Pictures, StockPoint
from quantification.protocols.cfc_preservation.avoided import Avoided
from quantification.protocols.cfc_preservation.period import Measurement, PreservationStep
from quantification.protocols.cfc_shared import release


def pictures_of(
    step: PreservationStep, measured: Measurement, avoided: Avoided, entitlement: float, later: Mapping[int, float]
) -> Pictures:
    stock = measured.accounting_tco2e
    left_standing = stock - avoided.biomass
    waterfall = [
        Flow(label=say("Carbon stock of the forest"), tco2e=measured.undeducted_tco2e),
        Flow(label=say("Deduction for uncertainty"), tco2e=stock - measured.undeducted_tco2e),
        Flow(label=say("Trees that development would have left"), tco2e=-left_standing),
        Flow(label=say("Soil carbon saved from paving"), tco2e=avoided.undisturbed_soil),
        Flow(label=say("Soil disturbed"), tco2e=avoided.soil - avoided.undisturbed_soil),
        Flow(label=say("Development that moves elsewhere"), tco2e=avoided.attributed - avoided.biomass - avoided.soil),
        *release.release_flows(avoided.attributed, entitlement, step.credits),
    ]
    return Pictures(
        waterfall=waterfall,
        stocks=[StockPoint(year=step.period.date.year, stock_tco2e=stock, baseline_tco2e=left_standing)],
        schedule=release.schedule(entitlement, step.credits, later),
    )
