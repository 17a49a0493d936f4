"""The visitor's file, which travels with the page from one estimate to the next, since the server keeps nothing."""

import base64
import json
from io import BytesIO
from typing import IO, Any

from django.http import HttpRequest

from quantification.errors import InputError
from quantification.intake.options import Question, ReadOptions, with_answer
from quantification.messages import say
from registry.estimator.services import SmallFile


class HeldFile(SmallFile):
    def __init__(self, name: str, stream: IO[bytes]) -> None:
        super().__init__(stream, ReadOptions())
        self.name = name
        # What the visitor has said about it so far: {"key": ..., "value": ...} each.
        self.answers: list[dict[str, Any]] = []

    @property
    def encoded(self) -> str:
        return base64.b64encode(self.content).decode()

    @property
    def posted_answers(self) -> list[str]:
        return [json.dumps(answer) for answer in self.answers]

    def take(self, posted: str) -> None:
        match json.loads(posted):
            case {"key": [*key], "value": str(value)} if all(isinstance(part, str) for part in key):
                self.options = with_answer(self.options, key, value)
                self.answers.append({"key": key, "value": value})
            case _:
                raise ValueError(posted)


def held_file(request: HttpRequest) -> HeldFile | None:
    """A newly chosen file replaces the held one, and all that was said about it."""
    if chosen := request.FILES.get("file"):
        return HeldFile(chosen.name or "", chosen)
    if not request.POST.get("held") or "without_file" in request.POST:
        return None
    try:
        held = HeldFile(request.POST.get("held_name", "")[:200], BytesIO(base64.b64decode(request.POST["held"])))
        for posted in filter(None, request.POST.getlist("answer")):
            held.take(posted)
    except (ValueError, RecursionError):
        raise InputError(say("The file did not come back whole. Choose it again."), field="file") from None
    return held


def choices_of(question: Question) -> list[tuple[str, str]]:
    return [(json.dumps({"key": question.key, "value": choice.value}), choice.label) for choice in question.choices]
