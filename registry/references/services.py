"""Staff's changes to a reference table. Each adds a version; `base` is the hash of the version that they looked at."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import IntegrityError, transaction

from quantification.errors import InputError, Problem
from quantification.intake.wording import short_list
from quantification.messages import say, say_count
from quantification.reference.table import ReferenceSpec, ReferenceTable
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.references.changes import Proposal, as_row, by_identity, identity, missing_cells, with_key_of
from registry.references.models import TableVersion
from registry.references.selectors import current_table, current_version
from registry.references.sheets import Sheet
from registry.references.signals import table_changed

Origin = TableVersion.Origin
CONFLICT = say("The table has changed since you opened it, so nothing was saved. Open it again.")


def adopt(actor: Actor, spec: ReferenceSpec, *, base: str, keys: Collection[str] | None, reason: str) -> TableVersion:
    """No `keys` adopts the whole table."""
    table = _present_table(actor, spec, base)
    if unknown := sorted(set(keys or ()) - {table.key_of(row) for row in table.rows}):
        raise InputError(say("The table has no row {key}.", key=short_list(unknown)), field="keys")
    rows = (row | {"provisional": False} if keys is None or table.key_of(row) in keys else row for row in table.rows)
    proposal = Proposal(table, ReferenceTable.of(spec, rows))
    summary = say_count("{count:,} row adopted", "{count:,} rows adopted", len(proposal.changes))
    return _save(actor, proposal, Origin.ADOPTED, summary, reason)


def save_row(
    actor: Actor, spec: ReferenceSpec, *, base: str, row: Mapping[str, Any], reason: str, is_new: bool = False
) -> TableVersion:
    """Add a row, or replace the one with its key. `row` has been through `row_form`."""
    table = _present_table(actor, spec, base)
    new = as_row(spec, row)
    if missing := missing_cells(spec, new):
        raise InputError.of(Problem(say("This row needs a value here."), field=column.name) for column in missing)
    rows, key = by_identity(table), identity(spec, new)
    if is_new and key in rows:
        message = say("The table already has the row {key}. Edit that one.", key=table.key_of(rows[key]))
        raise InputError(message, field=spec.key[0])
    rows[key] = with_key_of(spec, rows.get(key), new)
    proposal = Proposal(table, ReferenceTable.of(spec, rows.values()))
    return _save(actor, proposal, Origin.EDITED, proposal.summary, reason)


def load(actor: Actor, spec: ReferenceSpec, *, base: str, sheet: Sheet, reason: str) -> TableVersion:
    proposal, _ = sheet.propose(_present_table(actor, spec, base))
    return _save(actor, proposal, Origin.LOADED, proposal.summary, reason)


def _present_table(actor: Actor, spec: ReferenceSpec, base: str) -> ReferenceTable:
    actor.require_staff()
    table = current_table(spec)
    if table.sha256 != base:
        raise Refused("conflict", CONFLICT)
    return table


@transaction.atomic
def _save(actor: Actor, proposal: Proposal, origin: str, summary: str, reason: str) -> TableVersion:
    if not proposal.changes:
        raise Refused("no_change", say("This would change nothing in the table."))
    table, latest = proposal.after, current_version(proposal.after.spec)
    if latest.sha256 != proposal.before.sha256:
        raise Refused("conflict", CONFLICT)
    try:
        # The unique number is the lock: of two changes to one version, the second fails here.
        version = TableVersion.objects.create(
            table=latest.table,
            number=latest.number + 1,
            sha256=table.sha256,
            content=table.content,
            origin=origin,
            summary=summary,
            reason=reason,
            created_by=actor.user,
        )
    except IntegrityError:
        raise Refused("conflict", CONFLICT) from None
    summary = say(
        "{table}, version {number}: {summary}", table=table.spec.title, number=version.number, summary=summary
    )
    record(actor, f"reference.{origin}", version, summary)
    table_changed.send(TableVersion)
    return version
