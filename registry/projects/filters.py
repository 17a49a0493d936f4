"""The filters of lists. The project list's serve the page and the API alike."""

import re

from django import forms
from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from quantification.messages import say
from quantification.protocols import all_protocols
from registry.projects.models import Project
from registry.projects.selectors import mentioning

# A project's code, or its number alone.
CODE = re.compile(r"(?:[a-z]+-[a-z]{2}-)?([0-9]{1,9})", re.IGNORECASE)


class ProjectFilter(filters.FilterSet):
    q = filters.CharFilter(
        method="by_words",
        label="Words of the project's or its operator's name, or the project's code.",
        widget=forms.SearchInput({"placeholder": say("Name, operator or code"), "aria-label": say("Search")}),
    )
    status = filters.ChoiceFilter(
        choices=Project.Status.choices,
        empty_label=say("Any status"),
        widget=forms.Select({"aria-label": say("Status")}),
    )
    protocol = filters.ChoiceFilter(
        "protocol_id",
        choices=lambda: [(protocol.id, protocol.title) for protocol in all_protocols()],
        empty_label=say("Any protocol"),
        widget=forms.Select({"aria-label": say("Protocol")}),
    )

    def by_words(self, projects: QuerySet[Project], name: str, text: str) -> QuerySet[Project]:
        wanted = Q(*(mentioning(word, "name") for word in text.split()[:10]))
        if code := CODE.fullmatch(text):
            wanted |= Q(number=int(code[1]))
        return projects.filter(wanted)


class BoundaryFilter(filters.FilterSet):
    # A plain id, since a filter that looked it up would tell which exist in other tenants.
    area = filters.UUIDFilter()
