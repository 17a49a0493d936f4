"""The controls of a form, ready for the templates in templates/inputs/."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from quantification.messages import capitalised, say
from quantification.protocols.inputs import Ask, Scopes
from quantification.protocols.shapes import Entries, Shape, applies
from registry.core.inputforms.entered import Entered, as_text, as_typed


@dataclass
class Control:
    kind: str
    # As posted. `path` is the same place as an error names it.
    name: str
    path: str
    ask: Ask
    required: bool = False
    value: Any = ""
    default: str = ""
    default_label: str = ""
    options: list[tuple[str, str]] = field(default_factory=list)
    # JSON for the page's script: the posted name of each field that this one depends on → the values that show it.
    conditions: str = ""
    children: list["Control"] = field(default_factory=list)
    # For repeating rows: the row to copy, and the mark in its names that the script replaces with a number.
    blank_row: "Control | None" = None
    placeholder: str = ""
    errors: list[str] = field(default_factory=list)

    @property
    def is_wide(self) -> bool:
        """Its words would be cut off or cramped in one column of a row."""
        longest_option = max((len(label) for _, label in self.options), default=0)
        is_wordy = len(self.ask.label) > 40 or len(self.ask.help) > 90 or longest_option > 22
        return is_wordy or self.kind in ("text", "values")

    @property
    def item(self) -> str:
        return self.ask.item or say("row")

    def walk(self) -> list["Control"]:
        return [self, *(inner for child in self.children for inner in child.walk())]


@dataclass(frozen=True)
class Layout:
    """`fixed` holds the scopes that the page cannot change; `own_scope` names the one that the form itself is."""

    own_scope: str
    fixed: Scopes
    entries: Entries

    def root_control(self, shapes: tuple[Shape, ...], entered: Entered) -> Control:
        return Control("root", self.own_scope, "", Ask(""), children=self.controls(shapes, entered, self.own_scope, ""))

    def controls(self, shapes: tuple[Shape, ...], entered: Entered, name: str, path: str) -> list[Control]:
        return [
            self._control(shape, entered.get(shape.name), name, f"{path}{shape.name}")
            for shape in shapes
            if shape.kind != "table" and applies(shape, None, self.fixed)
            if shape.kind != "entries" or self.entries.get(shape.name)
        ]

    def _conditions(self, shape: Shape, parent: str) -> str:
        live = {}
        for name, wanted in shape.ask.when.items():
            scope, _, key = name.rpartition(".")
            if scope in ("", self.own_scope):
                live[f"{scope or parent}.{key}"] = [as_text(value) for value in wanted]
        return json.dumps(live) if live else ""

    def _control(self, shape: Shape, given: Any, parent: str, path: str) -> Control:
        name = f"{parent}.{shape.name}"
        control = Control(shape.kind, name, path, shape.ask, shape.required, conditions=self._conditions(shape, parent))
        if shape.kind == "group":
            control.children = self.controls(shape.children, given or {}, name, f"{path}.")
        elif shape.kind == "entries":
            control.children = self._entries(shape, given or {}, name, path)
        elif shape.kind == "pairs" and shape.choices:
            control.kind, control.children = "group", _fixed_pairs(shape, given or [], name, path)
        elif shape.kind in ("rows", "pairs"):
            rows = given or ([{}] if shape.required else [])
            control.kind = "rows"
            control.children = [self._row(shape, row, name, path, str(index)) for index, row in enumerate(rows)]
            control.placeholder = f"__row{name.count('.')}__"
            control.blank_row = self._row(shape, {}, name, path, control.placeholder)
        elif shape.kind == "values":
            control.value, control.options = given or [], _options(shape.children[0])
        else:
            withheld = {as_text(choice) for choice in shape.choices if not self._offers(shape, choice)} - {given}
            control.value = given or ""
            control.options = [option for option in _options(shape) if option[0] not in withheld]
            control.default = as_text(shape.default)
            control.default_label = dict(control.options).get(control.default, as_typed(shape, shape.default))
        return control

    def _offers(self, shape: Shape, choice: Any) -> bool:
        return replace(shape.ask, when=shape.ask.offered.get(choice, {})).unmet(None, self.fixed) is None

    def _entries(self, shape: Shape, given: dict[str, Entered], name: str, path: str) -> list[Control]:
        entries = []
        for index, (key, facts) in enumerate(self.entries.get(shape.name, {}).items()):
            inside = replace(self, fixed={**self.fixed, "entry": facts})
            children = inside.controls(shape.children, given.get(key, {}), f"{name}.{index}", f"{path}.{key}.")
            entry = Control("entry", f"{name}.{index}", f"{path}.{key}", Ask(shape.label_of(key)), value=key)
            entries.append(replace(entry, children=children))
        return entries

    def _row(self, shape: Shape, given: Entered, name: str, path: str, index: str) -> Control:
        row = Control("row", f"{name}.{index}", f"{path}.{index}", shape.ask)
        if shape.kind == "rows":
            row.children = self.controls(shape.children, given, row.name, f"{row.path}.")
        else:
            key = given.get("key", "")
            value = Ask(capitalised(shape.ask.unit) or shape.ask.label)
            row.children = [
                Control("text", f"{row.name}.key", "", Ask(capitalised(shape.ask.item) or say("Name")), True, key),
                Control(
                    shape.children[0].kind, f"{row.name}.value", f"{path}.{key}", value, True, given.get("value", "")
                ),
            ]
        return row


def _fixed_pairs(shape: Shape, given: list[dict[str, str]], name: str, path: str) -> list[Control]:
    values = {pair["key"]: pair["value"] for pair in given}
    controls = []
    for index, choice in enumerate(shape.choices):
        key, ask = as_text(choice), Ask(shape.label_of(choice), unit=shape.ask.unit)
        controls.append(Control("hidden", f"{name}.{index}.key", "", ask, value=key))
        controls.append(
            Control(shape.children[0].kind, f"{name}.{index}.value", f"{path}.{key}", ask, value=values.get(key, ""))
        )
    return controls


def _options(shape: Shape) -> list[tuple[str, str]]:
    if shape.kind == "boolean":
        return [("true", say("Yes")), ("false", say("No"))]
    return [(as_text(choice), shape.label_of(choice)) for choice in shape.choices]
