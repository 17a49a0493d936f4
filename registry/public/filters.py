"""Filters of the public lists. A page, its CSV and its API route share one."""

import re
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet

from quantification.messages import say, say_in
from quantification.protocols import all_protocols
from registry.issuance.models import Reversal
from registry.ledger.models import Entry, Retirement
from registry.projects.countries import country_name
from registry.projects.models import Project
from registry.projects.selectors import mentioning
from registry.public.selectors import public_projects

PROJECT_CODE = re.compile(r"[A-Z]+-[A-Z]{2}-([0-9]{1,9})", re.IGNORECASE)
MOST_WORDS = 10


def matching(text: str) -> QuerySet[Project]:
    """Projects with this code, or with every word in their name, description or operator's name."""
    if code := PROJECT_CODE.fullmatch(text):
        numbered = public_projects().filter(number=int(code[1])).first()
        if numbered and numbered.code.rpartition("-")[0] == text.upper().rpartition("-")[0]:
            return Project.objects.filter(id=numbered.id)
    projects = public_projects()
    for word in text.split()[:MOST_WORDS]:
        projects = projects.filter(mentioning(word, "name", "description"))
    return projects


def _protocols() -> list[tuple[str, str]]:
    return [(protocol.id, protocol.title) for protocol in all_protocols()]


def _countries() -> list[tuple[str, str]]:
    codes = {code for protocol in all_protocols() for code in protocol.countries}
    return [(code, country_name(code)) for code in sorted(codes)]


def _choice(label: str, choices: Any, field_name: str | None = None) -> filters.ChoiceFilter:
    return filters.ChoiceFilter(field_name, label=label, choices=choices, empty_label=say_in("filter", "Any"))


class YearFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, min_value=1900, max_value=2999, **options)


class AboutProjects(filters.FilterSet):
    """`project_path` leads from a row to its project's id."""

    project_path = "project_id"
    q = filters.CharFilter(label=say("Project name, code or operator"), method="search", max_length=200)
    project = filters.UUIDFilter(method="of_project", widget=forms.HiddenInput)

    def search(self, rows: QuerySet[Any], _: str, text: str) -> QuerySet[Any]:
        return rows.filter(**{f"{self.project_path}__in": matching(text).values("id")})

    def of_project(self, rows: QuerySet[Any], _: str, project_id: Any) -> QuerySet[Any]:
        return rows.filter(**{self.project_path: project_id})


class ProjectFilter(AboutProjects):
    project_path = "id"
    protocol = _choice(say("Protocol"), _protocols, "protocol_id")
    country = _choice(say("Country"), _countries)
    status = _choice(
        say("Status"),
        [(s.value, s.label) for s in (*Project.RUNNING, *Project.ENDED) if s != Project.Status.REJECTED],
    )


class IssuanceFilter(AboutProjects):
    protocol = _choice(say("Protocol"), _protocols, "project__protocol_id")
    year = YearFilter("created_at", lookup_expr="year", label=say("Year approved"))


class EntryFilter(AboutProjects):
    project_path = "batch__project_id"
    kind = _choice(say("Kind"), Entry.Kind.choices)
    vintage = YearFilter("batch__vintage", label=say("Vintage"))


class RetirementFilter(AboutProjects):
    project_path = "batch__project_id"
    beneficiary = filters.CharFilter(label=say("Beneficiary"), method="on_behalf_of", max_length=200)
    vintage = YearFilter("batch__vintage", label=say("Vintage"))

    def on_behalf_of(self, rows: QuerySet[Any], _: str, text: str) -> QuerySet[Any]:
        return rows.filter(cause_id__in=Retirement.objects.filter(beneficiary__icontains=text).values("id"))


class ReversalFilter(AboutProjects):
    cause = _choice(say("Cause"), Reversal.Cause.choices)
    status = _choice(say("Status"), [(s.value, s.label) for s in Reversal.Status if s != Reversal.Status.DISMISSED])


class ShareFilter(AboutProjects):
    project_path = "id"
