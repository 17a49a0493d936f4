"""Runs one period of any protocol: (project facts, carried state, inputs, tables) → (figures, checks, trace, state)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from quantification.credits import CreditHistory, Vintage, split_by_vintage, trace_credits_to_retire, trace_new_credits
from quantification.errors import InputError
from quantification.messages import Prose, say, say_count, say_in
from quantification.pictures import Pictures, down_to_credits
from quantification.protocols.base import AnyProtocol, Sources, Step
from quantification.protocols.inputs import InputModel, PeriodInputs
from quantification.protocols.shapes import Entries, fixed_scopes, refuse_unasked, shapes_of, table_refs
from quantification.records import Record
from quantification.trace import Breakdown, Check, ProvisionalFigure, StatedFigure, Trace, TraceLine


class Carried(Record):
    """What one period hands to the next. The empty value is a project's start."""

    credits: CreditHistory = CreditHistory()
    protocol: dict[str, Any] = {}
    terminated: bool = False


class Outcome(Record):
    label: Prose
    figures: dict[str, int | float]
    checks: list[Check]
    trace: list[TraceLine]
    vintages: list[Vintage]
    breakdowns: list[Breakdown]
    pictures: Pictures = Pictures()
    stated: list[StatedFigure]
    provisional: list[ProvisionalFigure]
    # Reference table → SHA-256 of the version used.
    references: dict[str, str]
    converts_credits: bool
    # Credits issued before this period, from which the pool's share of any lower count follows.
    issued_before: int
    state: Carried


def screen(protocol: AnyProtocol, project: InputModel) -> list[Check]:
    trace = Trace()
    protocol.screen(project, trace)
    return trace.checks


def protocol_state(protocol: AnyProtocol, carried: Carried) -> Any:
    return protocol.state_model.model_validate(carried.protocol)


def entries_of(protocol: AnyProtocol, project: InputModel, state: Any, inputs: Mapping[str, Any]) -> Entries:
    model: Any = protocol.period_model
    names = [shape.name for shape in shapes_of(model) if shape.kind == "entries"]
    return {name: protocol.entries(project, state, inputs, name) for name in names}


def run_period(
    protocol: AnyProtocol,
    project: InputModel,
    period: PeriodInputs,
    carried: Carried,
    sources: Sources,
    trace: Trace | None = None,
) -> Outcome:
    """Give an empty `trace` to read its per-tree results afterwards."""
    if carried.terminated:
        raise InputError(say("The project was terminated in an earlier period, so no later one can be reported."))
    history = _after_ledger_events(carried.credits, period)
    state = protocol_state(protocol, carried)
    refuse_unasked(period, fixed_scopes(project, state), entries_of(protocol, project, state, period.model_dump()))
    trace = trace or Trace(keeps_trees=False)
    protocol.screen(project, trace)
    step = Step(project, period, state, history, sources, trace)
    try:
        claim = protocol.quantify(step)
    except InputError as error:
        raise _with_table_fields(error, period) from None
    to_retire = trace_credits_to_retire(
        trace,
        history,
        stored_tco2e=claim.stored_tco2e,
        reversed_credits=claim.reversed_credits,
        clause=protocol.reversal.clause,
    )
    gross, pool = trace_new_credits(
        trace,
        claim.entitlement_tco2e,
        history,
        rate=protocol.pool_rate,
        clause=claim.clause,
        pool_clause=protocol.pool_clause,
    )
    _report_consequences(protocol, trace, to_retire)
    waterfall = down_to_credits(claim.pictures.waterfall, claim.entitlement_tco2e - history.claimed, gross, pool)
    return Outcome(
        label=protocol.name_period(project, period).label,
        figures=trace.figures,
        checks=trace.checks,
        trace=trace.lines,
        vintages=split_by_vintage(gross, pool, claim.vintages),
        breakdowns=trace.breakdowns,
        pictures=claim.pictures.model_copy(update={"waterfall": waterfall}),
        stated=trace.stated_figures,
        provisional=trace.provisional,
        references=step.references_used,
        converts_credits=claim.converts_credits,
        issued_before=history.issued,
        state=Carried(
            credits=history.plus(claimed=gross, compensated=to_retire),
            protocol=claim.state.model_dump(mode="json"),
            terminated=claim.terminates_project,
        ),
    )


def _with_table_fields(error: InputError, period: PeriodInputs) -> InputError:
    """A problem in a file also names the input that the file was given for."""
    fields: dict[str | None, str] = {ref.file: path for path, ref in table_refs(period)}
    return InputError.of(
        replace(problem, field=problem.field or fields.get(problem.file)) for problem in error.problems
    )


def _after_ledger_events(history: CreditHistory, period: PeriodInputs) -> CreditHistory:
    if (count := period.credits_reinstated) > history.compensated:
        message = say(
            "{count:,} credits cannot be reinstated: only {lost:,} were counted as lost.",
            count=count,
            lost=history.compensated,
        )
        raise InputError(message, field="credits_reinstated")
    history = history.plus(compensated=-period.credits_reinstated)
    events = {
        "disallowed": say("disallowed"),
        "cancelled": say_in("credits", "cancelled"),
        "compensated": say("compensated"),
    }
    for event, word in events.items():
        count = getattr(period, f"credits_{event}")
        if count > history.standing:
            message = say(
                "{count:,} credits cannot have been {event}: only {standing:,} stood before this period.",
                count=count,
                event=word,
                standing=history.standing,
            )
            raise InputError(message, field=f"credits_{event}")
        history = history.plus(**{event: count})
    return history


def _report_consequences(protocol: AnyProtocol, trace: Trace, to_retire: int) -> None:
    if to_retire:
        trace.finding(
            "reversal",
            protocol.reversal.clause,
            say_count(
                "Carbon that was already credited has been lost: {count:,} credit must be retired.",
                "Carbon that was already credited has been lost: {count:,} credits must be retired.",
                to_retire,
            ),
            say("Confirm the loss and its cause."),
        )
    for figure in trace.provisional:
        trace.note(
            "provisional-figure",
            "",
            say(
                'The row "{row}" of the table {table} is provisional. '
                "No credits are issued on it until registry staff adopt it.",
                row=figure.key,
                table=figure.table,
            ),
        )
