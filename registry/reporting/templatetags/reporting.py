from typing import Any

from django import template
from django.conf import settings
from django.db.models import QuerySet

from quantification.engine import Outcome
from quantification.intake.limits import MAX_TABLE_BYTES
from quantification.intake.spec import TableSpec
from quantification.messages import joined, listed, say
from quantification.trace import TraceLine
from registry.projects.models import Project, ProposedBoundary
from registry.reporting import land, overlap_selectors, wording
from registry.reporting.memory import is_applied
from registry.reporting.models import Period, Remembered, Upload
from registry.reporting.selectors import periods_for

register = template.Library()


@register.simple_tag(takes_context=True)
def periods_of(context: Any, project: Project) -> QuerySet[Period]:
    return periods_for(context["actor"]).filter(project=project)


@register.filter
def figure_lines(outcome: Outcome) -> list[TraceLine]:
    """The headline figures other than the credits, which have their own place."""
    names = {name for name in outcome.figures if not name.startswith("credits_")}
    return [line for line in outcome.trace if line.name in names and not line.scope]


@register.simple_tag
def map_tiles() -> dict[str, str]:
    return {"url": settings.MAP_TILES_URL, "credit": settings.MAP_TILES_CREDIT}


@register.simple_tag(takes_context=True)
def overlaps_of(context: Any, period: Period) -> list[overlap_selectors.SeenOverlap]:
    return overlap_selectors.overlaps_of(context["actor"], period)


@register.simple_tag
def land_shared_by(proposal: ProposedBoundary) -> dict[Project, float]:
    return land.overlapping_proposal(proposal)


@register.filter
def reason_in_words(reason: str) -> str:
    """An extract holds its reasons in English, which is also their key in the catalogue."""
    return say(reason)


@register.simple_tag
def largest_table() -> int:
    return MAX_TABLE_BYTES


@register.simple_tag
def columns_read(upload: Upload, spec: TableSpec) -> list[dict[str, str]]:
    units = upload.summary["units"]
    return [
        {
            "label": wording.label_of(spec, name),
            "header": header,
            "unit": wording.IN_UNITS.get(units.get(name), ""),
        }
        for name, header in upload.summary["columns"].items()
    ]


@register.simple_tag
def previewed(preview: dict[str, Any], spec: TableSpec) -> dict[str, list[Any]]:
    """Each header with what it would be read as, and the first rows. A wide file's used columns come first."""
    uses: dict[str, list[str]] = {header: [] for header in preview["headers"]}
    for name, header in preview["columns"].items():
        if header:
            unit = wording.IN_UNITS.get(preview["units"].get(name), "")
            uses[header].append(joined([wording.label_of(spec, name), unit], ", "))
    columns = [{"header": header, "use": listed(uses[header])} for header in preview["headers"]]
    order = sorted(range(len(columns)), key=lambda index: not columns[index]["use"])
    return {"columns": [columns[i] for i in order], "rows": [[row[i] for i in order] for row in preview["rows"]]}


@register.simple_tag
def answer_in_words(answer: dict[str, Any], spec: TableSpec) -> str:
    return joined(
        [wording.describe_key(spec, answer["key"]), wording.describe_value(answer["key"], answer["value"])], ": "
    )


@register.filter
def value_in_words(choice: Remembered) -> str:
    return wording.describe_value(choice.key, choice.value)


@register.filter
def reach(choice: Remembered) -> str:
    if not is_applied(choice.key, choice.value):
        return say("Only proposed")
    return say("Applied to files with the same headers") if choice.layout else say("Applied to any file")
