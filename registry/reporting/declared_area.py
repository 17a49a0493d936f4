"""Compares the area that credits are computed on with the project's boundaries."""

from typing import Any

from quantification.forestry.inventory_checks import area_check
from quantification.messages import joined, say
from quantification.trace import Check
from registry.reporting.models import Period, Run


def check_declared_area(period: Period, run: Run, **_: Any) -> list[Check]:
    declared = period.project.protocol.declared_hectares(*run.step_arguments)
    if declared is None:
        return []
    areas = list(period.project.areas.values_list("measured_hectares", "declared_hectares"))
    check = area_check(declared, sum(stated if measured is None else measured for measured, stated in areas))
    if check is None:
        return []
    sentences = [say("Credits are computed on the area in the project's facts."), check.message]
    if any(measured is None for measured, _ in areas):
        sentences.append(say("An activity area with no boundary counts as its stated hectares."))
    return [check.model_copy(update={"message": joined(sentences)})]
