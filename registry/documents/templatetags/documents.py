from typing import Any

from django import template

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.documents import selectors
from registry.documents.folders import Folder
from registry.documents.wording import language_name
from registry.projects.models import Project
from registry.reporting.models import Period

register = template.Library()
register.filter(language_name)


@register.filter
def in_english(text: str) -> str:
    return format(text)


@register.inclusion_tag("documents/_summary.html")
def folder_summary(actor: Actor, owner: Project | Period) -> dict[str, Any]:
    folder = Folder.of(owner)
    items = selectors.shown_items(actor, folder)
    return {
        "folder": folder,
        "versions": [item.version for item in items if item.version],
        "missing": sum(item.is_missing for item in items) if folder.is_draft else 0,
        "supplies": folder.is_open and folder.project.is_edited_by(actor),
    }


@register.inclusion_tag("documents/_public.html")
def public_documents(project: Project) -> dict[str, Any]:
    versions = selectors.public_documents(project)
    groups: dict[str, list[Any]] = {}
    for version in versions:
        group = say("Report: {period}", period=version.period.label) if version.period else say("Project")
        groups.setdefault(group, []).append(version)
    return {"groups": list(groups.items()), "withheld": selectors.withheld_count(project)}
