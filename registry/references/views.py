from dataclasses import asdict, replace
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from quantification.errors import InputError
from quantification.intake.options import NeedsAnswer, Question, ReadOptions, with_answer
from quantification.messages import joined, say, say_count
from quantification.reference.table import ReferenceTable
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.lists import paged_in_memory
from registry.core.pages import bind, form_page
from registry.references import downloads, selectors, services, sheets
from registry.references.forms import ChangeForm, LoadForm, row_form
from registry.references.selectors import Edition

SALT = "reference-sheet"
SHOWN_CHANGES = 300
SHOWN_VERSIONS = 100


def _address(edition: Edition) -> str:
    return reverse("reference-table", args=[edition.spec.name])


def _for_staff(actor: Actor, name: str) -> Edition:
    actor.require_staff()
    return selectors.edition(name)


def _grid(table: ReferenceTable, rows: Any) -> dict[str, Any]:
    columns = table.spec.columns
    lines = [{"key": table.key_of(row), "row": row, "cells": [row[c.name] for c in columns]} for row in rows]
    return {"columns": columns, "lines": lines}


@login_not_required
def table_list(request: HttpRequest) -> HttpResponse:
    return render(request, "references/list.html", {"editions": selectors.editions()})


@login_not_required
def table_detail(request: HttpRequest, name: str) -> HttpResponse:
    edition = selectors.edition(name, request.GET.get("version"))
    versions = selectors.versions_of(edition.spec)[:SHOWN_VERSIONS]
    wanted = [row for row in edition.table.rows if row["provisional"] or not request.GET.get("provisional")]
    rows = paged_in_memory(request, wanted, sorts=[column.name for column in edition.spec.columns])
    context = {"edition": edition, "versions": versions, "is_current": versions[0] == edition.version, "rows": rows}
    return render(request, "references/table.html", context | _grid(edition.table, rows))


@login_not_required
def download(request: HttpRequest, name: str) -> HttpResponseBase:
    return downloads.download(selectors.edition(name, request.GET.get("version")), request.GET.get("kind", "xlsx"))


@page
def adopt(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    edition = _for_staff(actor, name)
    table, keys = edition.table, None if request.GET.get("all") else request.GET.getlist("row")
    rows = [row for row in table.rows if row["provisional"] and (keys is None or table.key_of(row) in keys)]
    back = request.GET.get("next", "")
    return form_page(
        request,
        ChangeForm(*bind(request), initial={"base": table.sha256}),
        lambda data: services.adopt(actor, edition.spec, keys=keys, **data),
        title=say_count("Adopt {count:,} row", "Adopt {count:,} rows", len(rows)),
        intro=say(
            "{table}. Credits can then be issued on these figures, in every project that uses them.",
            table=edition.spec.title,
        ),
        submit=say("Adopt"),
        back=back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else _address(edition),
        done=say("The figures are adopted."),
        template="references/adopt.html",
        **_grid(table, rows),
    )


@page
def edit_row(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    edition, key = _for_staff(actor, name), request.GET.get("row")
    table = edition.table
    row = next((row for row in table.rows if table.key_of(row) == key), {})
    if key and not row:
        raise Http404(say("The table has no such row."))
    return form_page(
        request,
        row_form(edition.spec, bind(request)[0], row | {"base": table.sha256}, is_new=not row),
        lambda data: services.save_row(
            actor, edition.spec, base=data["base"], row=data, reason=data["reason"], is_new=not row
        ),
        title=say("Edit {key}", key=key) if row else say("Add a row"),
        intro=say(
            "{table}. Saving makes a new version. Reports already submitted keep the one they used.",
            table=edition.spec.title,
        ),
        submit=say("Save as a new version"),
        back=_address(edition),
        done=say("The table has a new version."),
    )


def _review_address(name: str, sheet: sheets.Sheet) -> str:
    """Signed, so that only a file that was uploaded here can be read back."""
    return reverse("reference-review", args=[name], query={"sheet": signing.dumps(asdict(sheet), salt=SALT)})


@page
def load(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    edition = _for_staff(actor, name)

    def keep(data: dict[str, Any]) -> str:
        stored, file_name = files.store_upload(data["file"], limit_mb=sheets.LIMIT_MB)
        return _review_address(name, sheets.Sheet(stored.sha256, file_name, data["source"], data["replace"], {}))

    return form_page(
        request,
        LoadForm(*bind(request)),
        keep,
        title=say("Load from a spreadsheet"),
        intro=say("{table}. You will see what would change before anything is saved.", table=edition.spec.title),
        submit=say("Show the changes"),
        back=_address(edition),
        template="references/load.html",
        edition=edition,
    )


def _answered(sheet: sheets.Sheet, questions: list[Question], request: HttpRequest) -> sheets.Sheet:
    options = ReadOptions(**sheet.options)
    for index, question in enumerate(questions):
        if (answer := request.POST.get(f"answer-{index}")) in [choice.value for choice in question.choices]:
            options = with_answer(options, question.key, answer or "")
    return replace(sheet, options=options.model_dump(exclude_defaults=True))


@page
def review_load(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    edition = _for_staff(actor, name)
    try:
        sheet = sheets.Sheet(**signing.loads(request.GET.get("sheet", ""), salt=SALT))
    except signing.BadSignature:
        return redirect("reference-load", name)
    context: dict[str, Any] = {"edition": edition, "sheet": sheet}
    try:
        proposal, notes = sheet.propose(edition.table)
    except NeedsAnswer as doubt:
        if request.method == "POST":
            return redirect(_review_address(name, _answered(sheet, doubt.questions, request)))
        return render(request, "references/unread.html", context | {"questions": doubt.questions})
    except InputError as error:
        return render(request, "references/unread.html", context | {"problems": error.problems})
    return form_page(
        request,
        ChangeForm(*bind(request), initial={"base": edition.table.sha256}),
        lambda data: services.load(actor, edition.spec, sheet=sheet, **data),
        title=say("What {file} would change", file=sheet.name),
        intro=joined([edition.spec.title, ": ", proposal.summary or say("nothing would change"), "."], ""),
        submit=say("Save as a new version"),
        back=_address(edition),
        done=say("The table has a new version."),
        template="references/review.html",
        changes=sorted(proposal.changes, key=lambda change: change.kind == "added")[:SHOWN_CHANGES],
        not_shown=max(0, len(proposal.changes) - SHOWN_CHANGES),
        notes=notes,
    )
