from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.forms import ConfirmForm
from registry.core.pages import bind, form_page
from registry.documents import selectors, services
from registry.documents.folders import Folder
from registry.documents.forms import FolderForm
from registry.projects.views import find_project
from registry.reporting.selectors import periods_for


@page
def project_documents(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return _folder_page(request, actor, Folder(find_project(actor, pk)), "projects/base.html")


@page
def period_documents(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = get_object_or_404(periods_for(actor), pk=pk)
    return _folder_page(request, actor, Folder.of(period), "documents/period_base.html")


def _folder_page(request: HttpRequest, actor: Actor, folder: Folder, layout: str) -> HttpResponse:
    if request.method == "POST":
        folder.project.require_editor(actor)
    form = FolderForm(*bind(request), items=selectors.shown_items(actor, folder))
    return form_page(
        request,
        form,
        lambda _: services.supply(actor, folder.owner, form.offers()),
        title=say("Documents"),
        submit=say("Save documents"),
        back=folder.owner if folder.is_draft else folder,
        done=say("The documents are saved."),
        template="documents/folder.html",
        layout=layout,
        folder=folder,
        project=folder.project,
        period=folder.period,
        supplies=folder.is_open and folder.project.is_edited_by(actor),
        limit_mb=services.LIMIT_MB,
    )


@page
def document(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visible = selectors.versions_for(actor)
    version = get_object_or_404(visible, pk=pk)
    folder = Folder(version.project, version.period)
    context = {
        "version": version,
        "folder": folder,
        "history": visible.filter(project=version.project, period=version.period, key=version.key).order_by("-number"),
        "is_public": selectors.is_public(version),
        "may_mark": services.may_mark(actor, version, is_confidential=not version.is_confidential),
        "may_remove": folder.project.is_edited_by(actor) and services.is_removable(folder, version),
    }
    return render(request, "documents/version.html", context)


@require_safe
@page
def download(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    version = get_object_or_404(selectors.versions_for(actor), pk=pk)
    return files.download(version.file_id, version.file_name)


@login_not_required
@require_safe
def public_download(request: HttpRequest, pk: UUID) -> FileResponse:
    version = get_object_or_404(selectors.public_versions(), pk=pk)
    return files.download(version.file_id, version.file_name)


@page
def hide(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = get_object_or_404(selectors.versions_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: services.mark(actor, version, is_confidential=True),
        title=say("Mark as confidential"),
        intro=say(
            "The public cannot download {file_name}, though staff and the verifier can. "
            "Only the operator can lift the mark.",
            file_name=version.file_name,
        ),
        submit=say("Mark as confidential"),
        back=version,
        done=say("The document is confidential."),
    )


@page
def disclose(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = get_object_or_404(selectors.versions_for(actor), pk=pk)
    version.project.require_editor(actor)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: services.mark(actor, version, is_confidential=False),
        title=say("Lift the confidential mark"),
        intro=say(
            "Anyone can download {file_name} once its application is accepted or its report is approved. If "
            "that has happened, it becomes public now.",
            file_name=version.file_name,
        ),
        submit=say("Lift the mark"),
        back=version,
    )


@page
def remove(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = get_object_or_404(selectors.versions_for(actor), pk=pk)
    version.project.require_editor(actor)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: services.remove(actor, version),
        title=say("Remove the document"),
        intro=say(
            '"{title}" will be left out of what you send next. What was already sent keeps it.', title=version.title
        ),
        submit=say("Remove document"),
        back=Folder(version.project, version.period),
        done=say("The document is removed."),
    )
