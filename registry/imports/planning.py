"""Holds the sheets against each other and against the protocols, and says what an import would make."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone

from quantification import engine
from quantification.credits import CreditHistory
from quantification.errors import InputError, Problem
from quantification.intake.wording import folded
from quantification.messages import joined, say, say_count
from quantification.protocols import all_protocols, get_protocol
from quantification.protocols.base import AnyProtocol
from quantification.protocols.inputs import parse
from quantification.protocols.resuming import Past
from registry.imports.keys import Keyed
from registry.imports.reading import Row, Tables
from registry.imports.sheets import FACTS, STATE
from registry.ledger.wording import counted_credits
from registry.projects.models import Project

EARLIEST_VINTAGE = 1990
LONGEST = {"project": 100, "name": 200, "description": 4000, "email": 254, "purpose": 4000}


def quantity(credit: Row) -> int:
    return credit["last"] - credit["first"] + 1


@dataclass
class PlannedProject:
    row: Row
    protocol: AnyProtocol
    credits: list[Row]
    facts: dict[str, Any] = field(default_factory=dict)
    carried: engine.Carried = field(default_factory=engine.Carried)
    is_forward_looking: bool = False
    # Its facts and state could be read, so it can be tried.
    is_settled: bool = False

    @property
    def status(self) -> str:
        return self.row["status"] or Project.Status.ACCEPTED

    def count(self, status: str | None = None) -> int:
        return sum(quantity(row) for row in self.credits if row.is_sound and status in (None, row["status"]))


class Plan:
    """Every problem goes to `tables`. A check is left out where an earlier problem would only echo in it."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.organisations = self._by("organisations", "name")
        self.projects: list[PlannedProject] = []
        listed = self._by("projects", "project")
        facts, state, credits = (self._grouped(sheet, listed) for sheet in ("facts", "state", "credits"))
        for row in tables.rows["credits"]:
            self._check_range(row)
        self._check_overlaps()
        for key, row in listed.items():
            if protocol := self._protocol_of(row):
                self.projects.append(project := PlannedProject(row, protocol, credits[key]))
                self._settle(project, facts[key], state[key])
        self._check_lengths()
        self._check_pools()
        if not (listed or self.organisations or tables.problems):
            tables.problems.append(
                Problem(say("There is nothing to import: no sheet has an organisation or a project."))
            )

    def _by(self, sheet: str, column: str) -> dict[str, Row]:
        found: dict[str, Row] = {}
        for row in self.tables.rows[sheet]:
            if row[column] and (first := found.setdefault(folded(row[column]), row)) is not row:
                self.tables.object(row, column, say("Row {number} has this too.", number=first.number))
        return found

    def _grouped(self, sheet: str, projects: dict[str, Row]) -> dict[str, list[Row]]:
        groups = defaultdict(list)
        for row in self.tables.rows[sheet]:
            groups[folded(row["project"])].append(row)
            if row["project"] and folded(row["project"]) not in projects:
                self.tables.object(
                    row, "project", say('The Projects sheet has no project "{project}".', project=row["project"])
                )
        return groups

    def _organisation(self, row: Row, column: str) -> Row | None:
        found = self.organisations.get(folded(row[column]))
        if row[column] and found is None:
            self.tables.object(row, column, say('The Organisations sheet does not list "{name}".', name=row[column]))
        return found

    def _check_lengths(self) -> None:
        for row in (row for sheet in ("organisations", "projects", "credits") for row in self.tables.rows[sheet]):
            for column, longest in LONGEST.items():
                if len(row[column] or "") > longest:
                    self.tables.object(
                        row, column, say("This may have {longest:,} characters at most.", longest=longest)
                    )

    def _check_range(self, row: Row) -> None:
        self._organisation(row, "holder")
        if not row.is_sound:
            return
        today, status, is_ordered = timezone.localdate(), row["status"], 0 <= row["first"] <= row["last"]
        retired_by_holder = status == "retired" and row["holder"]
        faults = [
            ("last", not is_ordered, say("The numbers must rise from first to last, from 0 or above.")),
            (
                "quantity",
                is_ordered and row["quantity"] not in (None, quantity(row)),
                say("The numbers make {credits}.", credits=counted_credits(quantity(row))),
            ),
            (
                "vintage",
                not EARLIEST_VINTAGE <= row["vintage"] <= today.year,
                say(
                    "This must be a year from {earliest_vintage} to {year}.",
                    earliest_vintage=EARLIEST_VINTAGE,
                    year=today.year,
                ),
            ),
            ("holder", status == "held" and not row["holder"], say("Held credits need a holder.")),
            ("holder", status == "pooled" and row["holder"], say("Pooled credits have no holder.")),
            (
                "status",
                status != "retired" and (row["retired_on"] or row["beneficiary"]),
                say("The row has a retirement's date or beneficiary, so its status must be retired."),
            ),
            ("retired_on", retired_by_holder and not row["retired_on"], say("Say when they were retired.")),
            ("retired_on", row["retired_on"] and row["retired_on"] > today, say("This is in the future.")),
        ]
        for column, is_wrong, message in faults:
            if is_wrong:
                self.tables.object(row, column, message)

    def _check_overlaps(self) -> None:
        furthest: dict[str, Row] = {}
        for row in sorted((row for row in self.tables.rows["credits"] if row.is_sound), key=lambda row: row["first"]):
            before = furthest.get(prefix := folded(row["prefix"]))
            if before and row["first"] <= before["last"]:
                self.tables.object(
                    row, "first", say("These serials overlap those of row {number}.", number=before.number)
                )
            if before is None or row["last"] > before["last"]:
                furthest[prefix] = row

    def _protocol_of(self, row: Row) -> AnyProtocol | None:
        if (operator := self._organisation(row, "operator")) and operator["kind"] == "holder":
            self.tables.object(row, "operator", say("This organisation is listed as a holder, not as an operator."))
        if row["accepted_on"] and not date(EARLIEST_VINTAGE, 1, 1) <= row["accepted_on"] <= timezone.localdate():
            self.tables.object(
                row,
                "accepted_on",
                say("This must be from {earliest_vintage} to today.", earliest_vintage=EARLIEST_VINTAGE),
            )
        for column in ("disallowed", "compensated"):
            if (row[column] or 0) < 0:
                self.tables.object(row, column, say("This cannot be below 0."))
        try:
            return get_protocol(row["protocol"].lower()) if row["protocol"] else None
        except InputError as error:
            self.tables.object(row, "protocol", error.problems[0].message)
            return None

    def _settle(self, project: PlannedProject, fact_rows: list[Row], state_rows: list[Row]) -> None:
        row, protocol = project.row, project.protocol
        facts, state = Keyed(FACTS.title, row), Keyed(STATE.title, row)
        facts.read(protocol.project_model, fact_rows, self.tables)
        state.read(protocol.state_model, state_rows, self.tables)
        parsed, given = self._parsed(protocol.project_model, facts), self._parsed(protocol.state_model, state)
        has_ended = project.status in Project.ENDED
        if parsed is not None and not has_ended:
            # Facts are fixed once a project is accepted, so a blocker would stop every report for good.
            blockers = (check for check in engine.screen(protocol, parsed) if check.level == "blocker")
            self._object(facts, [Problem(joined([check.message, check.remedy])) for check in blockers])
        if parsed is None or given is None or not (row.is_sound and all(each.is_sound for each in project.credits)):
            return
        past = Past(self._history(project), max((credit["vintage"] for credit in project.credits), default=None))
        has_converted = project.status == Project.Status.COMPLETED
        if state.data or (past.credits.claimed and not has_ended):
            if protocol.resumption is None:
                self.tables.object(row, "protocol", say("This protocol cannot take over a project that has reported."))
                return
            given = protocol.resumption.complete(parsed, given, past)
            has_converted = protocol.resumption.has_converted(given)
            self._object(state, past.problems)
        project.facts, project.is_forward_looking = facts.data, protocol.forward_looking and not has_converted
        project.carried = engine.Carried(credits=past.credits, protocol=given.model_dump(mode="json"))
        project.is_settled = True

    def _parsed(self, model: Any, keyed: Keyed) -> Any:
        try:
            return parse(model, keyed.data) if keyed.is_sound else None
        except InputError as error:
            self._object(keyed, error.problems)
            return None

    def _object(self, keyed: Keyed, problems: list[Problem]) -> None:
        self.tables.problems += map(keyed.placed, problems)

    def _history(self, project: PlannedProject) -> CreditHistory:
        """The ranges are the truth about what was issued, so no total is typed twice."""
        row = project.row
        disallowed, compensated = row["disallowed"] or 0, row["compensated"] or 0
        history = CreditHistory(
            claimed=project.count() + disallowed, disallowed=disallowed, cancelled=project.count("cancelled")
        )
        if compensated > history.standing:
            message = say_count(
                "Only {count:,} credit was issued and not cancelled.",
                "Only {count:,} credits were issued and not cancelled.",
                history.standing,
            )
            self.tables.object(row, "compensated", message)
        return history.plus(compensated=compensated)

    def _check_pools(self) -> None:
        pooled: Counter[str] = Counter()
        for project in self.projects:
            pooled[project.protocol.programme.code] += project.count("pooled")
        codes = sorted({protocol.programme.code for protocol in all_protocols()})
        stated = {code.upper(): row for code, row in self._by("pools", "programme").items()}
        is_counted = len(self.projects) == len(self.tables.rows["projects"]) and all(
            row.is_sound for row in self.tables.rows["credits"]
        )
        for code, row in stated.items():
            if code not in codes:
                message = say("There is no such programme. Choose one of: {codes}.", codes=", ".join(codes))
                self.tables.object(row, "programme", message)
            elif is_counted and row.is_sound and row["balance"] != pooled[code]:
                self.tables.object(
                    row,
                    "balance",
                    say("The pooled ranges of the Credits sheet come to {pooled:,}.", pooled=pooled[code]),
                )
        for code in (+pooled).keys() - stated.keys():
            message = say("The Pools sheet needs the balance of {code}, to check its pooled ranges against.", code=code)
            self.tables.problems.append(Problem(message))
