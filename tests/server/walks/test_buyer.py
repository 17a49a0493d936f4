"""A buyer with a certificate and no account checks it down to the trees, and then buys and retires credits."""

import json
import re

from tests.support import api_walk, stories
from tests.support.browser import Window
from tests.support.server import wait_until

PASSWORD = "a-long-test-password"


def credits_on_sale(server):
    """The demo's operator is issued 174 credits, and retires the first 20 for a school."""
    operator, staff, verifier = (api_walk.demo_api(server, role) for role in ("operator", "staff", "verifier"))
    project = api_walk.apply_and_accept(operator, staff, "arb-urban-2010", stories.UTILITY)
    period = operator.post("periods", {"project": project["id"], "inputs": stories.year(2020)})["id"]
    api_walk.upload(operator, period, "trees.csv", stories.hackberries(100, latitude=26.3))
    _, issuance = api_walk.review_and_approve(operator, staff, verifier, period)
    prefix = f"{project['code']}-2020-01"
    operator.post("retirements", {"serials": [f"{prefix}-1-20"], "beneficiary": "A school", "purpose": "Heating"})
    bundle = f"/api/v1/public/issuances/{issuance['id']}/bundle/"
    return prefix, bundle


def save(window, link, folder):
    with window.page.expect_download() as download:
        window.page.get_by_role("link", name=link, exact=True).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def check_the_certificate(buyer, prefix, bundle_route, folder):
    buyer.page.goto("/")
    buyer.fill({"Serial number": f"{prefix}-1-200"})
    buyer.press("Look up")
    buyer.sees("no credit with that serial number")
    buyer.fill({"Serial number": f"{prefix}-1-20"})
    buyer.press("Look up")
    for text in ("It was retired for good", "For A school", "All of them now have the same status"):
        buyer.sees(text, "buyer-serial")
    buyer.audit()

    buyer.follow("Input data")
    assert len(save(buyer, "CSV", folder).read_text().splitlines()) == 1 + 100
    wait_until(lambda: buyer.page.request.get(bundle_route).status == 200, "the bundle")
    bundle = save(buyer, "Download the audit bundle", folder)
    buyer.follow("How to check it")
    keys = save(buyer, "the registry's keys", folder)
    recomputed = buyer.server.run("recompute", bundle, "--keys", keys, "--json", check=True)
    assert json.loads(recomputed.stdout)["periods"][0]["figures"]["credits_gross"] == stories.CREDITS_OF_100_HACKBERRIES


def open_an_account(buyer, staff):
    buyer.follow("Overview")
    buyer.follow("Sign up to register a project or to hold credits")
    buyer.fill({re.compile("E-?mail"): "buyer@test.example", "Your name": "Test buyer", "Password": PASSWORD})
    buyer.press("Sign up")
    buyer.follow("Create an organisation")
    buyer.fill({"Organisation name": "Test Bakery", "What it does here": "holder"})
    buyer.press("Create organisation")
    buyer.page.get_by_role("link", name="Credits", exact=True).click()
    buyer.press("Ask for approval")
    buyer.sees("Registry staff are deciding", "buyer-waits")
    staff.take_up("Approve an account holder", "Test Bakery")
    staff.sees("buyer@test.example", "holder-decision")
    staff.press("Save decision")


def test_a_buyer_checks_a_certificate_and_then_retires_credits(server, browser, tmp_path):
    prefix, bundle_route = credits_on_sale(server)
    buyer = Window(browser, server, phone=True)
    seller, staff = (Window(browser, server).sign_in(role) for role in ("operator", "staff"))
    check_the_certificate(buyer, prefix, bundle_route, tmp_path)
    open_an_account(buyer, staff)

    seller.page.goto("/credits/")
    seller.follow("Transfer credits")
    seller.fill({"Receiver": "Test Bakery", "Or these serial numbers": f"{prefix}-21-50"})
    seller.press("Continue")
    seller.sees("Offer 30 credits to Test Bakery?", "offer-question")
    seller.press("Offer the credits")

    buyer.take_up("Accept or decline a transfer", "30 credits")
    buyer.follow("Accept")
    buyer.sees(f"{prefix}-21-50", "accept-question")
    buyer.press("Accept the credits")
    buyer.follow("See your holdings")
    buyer.follow("Retire credits")
    buyer.fill({"Number of credits": "21", "Purpose": "Ovens\nand vans"})
    buyer.press("Continue")
    buyer.press("Go back and change it")
    buyer.fill({"Number of credits": "12"})
    buyer.press("Continue")
    buyer.sees("Retire 12 credits for Test Bakery?")
    buyer.sees(f"{prefix}-21-32", "retire-question")
    buyer.audit()
    buyer.press("Retire for good")
    for text in ("12 credits retired for Test Bakery", f"{prefix}-21-32", "Ovens and vans"):
        buyer.sees(text)
    assert save(buyer, "Download the certificate", tmp_path).read_bytes().startswith(b"%PDF")
