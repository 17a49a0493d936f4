"""Reference tables are public, so no read depends on who asks."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from django.db.models import QuerySet
from django.http import Http404

from quantification.messages import say
from quantification.protocols import all_protocols
from quantification.protocols.base import AnyProtocol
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
    raise Http404(say("There is no such reference table."))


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
    provisional: dict[tuple[str, str], bool] = {}
    for name in {figure.table for figure in figures} & specs.keys():
        table = current_table(specs[name])
        provisional |= {(name, table.fingerprint(row)): row["provisional"] for row in table.rows}
    words: dict[bool | None, FigureStatus] = {True: "provisional", False: "adopted", None: "replaced"}
    return {figure: words[provisional.get((figure.table, figure.fingerprint))] for figure in figures}


def require_adopted(figures: Iterable[ProvisionalFigure]) -> None:
    statuses = figure_statuses(figures)

    def rows(wanted: FigureStatus) -> str:
        return ", ".join(f"{figure.table}: {figure.key}" for figure, status in statuses.items() if status == wanted)

    if replaced := rows("replaced"):
        message = say(
            "The report rests on provisional figures that have since been replaced. Return it, and it is calculated "
            "again: {rows}.",
            rows=replaced,
        )
        raise Refused("replaced_figure", message)
    if waiting := rows("provisional"):
        message = say("The report rests on provisional figures that staff must adopt: {rows}.", rows=waiting)
        raise Refused("provisional_figure", message)


def chosen_version(spec: ReferenceSpec, sha256: str | None) -> TableVersion:
    current = current_version(spec)
    if not sha256:
        return current
    if version := versions_of(spec).filter(sha256=sha256).first():
        return version
    raise Http404(say("The table has no such version."))


@dataclass(frozen=True)
class Edition:
    """A version with its rows, as pages and the API show it."""

    spec: ReferenceSpec
    version: TableVersion

    @property
    def table(self) -> ReferenceTable:
        return table_by_hash(self.spec, self.version.sha256)

    @property
    def provisional_rows(self) -> int:
        return sum(row["provisional"] for row in self.table.rows)

    @property
    def protocols(self) -> list[AnyProtocol]:
        return [protocol for protocol in all_protocols() if self.spec in protocol.references]

    @property
    def engine_has_moved_on(self) -> bool:
        """The engine now ships other figures than those that staff's versions began from."""
        return not versions_of(self.spec).filter(sha256=shipped(self.spec).sha256).exists()


def edition(name: str, sha256: str | None = None) -> Edition:
    spec = find_spec(name)
    return Edition(spec, chosen_version(spec, sha256))


def editions() -> list[Edition]:
    return [Edition(spec, current_version(spec)) for spec in sorted(all_specs().values(), key=lambda spec: spec.title)]
