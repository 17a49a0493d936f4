import os
import re
import subprocess
import sys

import requests

from tests.support import api_walk, stories
from tests.support.browser import Window
from tests.support.paths import ROOT


def test_the_walk_through_in_the_docs_runs_from_token_to_retirement(server):
    program = "\n".join(re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text()))
    roles = {role: api_walk.demo_api(server, role) for role in ("operator", "staff", "verifier", "holder")}
    tokens = {f"{role.upper()}_TOKEN": api.token for role, api in roles.items()}
    environment = os.environ | tokens | {"TALLYWOOD_URL": server.url}
    ran = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert "Travel in 2020" in requests.get(ran.stdout.strip()).text
    newest = roles["holder"].get("holdings")["results"][0]["project"]
    held = roles["holder"].call("GET", "holdings", params={"project": newest})["results"]
    assert {block["status"]: block["quantity"] for block in held} == {
        "retired": 5,
        "held": stories.CREDITS_OF_100_HACKBERRIES - 5,
    }


def test_the_reference_is_served_by_the_registry_alone(server, browser):
    window, fetched = Window(browser, server), []
    window.page.on("request", lambda request: fetched.append(request.url))
    window.page.goto("/api/v1/docs/")
    window.page.get_by_role("link", name="retirements", exact=True).click()
    window.page.get_by_text("/api/v1/retirements/").first.wait_for()
    assert not window.faults
    assert all(url.startswith(server.url) for url in fetched)
