"""Supplying, signing, marking and removing documents."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Max

from quantification.errors import InputError, Problem
from quantification.messages import say
from quantification.protocols.declarations import Document
from registry.accounts.actor import Actor
from registry.core import files
from registry.core.errors import Forbidden, Refused
from registry.core.models import StoredFile
from registry.core.timeline import record
from registry.documents import filing, selectors
from registry.documents.folders import Folder, Item
from registry.documents.models import Filing, Handling, Version
from registry.documents.wording import as_seen
from registry.projects.models import Project
from registry.projects.services.access import lock_project, require_status
from registry.reporting.models import Period
from registry.reporting.services.status import lock_for_editing

LIMIT_MB = 50


@dataclass(frozen=True)
class Offer:
    """A file under a `key`, a file under a `title` of one's own, or with no file the signature of a key."""

    key: str = ""
    title: str = ""
    file: UploadedFile | None = None
    # None keeps the mark of the version before.
    is_confidential: bool | None = None
    # The field that a problem with it is shown on.
    field: str = "file"
    # That in which an attestation was read, if it is not the active one.
    language: str = ""


def supply(actor: Actor, owner: Project | Period, offers: Sequence[Offer]) -> list[Version]:
    """All of the offers, or none."""
    Folder.of(owner).project.require_editor(actor)
    stored = _store(offers)
    with transaction.atomic():
        folder = _lock(actor, owner)
        items = {item.asked.key: item for item in folder.items()}
        numbers = dict(folder.versions().order_by().values_list("key").annotate(Max("number")))
        versions, marks = [], []
        for offer, content in zip(offers, stored, strict=True):
            item = _item_for(offer, items)
            numbers[item.asked.key] = number = numbers.get(item.asked.key, 0) + 1
            versions.append(_version(actor, folder, item.asked, number, content, offer.language))
            inherited = item.version is not None and item.version.is_confidential
            is_confidential = inherited if offer.is_confidential is None else offer.is_confidential
            marks.append(Handling(version=versions[-1], is_confidential=is_confidential and content is not None))
        Version.objects.bulk_create(versions)
        Handling.objects.bulk_create(marks)
        for version in versions:
            if version.attestation:
                verb, summary = "signed", say("Signed {version}", version=_name(version))
            else:
                verb, summary = "supplied", say("Supplied {version}", version=_name(version))
            _record(actor, version, verb, summary, shared=not folder.is_draft)
        if not folder.is_draft:
            filing.file(actor, folder.project, versions, Filing.Occasion.ADDED)
    return versions


def _store(offers: Sequence[Offer]) -> list[tuple[StoredFile, str] | None]:
    stored: list[tuple[StoredFile, str] | None] = []
    problems: list[Problem] = []
    for offer in offers:
        try:
            stored.append(files.store_upload(offer.file, limit_mb=LIMIT_MB, field=offer.field) if offer.file else None)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    return stored


def _lock(actor: Actor, owner: Project | Period) -> Folder:
    if isinstance(owner, Period):
        return Folder.of(lock_for_editing(actor, owner))
    project = lock_project(owner.id)
    require_status(project, *Project.EDITABLE, *Project.RUNNING)
    project.require_editor(actor)
    return Folder(project)


def _item_for(offer: Offer, items: dict[str, Item]) -> Item:
    if offer.key:
        if offer.key not in items:
            message = say("No document has this key. Choose one of: {keys}.", keys=", ".join(items))
            raise InputError(message, field="key")
        item = items[offer.key]
    elif title := " ".join(offer.title.split()):
        # The same title again is a new version of the same document.
        key = "extra-" + hashlib.sha256(title.casefold().encode()).hexdigest()[:12]
        item = items.get(key) or Item(Document(key, title, ""), None)
    else:
        raise InputError(say("Say what this document is."), field="title")
    if item.asked.attestation and offer.file:
        message = say('"{title}" is an attestation. Sign it, with no file.', title=item.asked.title)
        raise InputError(message, field=offer.field)
    if not (item.asked.attestation or offer.file):
        raise InputError(say('"{title}" needs a file.', title=item.asked.title), field=offer.field)
    return item


def _version(
    actor: Actor, folder: Folder, asked: Document, number: int, content: tuple[StoredFile, str] | None, language: str
) -> Version:
    words, language = as_seen(asked.attestation, language) if asked.attestation else ("", "")
    signed = words if words == asked.attestation else f"{words}\n\n{asked.attestation}"
    file, file_name = content or (files.store_bytes(signed.encode()), f"{asked.key}.txt")
    assert actor.organisation
    return Version(
        project=folder.project,
        period=folder.period,
        key=asked.key,
        number=number,
        title=asked.title,
        clause=asked.clause,
        file=file,
        file_name=file_name,
        attestation=asked.attestation,
        signed_words=words,
        signed_in=language,
        supplied_by=actor.user,
        organisation=actor.organisation,
    )


def may_mark(actor: Actor, version: Version, *, is_confidential: bool) -> bool:
    """Only staff take back what is public, and only the operator's side gives up a confidence."""
    if version.attestation:
        return False
    if actor.is_staff:
        return is_confidential
    return version.project.is_edited_by(actor) and not (is_confidential and selectors.is_public(version))


@transaction.atomic
def mark(actor: Actor, version: Version, *, is_confidential: bool) -> None:
    version.project = lock_project(version.project_id)
    if not may_mark(actor, version, is_confidential=is_confidential):
        raise Forbidden(
            say(
                "The operator marks its files until they are public, and after that only registry staff can. "
                "Only the operator can lift the mark. An attestation takes none."
            )
        )
    changed = Handling.objects.filter(version=version, is_confidential=not is_confidential)
    if changed.update(is_confidential=is_confidential):
        if is_confidential:
            summary = say("Marked {version} as confidential", version=_name(version))
        else:
            summary = say("Marked {version} as not confidential", version=_name(version))
        _record(actor, version, "marked", summary, shared=version.filings.exists())


def is_removable(folder: Folder, version: Version) -> bool:
    """What an application was accepted on, or a deadline was met with, can only be replaced."""
    own = [item for item in folder.items() if item.version == version]
    return folder.is_open and any(folder.is_draft or not (item.is_required or item.due) for item in own)


@transaction.atomic
def remove(actor: Actor, version: Version) -> None:
    folder = _lock(actor, version.period or version.project)
    if not is_removable(folder, version):
        raise Refused(
            "not_removable", say("Only the present version of a draft's or an extra document can be removed.")
        )
    Handling.objects.filter(version=version).update(is_removed=True)
    _record(actor, version, "removed", say("Removed {version}", version=_name(version)), shared=not folder.is_draft)


def _name(version: Version) -> str:
    name = say('version {number} of "{title}"', number=version.number, title=version.title)
    return say("{version} for {period}", version=name, period=version.period.label) if version.period else name


def _record(actor: Actor, version: Version, verb: str, summary: str, *, shared: bool) -> None:
    record(actor, f"document.{verb}", version, summary, project_id=version.project_id, shared=shared)
