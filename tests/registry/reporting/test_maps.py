import runpy

from django.urls import reverse

from quantification.cases import load_case
from registry.projects.models import Project
from registry.reporting import land
from registry.reporting.maps import map_data
from registry.reporting.selectors import approved_slots
from registry.reporting.services import periods
from registry.site import settings as site_settings
from tests.support import stories
from tests.support.paths import EXAMPLES
from tests.support.places import add_land
from tests.support.world import browser_of


def test_many_trees_come_as_clusters_and_few_as_labelled_rows(world):
    period = world.period(trees=stories.hackberries(3000) + b"\nT-big,Acer rubrum,900,,41.0001,-93.0001")
    add_land(world.operator, period.project, -93.1, 40.9, -92.9, 41.5)
    browser, url = browser_of(world.operator), reverse("period-map-data", args=[period.id])
    whole = browser.get(url).json()
    assert whole["bounds"] == [-93.1, 40.9, -92.9, 41.5]
    assert whole["boundary"]["type"] == "MultiPolygon"
    assert sum(cluster["count"] for cluster in whole["layers"][0]["clusters"]) == 3000
    (layer,) = browser.get(url, {"bbox": "-93.1,41.00005,-92.9,41.00025"}).json()["layers"]
    rows = [dict(zip(layer["columns"], point["values"], strict=True)) for point in layer["points"]]
    assert [(row["Tree or site id"], row["Diameter at breast height (cm)"]) for row in rows] == [
        ("T1", 40.4),
        ("T2", 40.4),
    ]
    assert {browser.get(url, {"bbox": bad}).status_code for bad in ("x", "1,2,3", "nan,0,1,1", "5,5,1,1")} == {400}
    assert 'data-tiles=""' in browser.get(reverse("project-map", args=[period.project_id])).text


def test_a_draft_is_on_the_operators_map_alone(world):
    project = world.period(trees=stories.hackberries(10), status="approved").project
    world.period(project, stories.year(2021), stories.hackberries(25))
    url = reverse("project-map-data", args=[project.id])
    totals = [browser_of(actor).get(url).json()["layers"][0]["total"] for actor in (world.operator, world.staff)]
    assert totals == [25, 10]
    assert [layer.total for layer in map_data(project, approved_slots(project)).layers] == [10]


def only_layer(world, example, inputs, slot, rows):
    case = load_case(EXAMPLES / "demo" / f"{example}.toml")
    project = world.project(case.protocol.id, case.project.model_dump(mode="json", exclude_unset=True))
    period = periods.open_period(world.operator, project, inputs)
    upload = world.upload(period, "\n".join(rows).encode(), slot=slot)
    assert upload.extract_id, (upload.problems, upload.questions)
    (layer,) = browser_of(world.operator).get(reverse("period-map-data", args=[period.id])).json()["layers"]
    return layer


def test_a_plot_is_one_point_however_many_trees_it_has(world):
    rows = ["plot,measured_on,latitude,longitude,tree,species,dbh_cm,height_m,vigour"]
    for plot, latitude, tree in (("A", 19.1, 1), ("A", 19.1, 2), ("B", 19.2, 1)):
        rows.append(f"{plot},2021-04-12,{latitude},-99.1,{tree},Pinus patula,35,20,1")
    area = {"method": "plots", "deep_ripped_hectares": 0}
    inputs = {"end": "2021-12-31", "verification": "full", "contract_years": 30, "areas": {"El Pinar": area}}
    layer = only_layer(world, "mexico-ejido-plots", inputs, "areas.El Pinar.plots", rows)
    assert (layer["kind"], layer["total"]) == ("plots", 2)
    assert [(point["latitude"], point["values"][0]) for point in layer["points"]] == [(19.1, "A"), (19.2, "B")]


def test_points_off_the_canopy_are_faint(world):
    rows = ["id,cover,latitude,longitude", "1,tree,41.1,-93.1", "2,grass,41.2,-93.2", "3,tree,,"]
    stands = [{"acres": 18, "table": "Made up", "age": 40, "tco2e_per_acre": 150}]
    inputs = {"date": "2020-09-14", "stock": {"method": "gtr-table", "cover_from": "point-file", "stands": stands}}
    layer = only_layer(world, "preservation-gtr-table", inputs, "stock.canopy_points", rows)
    assert (layer["kind"], layer["total"]) == ("points", 2)
    assert [(point["latitude"], point["faint"]) for point in layer["points"]] == [(41.1, False), (41.2, True)]


def test_base_tiles_reach_the_map_and_only_their_site_is_allowed(world, settings, monkeypatch):
    assert settings.CONTENT_SECURITY_POLICY["DIRECTIVES"]["img-src"] == ["'self'", "data:"]
    url = "https://{s}.tiles.example/{z}/{x}/{y}.png"
    monkeypatch.setenv("TALLYWOOD_MAP_TILES_URL", url)
    monkeypatch.setenv("TALLYWOOD_MAP_TILES_CREDIT", "<Mappers>")
    configured = runpy.run_path(site_settings.__file__)
    for name in ("MAP_TILES_URL", "MAP_TILES_CREDIT", "CONTENT_SECURITY_POLICY"):
        setattr(settings, name, configured[name])
    page = browser_of(world.operator).get(reverse("project-map", args=[world.draft_project().id]))
    assert f'data-tiles="{url}" data-credit="&lt;Mappers&gt;"' in page.text
    assert "img-src 'self' data: https://*.tiles.example" in page["Content-Security-Policy"].split("; ")


def test_land_overlaps_only_where_more_than_a_fence_is_shared(world):
    own, overlapping, next_door = (world.draft_project(name=name) for name in "abc")
    for project, west in ((own, 10), (overlapping, 10.005), (next_door, 9.99)):
        add_land(world.operator, project, west, 0, west + 0.01, 0.01)
    shared = land.overlapping_land(own, Project.objects.all())
    # At the equator 0.005° of longitude is 556.6 m, and 0.01° of latitude is 1,105.7 m.
    assert {project: round(hectares, 1) for project, hectares in shared.items()} == {overlapping: 61.5}
