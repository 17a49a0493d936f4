"""What goes into an issuance's audit bundle."""

import json
from typing import Any

from pydantic import BaseModel

from quantification.bundles import layout
from quantification.bundles.archive import BundleWriter
from quantification.engine import Carried
from registry.core import files
from registry.issuance.models import Issuance
from registry.issuance.selectors import issued_ranges
from registry.ledger.models import Status
from registry.references.selectors import find_spec, table_by_hash
from registry.reporting.sources import table_name


def fill(bundle: BundleWriter, issuance: Issuance) -> None:
    """A period's credits depend on all those before it, so their inputs go in too."""
    earlier = issuance.project.issuances.filter(number__lte=issuance.number)
    history = list(earlier.select_related("run").order_by("number"))
    bundle.add(layout.CASE, _as_json(_case(issuance, history)))
    bundle.add(layout.HISTORY, _as_json(_history(history)))
    bundle.add(layout.STATEMENT, _as_json(issuance.statement))
    bundle.add(layout.ISSUANCE, _as_json(_issued(issuance)))
    for past in history:
        for sha256 in sorted(past.run.uploads.values_list("extract_id", flat=True)):
            with files.local_path(sha256) as path:
                bundle.add(layout.table_member(table_name(sha256)), path)
        for name, sha256 in past.run.result["references"].items():
            bundle.add(layout.reference_member(name, sha256), table_by_hash(find_spec(name), sha256).content)


def _as_json(value: Any) -> bytes:
    data = value.model_dump(mode="json") if isinstance(value, BaseModel) else value
    return json.dumps(data, indent=2, ensure_ascii=False).encode()


def _case(issuance: Issuance, history: list[Issuance]) -> dict[str, Any]:
    return {
        "protocol": issuance.project.protocol_id,
        "project": issuance.run.facts,
        "periods": [past.run.inputs | {"expect": past.run.result["figures"]} for past in history],
    }


def _history(history: list[Issuance]) -> layout.History:
    periods = [
        layout.PastPeriod(
            engine_version=past.run.engine_version,
            references=past.run.result["references"],
            credits_issued=past.credits_gross,
        )
        for past in history
    ]
    return layout.History(start=Carried.model_validate(history[0].run.start), periods=periods)


def _issued(issuance: Issuance) -> layout.Issued:
    ranges = [
        layout.IssuedRange(
            prefix=entry.batch.prefix,
            vintage=entry.batch.vintage,
            first=entry.first,
            last=entry.last,
            to="pool" if entry.to_status == Status.POOLED else "operator",
            entry=entry.sequence,
            entry_hash=entry.hash,
        )
        for entry in issued_ranges(issuance)
    ]
    return layout.Issued(
        id=str(issuance.id),
        number=issuance.number,
        project_code=issuance.project.code,
        project_name=issuance.project.name,
        run_id=str(issuance.run_id),
        approved_at=issuance.created_at,
        ranges=ranges,
    )
