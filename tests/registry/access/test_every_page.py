"""The page of every route, also those that no link of the demo reaches, in Chromium at both widths."""

import mimetypes
import re
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from django.contrib.staticfiles import finders
from django.db import transaction

from tests.registry.access.table import route_table
from tests.support.browser import Window, chromium
from tests.support.crawl import read
from tests.support.english import is_english
from tests.support.world import browser_of

pytestmark = pytest.mark.extra

READERS = ("anonymous", "operator", "verifier", "staff", "holder")
# What the scene's people wrote.
NAMES = re.compile(r"Organisation (of the [\w-]+|without an admin)|receiver-of-a-project|Every site was empty")


def pages_of(world, scene, language):
    """Route's name → HTML, as the first role that gets a page there."""
    clients = [browser_of(getattr(world, role, None)) for role in READERS]
    pages = {}
    for name, route in route_table().items():
        for client in () if name.startswith("api:") else clients:
            client.cookies.pop("messages", None)
            client.cookies["django_language"] = language
            with transaction.atomic():
                answer = client.get(route.url(name, scene))
                transaction.set_rollback(True)
            if answer.status_code == 200 and not answer.streaming and answer.content.startswith(b"<!doctype html>"):
                pages[name] = answer.text
                break
    return pages


def test_every_page_is_accessible_and_fits_the_screen(world, scene):
    pages = pages_of(world, scene, "en")

    # Django refuses queries while Playwright runs, so the pages are fetched first.
    def serve(route):
        path = urlsplit(route.request.url).path
        if file := path.startswith("/static/") and finders.find(path.removeprefix("/static/")):
            route.fulfill(body=Path(file).read_bytes(), content_type=mimetypes.guess_type(file)[0])
        elif html := pages.get(path.removeprefix("/")):
            route.fulfill(body=html, content_type="text/html")
        else:
            route.fulfill(status=404)

    faults = {}
    with chromium() as browser:
        window = Window(browser, SimpleNamespace(url="http://127.0.0.1"), phone=True)
        window.page.route("**", serve)
        for name in pages:
            window.page.goto(f"/{name}")
            window.keep_pictures(f"route-{name}")
            faults[name] = window.violations()
    assert {"reversal-default", "key-revoke", "bar-lift", "reference-row"} <= faults.keys()
    assert {name: found for name, found in faults.items() if found} == {}


def test_no_page_holds_english_in_spanish(world, scene):
    pages = pages_of(world, scene, "es")
    texts = {text: name for name, html in pages.items() for text in read(NAMES.sub("", html)).texts}
    assert not [f"{name}: {text}" for text, name in texts.items() if is_english(text)]
