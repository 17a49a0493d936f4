"""From a tree inventory to issued credits, against the running server and its workers."""

import json

from tests.support import api_walk, stories
from tests.support.browser import Window
from tests.support.browser_walk import Walk
from tests.support.inventory import inventory_in_inches


def test_the_five_steps_in_a_browser(server, browser, tmp_path):
    inventory, walk = inventory_in_inches(tmp_path), Walk(browser, server, "arb-urban-2010")
    operator = walk.operator
    walk.sign_up()
    walk.apply(stories.UTILITY, hectares=12000)
    walk.accept()

    walk.open_period(stories.year(2020))
    walk.upload("trees", inventory.path)
    operator.sees("needs an answer", "unit-question")
    operator.follow("Answer")
    operator.page.get_by_label("in which unit").select_option("in")
    operator.press("Read the file")
    operator.sees("What was read")
    operator.follow("Back to the report")
    operator.sees(f"{inventory.rows:,} read, {inventory.counted:,} counted")
    operator.sees("DBH")
    operator.sees("Set aside")
    operator.sees("carbon_stock_tc")
    credits = walk.submit()
    stock = json.loads(server.run("inspect", inventory.path, "--dbh-unit", "in", "--json").stdout)["carbon_tc"]
    assert credits == int(stock * 3.67 - 2 * 0.00878)

    walk.validate()
    walk.assign()
    walk.go_through_the_checklist()
    walk.settle_a_finding()
    walk.sign(credits)
    walk.approve()

    operator.page.get_by_role("link", name="Credits", exact=True).click()
    operator.sees(f"-2020-01-1-{credits}", "holdings")
    visitor = Window(browser, server)
    visitor.page.goto("/")
    visitor.sees("Public registry", "public-projects")
    visitor.follow(walk.name)
    visitor.sees(f"-2020-01-1-{credits}", "public-project")
    visitor.follow("Statement and trace")
    visitor.sees("It is sound.", "public-issuance")


def test_a_planting_pays_the_pool_through_the_api(server):
    operator = api_walk.new_operator(server)
    staff, verifier = (api_walk.demo_api(server, role) for role in ("staff", "verifier"))
    project = api_walk.apply_and_accept(operator, staff, "cfc-planting-11", stories.PLANTING)
    period = operator.post("periods", {"project": project["id"], "inputs": {"milestone": 0}})["id"]
    assert api_walk.upload(operator, period, "sites.csv", stories.large_deciduous_sites(1000))["status"] == "ready"
    _, issuance = api_walk.review_and_approve(operator, staff, verifier, period)
    assert {key: issuance[f"credits_{key}"] for key in ("gross", "pool", "operator")} == stories.CREDITS_OF_1000_SITES
    assert [(part["account"], part["quantity"]) for part in issuance["ranges"]][1] == ("CFC pool", 16)
