"""A form for one of a protocol's input models."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import QueryDict
from pydantic import BaseModel

from quantification.errors import InputError, Problem
from quantification.messages import say
from quantification.protocols.inputs import Scopes, parse
from quantification.protocols.shapes import Entries, shapes_of
from registry.core.inputforms import entered
from registry.core.inputforms.controls import Control, Layout
from registry.core.inputforms.convert import Converter


class InputsForm:
    """For a period, give its `fixed` scopes and a function from the inputs so far to their `entries`.

    `tables` names files that come with the form, for a model that is valid only with them."""

    def __init__(
        self,
        model: type[BaseModel],
        post: QueryDict | None,
        *,
        initial: Mapping[str, Any] | None = None,
        fixed: Scopes | None = None,
        entries: Callable[[Mapping[str, Any]], Entries] = lambda _: {},
        tables: Mapping[str, str] | None = None,
    ) -> None:
        self._model, self._tables = model, tables or {}
        self._shapes = shapes_of(model)
        self._fixed = fixed or {}
        self._scope = "period" if self._fixed else "project"
        self._is_bound = post is not None
        if post is None:
            self._entered = entered.from_data(self._shapes, initial or {})
        else:
            self._entered = entered.from_post(self._shapes, post, self._scope)
        # Which entries exist can depend on the other inputs, so those are read first.
        self._entries = entries(self._convert(Converter({})))
        converter = Converter(self._entries)
        self.data = self._convert(converter)
        self._unreadable = converter.problems
        self._unseen = self._entries_not_in(post.getlist("_shown")) if post and "_shown" in post else []

    def _entries_not_in(self, shown: list[str]) -> list[Problem]:
        """Entries that the posted answers have added or changed. The form comes back once, so that they are seen."""
        message = say("Your answers above have added or changed this part. Fill in what you have, then save again.")
        return [
            Problem(message, field=f"{name}.{key}")
            for name, entries in self._entries.items()
            for key, facts in entries.items()
            if _mark(name, key, facts) not in shown
        ]

    def _marks(self) -> list[str]:
        """Posted back with the form. The empty mark tells a page with no entries from a script's post."""
        return ["", *(_mark(name, *entry) for name, entries in self._entries.items() for entry in entries.items())]

    def _convert(self, converter: Converter) -> dict[str, Any]:
        return converter.model(self._shapes, self._entered, self._fixed, own_scope=self._scope)

    @cached_property
    def problems(self) -> list[Problem]:
        if not self._is_bound:
            return []
        try:
            parse(self._model, {**self.data, **self._tables})
        except InputError as error:
            blamed = tuple(f"{problem.field}." for problem in self._unreadable)
            return self._unseen + self._unreadable + [p for p in error.problems if not f"{p.field}.".startswith(blamed)]
        return self._unseen + self._unreadable

    def is_valid(self) -> bool:
        return self._is_bound and not self.problems

    @cached_property
    def root(self) -> Control:
        """Each problem is shown on its own field, or else on the nearest thing that contains it."""
        layout = Layout(self._scope, self._fixed, self._entries)
        root = layout.root_control(self._shapes, self._entered)
        root.value = self._marks()
        by_path = {control.path: control for control in reversed(root.walk())}
        for problem in self.problems:
            path = problem.field or ""
            while path not in by_path:
                path = path.rpartition(".")[0]
            by_path[path].errors.append(str(replace(problem, field=None) if path else problem))
        return root


def _mark(name: str, key: str, facts: Mapping[str, Any]) -> str:
    return json.dumps([name, key, facts], default=str, sort_keys=True)
