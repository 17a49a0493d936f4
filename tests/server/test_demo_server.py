"""The demo as `./run` starts it, history and all."""

import pytest
from django.conf import settings

from tests.support import api_walk
from tests.support.browser import Window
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
    demos = [project for project in listed if project["operator"] == "Demo Tree Trust"]
    assert len(demos) == len(list(settings.DEMO_CASES.glob("*.toml")))
    assert all(project["credits_issued"] > 0 and "made" in project["description"].lower() for project in demos)
    for role, row in [("operator", "Finish the report"), ("staff", "Validate the report"), ("verifier", "Verify the")]:
        Window(browser, server).sign_in(role).sees(row, f"home-{role}")
