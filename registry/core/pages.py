"""A form or a button that calls one service."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from quantification.errors import InputError
from registry.core.errors import Refused
from registry.core.inputforms.form import InputsForm


def bind(request: HttpRequest) -> tuple[Any, Any]:
    """The first two arguments of a form: what was posted, if anything was."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    perform: Callable[[dict[str, Any]], Any],
    *,
    title: str,
    submit: str,
    back: Any,
    intro: str = "",
    done: str = "",
    inputs: InputsForm | None = None,
    template: str = "form_page.html",
    **context: Any,
) -> HttpResponse:
    """Show a form, and pass its valid data to `perform`. A refusal comes back on the form, with its entries kept.

    Success goes on to what `perform` returns (a URL, or an object that has one), or else to `back`.
    """
    if form.is_bound and all([form.is_valid(), inputs is None or inputs.is_valid()]):
        try:
            destination = perform(form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        except InputError as error:
            _show_problems(error, form)
        else:
            if done:
                messages.success(request, done)
            return redirect(destination if _has_address(destination) else back)
    context |= {
        "form": form,
        "inputs": inputs,
        "title": title,
        "intro": intro,
        "submit": submit,
        "back": back if isinstance(back, str) else back.get_absolute_url(),
    }
    return render(request, template, context, status=400 if form.is_bound else 200)


def _has_address(destination: Any) -> bool:
    return isinstance(destination, str) or hasattr(destination, "get_absolute_url")


def _show_problems(error: InputError, form: forms.BaseForm) -> None:
    for problem in error.problems:
        if problem.field in form.fields:
            form.add_error(problem.field, str(replace(problem, field=None)))
        else:
            form.add_error(None, str(problem))


def button_action(request: HttpRequest, perform: Callable[[], Any], *, back: Any, done: str = "") -> HttpResponse:
    """For a lone button that posts: do it, and go back with a message either way."""
    try:
        perform()
    except (Refused, InputError) as error:
        messages.error(request, str(error))
    else:
        if done:
            messages.success(request, done)
    return redirect(back)
