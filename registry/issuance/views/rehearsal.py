"""A form whose action is final. The real service runs and is rolled back, so the question names exactly what it did."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from quantification.messages import say
from registry.core.pages import form_page
from registry.ledger.models import Block, digest


@dataclass(frozen=True)
class Consequences:
    question: str
    sentences: Sequence[str]
    # The credits that move, each range with its project.
    ranges: Sequence[Block] = ()
    # What the person wrote, under its label.
    entered: Sequence[tuple[str, str]] = ()
    # Changes whenever the subject does, for a step whose outcome alone would not show that.
    revision: int = 0

    @property
    def seal(self) -> str:
        """The same in every language, since JSON sees a message's English."""
        return digest(self.question, self.sentences, [block.serials for block in self.ranges], self.revision)


class _NotAgreed(Exception):
    def __init__(self, consequences: Consequences) -> None:
        self.consequences = consequences


def rehearsed_page(
    request: HttpRequest,
    make_form: Callable[..., forms.Form],
    perform: Callable[[Any], tuple[Any, Consequences]],
    *,
    confirm: str,
    **page: Any,
) -> HttpResponse:
    """`perform` takes the valid form, and returns where to go next and what it did. That is kept only if it is what
    the person agreed to. So if the ledger has changed meanwhile, or the button is pressed twice, they are asked again.
    """
    if request.method != "POST":
        form = make_form()
    elif "change" in request.POST:
        form = make_form(initial=request.POST.dict())
    else:
        form = make_form(request.POST)

    @transaction.atomic
    def perform_if_agreed(_: dict[str, Any]) -> Any:
        destination, consequences = perform(form)
        if request.POST.get("agreed") != consequences.seal:
            raise _NotAgreed(consequences)
        return destination

    try:
        return form_page(request, form, perform_if_agreed, submit=say("Continue"), **page)
    except _NotAgreed as asked:
        context = {
            "consequences": asked.consequences,
            "has_changed": "agreed" in request.POST,
            "posted": {name: request.POST[name] for name in form.fields if name in request.POST},
            "confirm": confirm,
        }
        return render(request, "issuance/rehearsal.html", context)
