"""Building audit bundles in a worker."""

import tempfile
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Sum

from quantification.bundles.archive import write_bundle
from registry.core import files, jobs
from registry.issuance.models import Issuance
from registry.proof import contents
from registry.proof.models import Bundle, SigningKey
from registry.proof.services import keys
from registry.reporting.models import Period, Upload
from registry.reporting.services.runs import queue_for

# A revoked key may leave thousands to build, which must not crowd out people's uploads.
ORDERS_AT_A_TIME = 200


def order_on_approval(period: Period, **_: Any) -> None:
    if period.status == Period.Status.APPROVED:
        bundle_of(Issuance.objects.get(period=period))


def order_missing() -> None:
    for issuance in Issuance.objects.filter(bundle__file=None).order_by("-created_at")[:ORDERS_AT_A_TIME]:
        bundle_of(issuance)


def bundle_of(issuance: Issuance) -> Bundle:
    """The bundle has a `file` if it can be downloaded now. Otherwise a job is building it."""
    bundle = Bundle.objects.filter(issuance=issuance).select_related("file", "job").first()
    if bundle and _is_there_or_coming(bundle):
        return bundle
    with transaction.atomic():
        bundle, _ = Bundle.objects.select_for_update().get_or_create(issuance=issuance)
        if not _is_there_or_coming(bundle):
            tables = Upload.objects.filter(period__project=issuance.project_id, is_discarded=False)
            queue = queue_for(tables.aggregate(size=Sum("extract__size", default=0))["size"])
            bundle.job = jobs.enqueue(build, queue=queue, issuance_id=str(issuance.id))
            bundle.file = bundle.key = None
            bundle.save()
    return bundle


def _is_there_or_coming(bundle: Bundle) -> bool:
    return files.exists(bundle.file_id) if bundle.file_id else bool(bundle.job and bundle.job.is_active)


def build(attempt: jobs.Attempt, issuance_id: str) -> None:
    issuance = Issuance.objects.select_related("project", "run").get(id=issuance_id)
    key = keys.active_key()
    with tempfile.TemporaryFile() as file:
        with write_bundle(file, keys.private_half(key), registry=settings.PUBLIC_URL) as bundle:
            contents.fill(bundle, issuance)
        stored = files.store(file)
    with attempt.finishing():
        # A key revoked meanwhile leaves the bundle missing, so that it is built again.
        if SigningKey.objects.select_for_update().get(pk=key.pk).status != SigningKey.Status.REVOKED:
            Bundle.objects.filter(issuance=issuance).update(file=stored, key=key)
