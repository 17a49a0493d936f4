import json
import subprocess
import sys

from tests.support import api_walk, stories
from tests.support.browser import Window
from tests.support.server import wait_until


def test_a_visitor_goes_from_a_serial_to_its_trees_and_recomputes_it(server, browser, tmp_path):
    operator = api_walk.new_operator(server)
    staff, verifier = (api_walk.demo_api(server, role) for role in ("staff", "verifier"))
    project = api_walk.apply_and_accept(operator, staff, "arb-urban-2010", stories.UTILITY)
    period = operator.post("periods", {"project": project["id"], "inputs": stories.year(2020)})["id"]
    api_walk.upload(operator, period, "trees.csv", stories.hackberries(100, latitude=27.5))
    _, issuance = api_walk.review_and_approve(operator, staff, verifier, period)
    serial = issuance["ranges"][0]["serials"].removesuffix("-1-174") + "-99"

    visitor = Window(browser, server)

    def save(link):
        with visitor.page.expect_download() as download:
            visitor.page.get_by_role("link", name=link, exact=True).click()
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        return path

    visitor.page.goto("/registry/")
    visitor.fill({"Serial number": serial})
    visitor.press("Look up")
    visitor.sees("It is now held", "public-serial")
    visitor.follow("Input data")
    assert len(save("CSV").read_text().splitlines()) == 1 + 100
    wait_until(
        lambda: visitor.page.request.get(f"/api/v1/public/issuances/{issuance['id']}/bundle/").status == 200,
        "the bundle",
    )
    bundle = save("Download the audit bundle")
    visitor.follow("How to check it")
    visitor.sees("Ed25519", "proof")
    command = [
        sys.executable,
        "-m",
        "registry.site.cli",
        "recompute",
        bundle,
        "--keys",
        save("Download the keys"),
        "--json",
    ]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert verdict["periods"][0]["figures"]["credits_gross"] == stories.CREDITS_OF_100_HACKBERRIES
