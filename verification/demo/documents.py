"""The demo's operator supplying what the protocol requires."""

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.documents.folders import Folder
from registry.documents.services import Offer, supply
from registry.projects.models import Project
from registry.reporting.models import Period
from verification.demo.cast import Cast

CONTENT = b"Made up for the demo. A real project files the document itself here.\n"


def supply_for_application(cast: Cast, project: Project) -> None:
    _supply_missing(cast, Project.objects.get(id=project.id))


def supply_for_period(cast: Cast, period: Period) -> None:
    _supply_missing(cast, Period.objects.get(id=period.id))


def _supply_missing(cast: Cast, owner: Project | Period) -> None:
    missing = [item.asked for item in Folder.of(owner).items() if item.is_missing]
    offers = [
        Offer(asked.key, file=None if asked.attestation else SimpleUploadedFile(f"{asked.key}.txt", CONTENT))
        for asked in missing
    ]
    if offers:
        supply(cast.operator, owner, offers)
