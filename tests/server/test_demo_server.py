"""The demo as `./run` starts it, history and all."""

import re
from collections import Counter

import pytest
from django.conf import settings

from tests.support import api_walk
from tests.support.browser import Window
from tests.support.crawl import crawl, read
from tests.support.english import is_english
from tests.support.inventory import inventory_in_inches
from tests.support.server import demo_server, wait_until


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with demo_server(tmp_path_factory.mktemp("demo")) as running:
        yield running


def test_the_five_steps_through_the_api(server, tmp_path):
    api_walk.walk_the_main_job(server, inventory_in_inches(tmp_path))


def test_the_demo_fills_in_its_history_behind_the_server(server, browser):
    wait_until(lambda: server.printed("history is complete"), "the demo's history")
    assert "stays as it is" not in server.log.read_text()
    listed = api_walk.Api(server).get("public/projects")["results"]
    demos = [project for project in listed if project["operator_name"] == "Demo Tree Trust"]
    assert len(demos) == len(list(settings.DEMO_CASES.glob("*.toml")))
    assert all(project["credits_issued"] > 0 and "made" in project["description"].lower() for project in demos)
    for role, row in [("operator", "Finish the report"), ("staff", "Validate the report"), ("verifier", "Verify the")]:
        Window(browser, server).sign_in(role).sees(row, f"home-{role}")


ROLES = (None, "holder", "operator", "verifier", "staff")
MAIN_PAGES = {
    *("public-home", "public-projects", "public-project", "public-issuance", "public-serial", "estimate"),
    *("account_login", "home", "holdings", "retirement-new", "project", "period", "upload", "engagement"),
}


def pages_of(server, browser, language, *, of_each_kind=1):
    """Yields (window, route's name, address, HTML) for each kind of page, as the first role that reaches it."""
    wait_until(lambda: server.printed("history is complete"), "the demo's history")
    seen = Counter()
    for role in ROLES:
        window = Window(browser, server)
        if role:
            window.sign_in(role)
        window.page.context.add_cookies([{"name": "django_language", "value": language, "url": server.url}])

        def get(address, window=window):
            answer = window.page.request.get(address)
            assert answer.ok, f"{answer.status} at {address}, which a page links to"
            return answer.text() if "text/html" in answer.headers["content-type"] else None

        for page in crawl(get, "/" if role else "/registry/", of_each_kind=of_each_kind, seen=seen):
            yield window, *page
        window.page.context.close()


def test_spanish_pages_hold_no_english_and_no_comma_in_a_coordinate(server, browser):
    faults = {}
    for _, _, address, html in pages_of(server, browser, "es", of_each_kind=2):
        page = read(html)
        faults |= {text: address for text in page.texts if is_english(text)}
        faults |= {value: address for value in page.coordinates if re.search(r"\d,\d", value)}
    assert not faults, "\n".join(f"{address}: {text}" for text, address in faults.items())


@pytest.mark.parametrize("only", [MAIN_PAGES, pytest.param(None, marks=pytest.mark.extra)], ids=["main", "all"])
def test_pages_are_accessible_on_a_phone(server, browser, only):
    faults = {}
    for window, name, address, _ in pages_of(server, browser, "es-mx"):
        if only is None or name in only:
            window.page.set_viewport_size({"width": 390, "height": 800})
            window.page.goto(address)
            window.sees("", f"demo-{name}")
            faults[name] = window.violations()
    assert faults.keys() >= MAIN_PAGES
    assert {name: found for name, found in faults.items() if found} == {}
