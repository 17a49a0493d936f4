"""Reference tables are public, so no read depends on who asks."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from django.db.models import QuerySet
from django.http import Http404

from quantification.protocols import all_protocols
from quantification.reference.table import ReferenceSpec, ReferenceTable, shipped
from quantification.trace import ProvisionalFigure
from registry.core.errors import Refused
from registry.references.models import TableVersion

FigureStatus = Literal["provisional", "adopted", "replaced"]


def all_specs() -> dict[str, ReferenceSpec]:
    return {spec.name: spec for protocol in all_protocols() for spec in protocol.references}


def find_spec(name: str) -> ReferenceSpec:
    if spec := all_specs().get(name):
        return spec
    raise Http404("There is no such reference table.")


def versions_of(spec: ReferenceSpec) -> QuerySet[TableVersion]:
    return TableVersion.objects.filter(table=spec.name).defer("content")


def current_version(spec: ReferenceSpec) -> TableVersion:
    """The engine's own table is stored when it is first read, so that it outlives the engine that shipped it.
    Once staff have changed a table, a later engine no longer replaces it."""
    latest, own = versions_of(spec).first(), shipped(spec)
    if latest and (latest.origin != TableVersion.Origin.SHIPPED or latest.sha256 == own.sha256):
        return latest
    return TableVersion.objects.get_or_create(
        table=spec.name,
        number=latest.number + 1 if latest else 1,
        defaults={"sha256": own.sha256, "content": own.content, "origin": TableVersion.Origin.SHIPPED},
    )[0]


def current_table(spec: ReferenceSpec) -> ReferenceTable:
    return table_by_hash(spec, current_version(spec).sha256)


@lru_cache(maxsize=64)
def table_by_hash(spec: ReferenceSpec, sha256: str) -> ReferenceTable:
    """Any version that a run has used."""
    if sha256 == shipped(spec).sha256:
        return shipped(spec)
    return ReferenceTable(spec, bytes(versions_of(spec).filter(sha256=sha256).latest("number").content))


def is_current(name: str, sha256: str) -> bool:
    """Whether a run that used this version of a table would use it again today."""
    spec = all_specs().get(name)
    return spec is not None and current_version(spec).sha256 == sha256


def figure_statuses(figures: Iterable[ProvisionalFigure]) -> dict[ProvisionalFigure, FigureStatus]:
    """What has become of the provisional figures that a run used."""
    figures, specs = list(figures), all_specs()
    provisional = {}
    for name in {figure.table for figure in figures} & specs.keys():
        table = current_table(specs[name])
        provisional |= {(name, table.fingerprint(row)): row["provisional"] for row in table.rows}
    words: dict[bool | None, FigureStatus] = {True: "provisional", False: "adopted", None: "replaced"}
    return {figure: words[provisional.get((figure.table, figure.fingerprint))] for figure in figures}


def unadopted(figures: Iterable[ProvisionalFigure]) -> list[ProvisionalFigure]:
    return [figure for figure, status in figure_statuses(figures).items() if status != "adopted"]


def require_adopted(figures: Iterable[ProvisionalFigure]) -> None:
    statuses = figure_statuses(figures)
    for wanted, advice in (
        ("replaced", "that have since been replaced. Return it, and it is calculated again"),
        ("provisional", "that staff must adopt"),
    ):
        if rows := [f"{figure.table}: {figure.key}" for figure, status in statuses.items() if status == wanted]:
            raise Refused(f"{wanted}_figure", f"The report rests on provisional figures {advice}: {', '.join(rows)}.")
