from dataclasses import replace
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from quantification.errors import InputError, Problem
from quantification.estimates import MOST_ROWS, VISITORS_FILE, Estimate
from quantification.intake.options import NeedsAnswer
from quantification.messages import say, say_in
from registry.core.charts.columns import yearly_chart
from registry.core.charts.plot import Series
from registry.core.inputforms.form import InputsForm
from registry.core.throttle import address_of
from registry.estimator import services
from registry.estimator.forms import choices_of, held_file

SERIES = (Series("operator", say_in("estimate", "To you")), Series("pooled", say("To the pool")))


@login_not_required
def choose(request: HttpRequest) -> HttpResponse:
    return render(request, "estimator/choose.html", {"protocols": services.protocols()})


@login_not_required
@never_cache
def estimator(request: HttpRequest, protocol_id: str) -> HttpResponse:
    protocol, offer = services.protocol_called(protocol_id)
    post, table = request.POST if request.method == "POST" else None, services.table_of(offer)
    is_example = post is None and "example" in request.GET
    try:
        held, problems = held_file(request) if table else None, []
    except InputError as error:
        held, problems = None, error.problems
    tables = {table.name: VISITORS_FILE} if table and (held or problems) else {}
    inputs = InputsForm(offer.model, post, initial=offer.example if is_example else {}, tables=tables)
    shown, status = {}, 400 if problems or inputs.problems else 200
    if status == 200 and (post is not None or is_example):
        try:
            shown = _shown(services.estimate_for(address_of(request), protocol_id, inputs.data, held))
        except NeedsAnswer as doubt:
            shown = {"questions": [(question, choices_of(question)) for question in doubt.questions]}
        except InputError as error:
            status, problems = 400, error.problems
        except services.TooManyEstimates as refusal:
            status, problems = refusal.status, [Problem(refusal.message)]
    context = {
        "protocol": protocol,
        "inputs": inputs,
        "is_example": is_example,
        "table": table,
        "held": held,
        "limits": {"rows": MOST_ROWS, "megabytes": services.MOST_MEGABYTES},
        "problems": _beside_their_fields(problems, inputs),
    }
    return render(request, "estimator/estimate.html", context | shown, status=status)


def _beside_their_fields(problems: list[Problem], inputs: InputsForm) -> list[Problem]:
    """Returns those that belong to no field of the form."""
    names = {control.path for control in inputs.root.walk() if control.path}
    for control in inputs.root.walk():
        control.errors += [each.message for each in problems if control.path and each.field == control.path]
    return [replace(each, field=None, file=None) for each in problems if each.field not in names]


def _shown(estimate: Estimate) -> dict[str, Any]:
    by_year = {each.year: {"operator": each.operator, "pooled": each.pool} for each in estimate.years}
    return {"estimate": estimate, "chart": yearly_chart(SERIES, by_year)}
