"""The review screen, through Django's test client."""

import csv
import io

from django.urls import resolve, reverse

from registry.reporting.models import Upload
from registry.reporting.review_form import field_name
from tests.support.world import work_off_jobs


class Review:
    def __init__(self, browser, upload):
        self.browser, self.upload = browser, upload

    @property
    def url(self):
        return reverse("upload-answer", args=[self.upload.id])

    @property
    def page(self):
        return self.browser.get(self.url)

    def field(self, *key):
        return self.page.context["form"][field_name(list(key))]

    def entries(self):
        return {field.html_name: "" if field.value() is None else field.value() for field in self.page.context["form"]}

    def send(self, changes, **more):
        """Posts the form as it is shown, with changes by question key, and follows it to the new upload."""
        entries = self.entries()
        changed = {field_name([key] if isinstance(key, str) else list(key)): value for key, value in changes.items()}
        assert set(changed) <= set(entries)
        response = self.browser.post(self.url, entries | changed | more)
        assert response.status_code == 302, response.context["form"].errors
        work_off_jobs()
        self.upload = Upload.objects.get(**resolve(response.url).kwargs)
        return self.upload


def downloaded(response):
    assert response.status_code == 200
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig"))))
