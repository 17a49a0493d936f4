"""Samples and the calendar."""

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.duties.services import reports
from registry.fieldwork.services import draws, entries
from tests.registry.access.table import SECRET, Own, Private, Public, each
from tests.support import field


def furnish(world, scene):
    period, scene.sample = field.drawn(world, latitude=12.0)
    scene.site = scene.sample.sites.first()
    photo = SimpleUploadedFile(SECRET, field.jpeg())
    scene.field_entry = entries.enter(world.operator, scene.site, values={"status": "alive"}, note=SECRET, photo=photo)
    field.submit_sample(world, period, scene.sample, "approved")
    draws.draw_recheck(world.verifier, scene.period, slot="trees", size=1)
    scene.duty = period.project.duties.get(key="monitoring-1")
    answers, file = [SECRET] * len(scene.duty.questions), SimpleUploadedFile(SECRET, SECRET.encode())
    scene.duty_report = reports.file_report(world.operator, scene.duty, answers=answers, attested=True, file=file)


def page_and_api(*names):
    return [prefix + name for name in names for prefix in ("", "api:")]


ROUTES = {
    **each(Own(), "calendar", "api:sample-list", "api:field-entry-list", "api:duty-list", "api:duty-report-list"),
    **each(Private("project"), "project-samples", "project-calendar"),
    **each(Private("period"), "sample-draw", "recheck-draw"),
    **each(Private("period"), "api:period-sample-plans", "api:period-draw", "api:period-recheck"),
    **each(Private("sample"), "sample", "api:sample-detail", "api:sample-sites", "api:sample-comparison"),
    **each(Private("sample"), *page_and_api("sample-workbook", "sample-kml", "sample-extend", "sample-set-aside")),
    **each(Private("sample"), *page_and_api("sample-finish", "sample-send")),
    **each(Private("site"), "site", "api:site-detail", "api:site-enter"),
    **each(Private("field_entry"), "field-entry-preview", "api:field-entry-detail"),
    **each(Private("field_entry"), *page_and_api("field-entry-photo", "field-entry-strike-out")),
    "api:public-draw-list": Public(),
    **each(Public("sample"), "public-draw", "api:public-draw-detail"),
    **each(Public("sample"), "api:public-draw-record", "api:public-draw-population"),
    **each(Private("duty"), "duty", "api:duty-detail", *page_and_api("duty-file", "duty-excuse")),
    "api:duty-report-detail": Private("duty_report"),
    **each(Private("duty_report"), *page_and_api("duty-report-accept", "duty-report-return", "duty-report-evidence")),
}
