"""Documents as a condition of an application or a submission, and as a part of it. The caller holds the lock."""

from collections.abc import Iterable
from typing import Any

from quantification.messages import say
from quantification.protocols.declarations import Document
from quantification.trace import Check
from registry.accounts.actor import Actor
from registry.documents.folders import Folder
from registry.documents.models import Filing, Version
from registry.documents.signals import document_supplied
from registry.projects.models import Project
from registry.reporting.models import Period, Run

OCCASIONS = {"apply": Filing.Occasion.APPLIED, "accept": Filing.Occasion.ACCEPTED}


def missing_documents(project: Project, period: Period | None = None, **_: Any) -> list[Check]:
    return [_blocker(item.asked) for item in Folder(project, period).items() if item.is_missing]


def _blocker(asked: Document) -> Check:
    if asked.attestation:
        code, message = "not-signed", say("Not signed: {title}.", title=asked.title)
        remedy = say("Sign it under Documents.")
    else:
        code, message = "document-missing", say("Not supplied: {title}.", title=asked.title)
        remedy = say("Supply it under Documents.")
    return Check(level="blocker", code=code, clause=asked.clause, message=message, remedy=remedy)


def missing_with_report(period: Period, **_: Any) -> list[Check]:
    return missing_documents(period.project, period)


def file(actor: Actor, project: Project, versions: Iterable[Version], occasion: str, run: Run | None = None) -> None:
    versions = list(versions)
    known = set(Filing.objects.filter(version__in=versions).values_list("version", flat=True))
    Filing.objects.bulk_create(Filing(version=version, occasion=occasion, run=run) for version in versions)
    for version in versions:
        if version.id not in known:
            document_supplied.send(Version, project=project, key=version.key, actor=actor)


def file_application(project: Project, actor: Actor, transition: str, **_: Any) -> None:
    if occasion := OCCASIONS.get(transition):
        file(actor, project, _to_file(Folder(project)), occasion)


def file_report(period: Period, actor: Actor, **_: Any) -> None:
    """The project's documents go with it, since the verifier checks those too."""
    if period.status == Period.Status.SUBMITTED:
        versions = {*_to_file(Folder(period.project)), *_to_file(Folder.of(period))}
        file(actor, period.project, versions, Filing.Occasion.SUBMITTED, period.submission)


def _to_file(folder: Folder) -> list[Version]:
    return [item.version for item in folder.items() if item.version]
