"""The review screen, the map, a ruling and the size limit, against the running server."""

import http.client
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support import api_walk, stories, walk_documents
from tests.support.browser import Window
from tests.support.places import box

MARKUP = "<img src=x onerror=alert(1)>"
SIDE = 60


def odd_inventory():
    """3,600 trees on a grid, and one with an impossible diameter."""
    rows = [
        f"T{n},{'Celtis ocidentalis' if n % 9 else 'Acer rubrum'},{8 + n % 9},{'LI' if n % 50 else 'dead'},"
        f"{-31 + n // SIDE / 10000:.4f},{116 + n % SIDE / 10000:.4f},Ward {n % 4}"
        for n in range(SIDE**2)
    ]
    return "\n".join(["Tag,Species,Across,Status,Lat,Lon,Ward", *rows, "Big,Acer rubrum,900,LI,-31,116.1,"])


def new_period(server, operator):
    staff = api_walk.demo_api(server, "staff")
    project = api_walk.apply_and_accept(operator, staff, "arb-urban-2010", stories.UTILITY)["id"]
    return project, operator.post("periods", {"project": project, "inputs": stories.year(2020)})["id"]


def submit(operator, period):
    run = operator.settled(f"runs/{operator.get(f'periods/{period}')['run']}")
    walk_documents.supply_through_api(operator, f"periods/{period}")
    operator.post(f"periods/{period}/submit", {"run": run["id"]})


def at_both_widths(window, text, picture):
    window.sees(text, picture)
    window.page.set_viewport_size({"width": 390, "height": 800})
    window.sees(text, f"{picture}-phone")
    assert window.page.evaluate("document.documentElement.scrollWidth") <= 390
    window.page.set_viewport_size({"width": 1280, "height": 800})


def review_a_file(window, folder):
    page, chooser = window.page, window.page.locator("form.upload [type=file]")
    with (folder / "huge.csv").open("wb") as huge:
        huge.truncate(600 * 10**6)
    chooser.set_input_files(folder / "huge.csv")
    assert chooser.evaluate("input => input.validationMessage") == "The file has 600 MB, and the limit is 500 MB."
    (folder / "wards.csv").write_text(odd_inventory())
    chooser.set_input_files(folder / "wards.csv")
    page.locator("form.upload button").click()
    window.sees("needs an answer", "upload-asks")
    window.follow("Answer")
    at_both_widths(window, "Celtis ocidentalis", "review")
    page.get_by_label("Which one holds").select_option("Across")
    page.get_by_label('What does "LI" mean').select_option("alive")
    window.press("Read the file")
    page.get_by_label("in which unit").select_option("in")
    window.press("Read the file")
    at_both_widths(window, "3,601 read, 3,600 counted", "review-species")
    page.get_by_label("Which species is it").select_option("Celtis occidentalis")
    window.press("Read the file again")
    window.sees("Values already settled")
    window.follow("remembered")
    window.sees("Only proposed", "remembered")


def test_a_file_is_reviewed_mapped_and_found_to_overlap(server, browser, tmp_path):
    operator, window = api_walk.demo_api(server, "operator"), Window(browser, server).sign_in("operator")
    project, period = new_period(server, operator)
    land = {"boundary": ("land.geojson", box(115.9995, -31.0005, 116.005, -30.9935))}
    operator.post(f"projects/{project}/areas", data={"name": "Wards", "declared_hectares": 41}, files=land)
    page = window.page
    page.goto(f"/periods/{period}/")
    page.locator("#progress").wait_for(state="detached")
    review_a_file(window, tmp_path)
    page.goto(f"/periods/{period}/")
    window.sees("outside the project's boundary", "checks")

    page.goto(f"/projects/{project}/map/")
    at_both_widths(window, "3,600 in view", "map-clusters")
    page.locator(".map-cluster").first.click()
    expect(page.locator(".map-cluster")).to_have_count(0)
    window.sees("in view", "map-trees")

    rival = api_walk.new_operator(server)
    _, theirs = new_period(server, rival)
    api_walk.upload(rival, theirs, "one.csv", f"id,species,dbh_cm,lat,lon\n{MARKUP},Acer rubrum,30,-31,116")
    submit(rival, theirs)
    submit(operator, period)
    staff = Window(browser, server).sign_in("staff")
    staff.page.goto(f"/periods/{theirs}/map/")
    staff.sees("1 in view")
    staff.page.locator(".map-view").click()
    expect(staff.page.locator(".leaflet-popup")).to_contain_text(MARKUP)
    staff.sees("Acer rubrum", "map-popup")

    staff.page.goto(f"/periods/{period}/overlaps/")
    at_both_widths(staff, MARKUP, "overlaps")
    staff.follow("Rule")
    staff.fill({"Both: no tonne": True, "Reason": "Two stems, with two owners."})
    staff.sees("Who may be credited", "ruling")
    staff.press("Record ruling")
    staff.sees("Both may be credited", "rulings")
    page.goto(f"/periods/{period}/")
    window.sees("May be credited", "period-overlap")


def test_an_oversized_upload_is_refused_before_it_is_sent(server):
    connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=60)
    connection.request("POST", "/api/v1/periods/", headers={"Content-Length": str(600 * 10**6)})
    assert connection.getresponse().status == 413
    connection.close()
