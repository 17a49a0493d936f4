from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRefresh

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files, jobs
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.reporting import selectors, slots, tables
from registry.reporting.models import Upload
from registry.reporting.review_form import ReviewForm
from registry.reporting.services import remembering, uploads
from registry.reporting.views.periods import find_period
from registry.reporting.wording import describe_value


def find_upload(actor: Actor, pk: UUID) -> Upload:
    return get_object_or_404(selectors.uploads_for(actor), pk=pk)


@require_POST
@page
def add_upload(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    period.project.require_editor(actor)

    def add() -> None:
        if "file" not in request.FILES:
            raise InputError(say("Choose a file first."))
        uploads.add_upload(actor, period, slot=request.POST.get("slot", ""), file=request.FILES.getlist("file")[0])

    return button_action(request, add, back=period)


@require_GET
@page
def blank(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse | FileResponse:
    period = find_period(actor, pk)
    try:
        return tables.download_blank(selectors.shown_slot(actor, period, request.GET.get("slot", "")))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(period)


def _context(upload: Upload) -> dict[str, object]:
    return {"upload": upload, "period": upload.period, "project": upload.period.project, "spec": slots.spec_of(upload)}


@page
def upload_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    upload = find_upload(actor, pk)
    context = _context(upload) | {
        "rows": tables.first_rows(tables.stored_rows(upload.set_aside_id)),
        "edits": upload.period.is_editable and upload.period.project.is_edited_by(actor) and not upload.is_discarded,
    }
    return render(request, "reporting/upload.html", context)


def _is_too_soon(upload: Upload) -> bool:
    """A small file is read in a moment, so its review waits for all its questions."""
    return upload.job.is_active and (upload.preview is None or upload.job.queue == jobs.QUICK)


@page
def review(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    upload = find_upload(actor, pk)
    upload.period.project.require_editor(actor)
    if request.method == "GET" and (upload.is_discarded or not upload.period.is_editable):
        return redirect(upload)
    form = ReviewForm(bind(request)[0], upload=upload, spec=slots.spec_of(upload))
    return form_page(
        request,
        form,
        lambda _: reverse("upload-answer", args=[uploads.read_again(actor, upload, answers=form.answers()).id]),
        title=say("Review {file}", file=upload.name),
        submit=say("Read the file"),
        back=upload.period,
        template="reporting/review.html",
        waits=not form.is_bound and (_is_too_soon(upload) or upload.glance.is_active),
        **_context(upload),  # type: ignore[arg-type]
    )


@page
def progress(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """The page is only reloaded while it has no form, whose entries would be lost."""
    upload, waits = find_upload(actor, pk), "waits" in request.GET
    if waits and not (_is_too_soon(upload) or upload.glance.is_active):
        return HttpResponseClientRefresh()
    return render(request, "reporting/_upload_progress.html", {"upload": upload, "waits": waits})


@page
def first_rows(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return render(request, "reporting/_first_rows.html", _context(find_upload(actor, pk)) | {"brief": True})


@page
def discard(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    upload = find_upload(actor, pk)
    upload.period.project.require_editor(actor)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: uploads.discard(actor, upload),
        title=say("Remove {file}", file=upload.name),
        intro=say("The report is calculated again without it. Versions that were already submitted keep it."),
        submit=say("Remove file"),
        back=upload.period,
        done=say("File removed."),
    )


@page
def original(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    upload = find_upload(actor, pk)
    return files.download(upload.file_id, upload.name)


@page
def set_aside(request: HttpRequest, actor: Actor, pk: UUID) -> StreamingHttpResponse:
    return tables.download_set_aside(find_upload(actor, pk))


@page
def remembered(request: HttpRequest, actor: Actor) -> HttpResponse:
    choices = paged(request, selectors.remembered_for(actor), search=("about__english", "value", "file_name"))
    return render(request, "reporting/remembered.html", {"page": choices})


@page
def forget(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    choice = get_object_or_404(selectors.remembered_for(actor), pk=pk)
    actor.require_writer(choice.organisation)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: remembering.forget(actor, choice),
        title=say("Forget this choice"),
        intro=say(
            "{about}: {answer}. The next file is read without it. Files that were already read do not change.",
            about=choice.about,
            answer=describe_value(choice.key, choice.value),
        ),
        submit=say("Forget"),
        back=reverse("remembered"),
        done=say("Forgotten."),
    )
