from uuid import UUID

import pyarrow.parquet as pq
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from quantification.errors import InputError
from quantification.intake.options import Question
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.pages import bind, button_action, form_page
from registry.reporting import selectors
from registry.reporting.forms import AnswersForm
from registry.reporting.models import Upload
from registry.reporting.services import uploads
from registry.reporting.views.periods import find_period

ROWS_SHOWN = 100


def find_upload(actor: Actor, pk: UUID) -> Upload:
    return get_object_or_404(selectors.uploads_for(actor), pk=pk)


@require_POST
@page
def add_upload(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    period.project.require_editor(actor)

    def add() -> None:
        if "file" not in request.FILES:
            raise InputError("Choose a file first.")
        uploads.add_upload(actor, period, slot=request.POST.get("slot", ""), file=request.FILES.getlist("file")[0])

    return button_action(request, add, back=period)


@page
def upload_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    upload = find_upload(actor, pk)
    rows: list[dict[str, object]] = []
    if upload.set_aside_id:
        with files.local_path(upload.set_aside_id) as path, pq.ParquetFile(path) as table:
            rows = next((batch.to_pylist() for batch in table.iter_batches(ROWS_SHOWN)), [])
    context = {"upload": upload, "period": upload.period, "project": upload.period.project, "rows": rows}
    return render(request, "reporting/upload.html", context)


@page
def answer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    upload = find_upload(actor, pk)
    upload.period.project.require_editor(actor)
    form = AnswersForm(*bind(request), questions=[Question.model_validate(asked) for asked in upload.questions])
    return form_page(
        request,
        form,
        lambda _: uploads.read_again(actor, upload, options=form.options_from(upload.options)).period,
        title=f"About {upload.name}",
        intro="The file can be read in more than one way, and a wrong guess would mean wrong credits.",
        submit="Read the file",
        back=upload.period,
    )


@require_POST
@page
def discard(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    upload = find_upload(actor, pk)
    return button_action(request, lambda: uploads.discard(actor, upload), back=upload.period, done="File removed.")


@page
def original(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    upload = find_upload(actor, pk)
    return files.download(upload.file_id, upload.name)
