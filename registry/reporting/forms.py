from typing import Any

from django import forms

from quantification.intake.options import Question, ReadOptions, with_answer


class EditPeriodForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class SubmitForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput)


class AnswersForm(forms.Form):
    """One field for each question about a file. No answer is chosen beforehand."""

    def __init__(self, *arguments: Any, questions: list[Question], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._questions = {f"answer{index}": question for index, question in enumerate(questions)}
        for name, question in self._questions.items():
            choices = [("", "Choose…"), *((choice.value, choice.label) for choice in question.choices)]
            self.fields[name] = forms.ChoiceField(label=question.text, choices=choices)

    def options_from(self, earlier: dict[str, Any]) -> dict[str, Any]:
        options = ReadOptions.model_validate(earlier)
        for name, question in self._questions.items():
            options = with_answer(options, question.key, self.cleaned_data[name])
        return options.model_dump(mode="json")
