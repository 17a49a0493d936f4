"""The review screen's form. It shows what was proposed, and turns only what the user changed into answers."""

from typing import Any

from django import forms

from quantification.forestry.species import lookup
from quantification.intake.options import NOTHING, Question, ReadOptions
from quantification.intake.reader import Preview
from quantification.intake.spec import Column, TableSpec
from quantification.intake.values.choices import choice_in_words
from quantification.messages import say
from registry.reporting.memory import Answer, answers_in, topic_of
from registry.reporting.models import Upload
from registry.reporting.wording import OPTIONS, UNITS, describe_key, describe_value

QUESTIONS = say("Questions")
SPECIES = say("Species to settle")
PLACE = say("Where the table is")
COLUMNS = say("Columns")
FORMATS = say("Units and formats")
SETTLED = say("Values already settled")
_INTROS: dict[str, str] = {
    QUESTIONS: say("The file can be read in more than one way, and a wrong guess would mean wrong credits."),
    SPECIES: say("Each name is settled once, for all its rows. One that you leave open is used as it is written."),
    COLUMNS: say("Which of the file's columns holds what."),
}
_UNIT_KINDS = {"dbh_unit": "diameter", "height_unit": "height"}
_TYPED = "-typed"


def field_name(key: list[str]) -> str:
    """The same for as long as the question is, though more of them may appear while the file is being read."""
    return "-".join(key) if key[0] != "values" else f"value-{topic_of(key)[:16]}"


class ReviewForm(forms.Form):
    def __init__(self, data: Any, *, upload: Upload, spec: TableSpec) -> None:
        super().__init__(data, label_suffix="")
        self.spec = spec
        self.preview = Preview.model_validate(upload.preview) if upload.preview else None
        self.given = list(answers_in(ReadOptions.model_validate(upload.options)))
        self.remembered = [Answer(**answer) for answer in upload.remembered]
        self._keys: dict[str, list[str]] = {}
        self._sections: dict[str, list[str]] = {
            title: [] for title in (QUESTIONS, SPECIES, PLACE, COLUMNS, FORMATS, SETTLED)
        }
        self._add_questions(upload)
        if self.preview:
            self._add_layout(self.preview)
        self._add_options()
        for answer in self.given + self.remembered:
            if answer.key[0] == "values":
                self._add_settled(answer)

    def _add(self, section: str, key: list[str], field: forms.Field) -> bool:
        name = field_name(key)
        if name in self.fields:
            return False
        self.fields[name], self._keys[name] = field, key
        self._sections[section].append(name)
        return True

    def _select(self, section: str, key: list[str], label: str, choices: dict[str, str], initial: str = "") -> None:
        known = choices if initial in choices else {initial: describe_value(key, initial)} | choices
        field = forms.ChoiceField(label=label, choices=list(known.items()), initial=initial, required=False)
        if any(answer.key == key for answer in self.remembered):
            field.help_text = say("Remembered from an earlier file.")
        column = self._column_of(key)
        if self._add(section, key, field) and column and column.kind == "species":
            widget = forms.TextInput(
                {
                    "placeholder": say("Or type its name"),
                    "aria-label": say("Another name for {species}", species=key[2]),
                }
            )
            self.fields[field_name(key) + _TYPED] = forms.CharField(required=False, max_length=200, widget=widget)

    def _column_of(self, key: list[str]) -> Column | None:
        return next((column for column in self.spec.columns if key[:2] == ["values", column.name]), None)

    def _add_questions(self, upload: Upload) -> None:
        """No answer is chosen beforehand, least of all a near match."""
        glimpsed = self.preview.questions if self.preview and (self.is_bound or upload.status != "ready") else []
        asked = [Question(**question) for question in upload.questions]
        # A form that was opened during the reading holds the first rows' questions, whatever came of them since.
        asked += glimpsed if not asked else [each for each in glimpsed if field_name(each.key) in self.data]
        optional = [Question(**question) for question in (upload.summary or {}).get("unsettled", [])]
        for questions, blank in ((asked, say("Choose…")), (optional, say("Leave open"))):
            for question in questions:
                column = self._column_of(question.key)
                section = SPECIES if column and column.kind == "species" else QUESTIONS
                choices = {"": blank} | {choice.value: choice.label for choice in question.choices}
                self._select(section, question.key, question.text, choices)

    def _add_layout(self, preview: Preview) -> None:
        if len(preview.sheets) > 1:
            self._select(PLACE, ["sheet"], say("Sheet"), {name: name for name in preview.sheets}, preview.sheet or "")
        row = forms.IntegerField(
            label=say("Header row"), min_value=0, required=False, help_text=say("0 if it has no headers.")
        )
        row.initial = int(self._given(["header_row"]) or preview.header_row)
        self._add(PLACE, ["header_row"], row)
        headers = {name: name for name in preview.headers} | {NOTHING: say("The file has none")}
        for column in self.spec.columns:
            key = ["columns", column.name]
            self._select(
                COLUMNS, key, column.label, headers, self._given(key) or preview.columns.get(column.name) or NOTHING
            )

    def _add_options(self) -> None:
        kinds = {column.kind for column in self.spec.columns}
        for name, option in OPTIONS.items():
            if (given := self._given([name])) or kinds.intersection(option.kinds):
                stated = None if given else self._stated_unit(name)
                blank = say("{unit}, as the file says", unit=UNITS[stated]) if stated else say("Tell from the file")
                self._select(FORMATS, [name], option.label, {"": blank} | option.choices, given)
        if encoding := self._given(["encoding"]):
            self._select(FORMATS, ["encoding"], say("Text encoding"), {"": say("Tell from the file")}, encoding)

    def _stated_unit(self, option: str) -> str | None:
        names = [column.name for column in self.spec.columns if column.kind == _UNIT_KINDS.get(option)]
        return self.preview.units.get(names[0]) if names and self.preview else None

    def _add_settled(self, answer: Answer) -> None:
        column = self._column_of(answer.key)
        choices: dict[str, str] = {} if answer in self.remembered else {"": say("Take this answer back")}
        choices |= {value: choice_in_words(value) for value in (column.choices if column else ())}
        if column and column.kind == "species":
            choices |= {
                answer.key[2]: say("Keep it as written"),
                "stump": say("A stump"),
                "vacant": say("A vacant site"),
            }
        choices[NOTHING] = describe_value(answer.key, NOTHING)
        self._select(SETTLED, answer.key, describe_key(self.spec, answer.key), choices, answer.value)

    def _given(self, key: list[str]) -> str:
        return next((answer.value for answer in self.given if answer.key == key), "")

    def sections(self) -> list[dict[str, Any]]:
        def beside(name: str) -> Any:
            return self[name + _TYPED] if name + _TYPED in self.fields else None

        return [
            {
                "title": title,
                "intro": _INTROS.get(title, ""),
                "asks": title in (QUESTIONS, SPECIES),
                "fields": [(self[name], beside(name)) for name in names],
            }
            for title, names in self._sections.items()
            if names
        ]

    def clean(self) -> None:
        for name in self._keys:
            if (typed := self.cleaned_data.get(name + _TYPED)) and not lookup(typed):
                self.add_error(
                    name + _TYPED, say("This name is not known. Give the scientific name, or the genus alone.")
                )

    def answers(self) -> list[Answer]:
        changed = []
        for name, key in self._keys.items():
            value = self.cleaned_data.get(name + _TYPED) or self.cleaned_data[name]
            if name in self.data and _text(value) != _text(self.fields[name].initial):
                changed.append(Answer(key=key, value=_text(value)))
        return self._without_stale(changed)

    def _without_stale(self, changed: list[Answer]) -> list[Answer]:
        """Choices among one sheet's headers mean nothing for another's."""
        new = {answer.key[0]: answer.value for answer in changed}
        if self.preview and new.get("sheet", self.preview.sheet) != self.preview.sheet:
            stale = {"columns", "header_row"}
        else:
            stale = {"columns"} if "header_row" in new else set()
        taken_back = [Answer(key=answer.key, value="") for answer in self.given if answer.key[0] in stale]
        return taken_back + [answer for answer in changed if answer.key[0] not in stale or answer.key == ["header_row"]]


def _text(value: object) -> str:
    return "" if value is None else str(value)
