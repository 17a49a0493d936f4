from django.urls import reverse

from registry.projects.models import Project
from registry.reporting import land
from registry.reporting.maps import map_data
from registry.reporting.selectors import approved_slots
from tests.support import stories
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


def test_land_overlaps_only_where_more_than_a_fence_is_shared(world):
    own, overlapping, next_door = (world.draft_project(name=name) for name in "abc")
    for project, west in ((own, 10), (overlapping, 10.005), (next_door, 9.99)):
        add_land(world.operator, project, west, 0, west + 0.01, 0.01)
    shared = land.overlapping_land(own, Project.objects.all())
    # At the equator 0.005° of longitude is 556.6 m, and 0.01° of latitude is 1,105.7 m.
    assert {project: round(hectares, 1) for project, hectares in shared.items()} == {overlapping: 61.5}
