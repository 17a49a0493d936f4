"""Checking a bundle, step by step. Each step rests on those before it, so the first that fails is the last."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from quantification import ENGINE_VERSION
from quantification.bundles import layout
from quantification.bundles.archive import Bundle, open_bundle
from quantification.bundles.replay import Replay
from quantification.bundles.signing import KeyList, fingerprint
from quantification.credits import pool_share, split_by_vintage
from quantification.engine import Carried, Outcome

NOT_THE_TREES = "that the tables describe real trees. That rests on the verifier's statement."
NOT_THE_LEDGER = "what became of the credits later, nor the cancellations and losses that the case takes as inputs."
NOT_THE_SIGNER = (
    "who made this bundle, for anyone can sign with a key of their own. Compare the fingerprint with the "
    "registry's published keys, or pass them with --keys."
)


@dataclass(frozen=True)
class Step:
    name: str
    # What was shown, if there is no fault.
    shown: str
    faults: list[str]


@dataclass
class Verdict:
    fingerprint: str
    subject: str = ""
    steps: list[Step] = field(default_factory=list)
    not_proved: list[str] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not any(step.faults for step in self.steps)

    def holds(self, name: str, faults: Iterable[str], shown: str) -> bool:
        self.steps.append(Step(name, shown, list(faults)))
        return self.passed


def check_bundle(path: Path, keys: KeyList | None = None) -> Verdict:
    """Raises InputError for what is no readable bundle. A bundle that is readable but wrong gets a failed verdict."""
    with open_bundle(path) as bundle:
        verdict = Verdict(fingerprint(bundle.manifest.public_key))
        if _is_intact(verdict, bundle, keys):
            _check_contents(verdict, bundle)
    if verdict.passed:
        verdict.not_proved += [*([] if keys else [NOT_THE_SIGNER]), NOT_THE_TREES, NOT_THE_LEDGER]
    return verdict


def _is_intact(verdict: Verdict, bundle: Bundle, keys: KeyList | None) -> bool:
    if not verdict.holds("Signature", bundle.signature_faults(), "The manifest is signed by this key."):
        return False
    if keys and not verdict.holds("Key", _key_faults(bundle, keys), f"It is a published key of {keys.registry}."):
        return False
    return verdict.holds("Hashes", bundle.hash_faults(), f"All {len(bundle.manifest.files)} files are as signed.")


def _key_faults(bundle: Bundle, keys: KeyList) -> Iterator[str]:
    key = keys.find(bundle.manifest.public_key)
    if key is None:
        yield f"The key is not among those of {keys.registry}. If your list is old, download it again."
    elif key.status == "revoked":
        yield f"{keys.registry} has revoked the key. Download the bundle again: it is now signed with another."


def _check_contents(verdict: Verdict, bundle: Bundle) -> None:
    issued = bundle.document(layout.Issued, layout.ISSUANCE)
    statement = bundle.document(layout.Statement, layout.STATEMENT)
    replay = Replay(bundle)
    verdict.subject = f"Issuance {issued.number} of {issued.project_code}, {issued.project_name}"
    faults = list(replay.faults())
    verdict.outcomes = replay.outcomes
    if faults and (others := replay.other_engines()):
        faults.append(
            f"This is engine {ENGINE_VERSION}, and the credits were issued with engine "
            f"{replay.history.periods[-1].engine_version}. A correction to the engine may have changed the figures. "
            f"To tell, recompute with Tallywood {' or '.join(others)}."
        )
    count = sum(len(outcome.figures) for outcome in replay.outcomes)
    shown = f"Engine {ENGINE_VERSION} finds the same {count} figures in {len(replay.outcomes)} period(s)."
    if not verdict.holds("Figures", faults, shown):
        return
    shown = f"{statement.credits:,} credits follow from the figures and the statement of {statement.body_name}."
    faults = [*_statement_faults(replay, statement, issued)] or [*_serial_faults(replay, statement, issued)]
    if verdict.holds("Issuance", faults, shown) and replay.history.start != Carried():
        verdict.not_proved.append(
            f"the state that the history starts from ({replay.history.start.credits.issued:,} credits issued "
            "earlier). It was carried over from another registry, and is taken as stated."
        )


def _statement_faults(replay: Replay, statement: layout.Statement, issued: layout.Issued) -> Iterator[str]:
    if statement.run_id != issued.run_id:
        yield "The statement is about another version of the report."
    if statement.opinion not in ("positive", "qualified"):
        yield f'The opinion of the statement is "{statement.opinion}", which supports no issuance.'
    if statement.credits != (recorded := replay.history.periods[-1].credits_issued):
        yield f"The statement names {statement.credits:,} credits, and the history {recorded:,}."
    for outcome, past in zip(replay.outcomes, replay.history.periods, strict=True):
        if past.credits_issued > (earned := outcome.figures["credits_gross"]):
            yield f"{outcome.label}: {past.credits_issued:,} credits were issued, but only {earned:,} were earned."


def _serial_faults(replay: Replay, statement: layout.Statement, issued: layout.Issued) -> Iterator[str]:
    found: Counter[tuple[int, str]] = Counter()
    last_of: dict[str, int] = {}
    for part in sorted(issued.ranges, key=lambda part: part.first):
        if part.first != last_of.get(part.prefix, part.first - 1) + 1 or part.last < part.first:
            yield f"The serials of {part.prefix} have a gap or an overlap."
        last_of[part.prefix] = part.last
        found[part.vintage, part.to] += part.last - part.first + 1
    outcome = replay.outcomes[-1]
    pool = pool_share(statement.credits, outcome.issued_before, replay.protocol.pool_rate)
    due: Counter[tuple[int, str]] = Counter()
    for vintage in split_by_vintage(statement.credits, pool, {each.year: each.gross for each in outcome.vintages}):
        due[vintage.year, "operator"], due[vintage.year, "pool"] = vintage.operator, vintage.pool
    for year, to in sorted(found.keys() | due.keys()):
        if found[year, to] != due[year, to]:
            yield f"The {to} got {found[year, to]:,} credits of vintage {year}, and was due {due[year, to]:,}."
