"""Every route, for every kind of outsider and with every method."""

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, path, reverse

from tests.registry.access.table import SECRET, Own, Private, Public, StaffOnly, route_table
from tests.support.world import api_of, browser_of

METHODS = ("get", "post", "put", "patch", "delete")
OUTSIDERS = ["anonymous", "other_operator", "unassigned_verifier"]
OUTSIDERS += [pytest.param(role, marks=pytest.mark.extra) for role in ("newcomer", "holder")]


def route_names(patterns, namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from route_names(pattern.url_patterns, inner)
        else:
            yield namespace + (pattern.name or f"unnamed {pattern.pattern}")


def unlisted(patterns):
    return set(route_names(patterns)) - set(route_table())


def answers(actor, scene, wanted=lambda route: True):
    """(name, route, method, status, text) for each route. Every request is rolled back."""
    browser, api = browser_of(actor), api_of(actor)
    session = {name: cookie.value for name, cookie in browser.cookies.items()}
    for name, route in route_table().items():
        if not wanted(route):
            continue
        url = route.url(name, scene)
        for method in METHODS[: 1 if name == "api:schema" else None if name.startswith("api:") else 2]:
            browser.cookies.load(session)
            with transaction.atomic():
                response = getattr(api if name.startswith("api:") else browser, method)(url)
                body = b"".join(response.streaming_content) if response.streaming else response.content
                transaction.set_rollback(True)
            to_login = response.status_code == 302 and response.url.startswith(reverse("account_login"))
            yield name, route, method, 401 if to_login else response.status_code, body.decode(errors="replace")


def test_the_table_lists_every_route_and_no_other():
    assert set(route_names(get_resolver().url_patterns)) == set(route_table())


def test_a_route_missing_from_the_table_is_noticed():
    assert unlisted([*get_resolver().url_patterns, path("new/", lambda request: None, name="new")]) == {"new"}


@pytest.mark.parametrize("role", OUTSIDERS)
def test_an_outsider_gets_nothing_private(world, scene, role):
    signed_in = {Private: {404}, StaffOnly: {403}, Own: {200, 201, 204, 302, 400, 403, 409}}
    wrong = []
    for name, route, method, status, text in answers(getattr(world, role, None), scene):
        if isinstance(route, Public):
            allowed = {200, 302, 400, 401} | ({404} if "word" in route.about else set())
        else:
            allowed = {401} if role == "anonymous" else signed_in[type(route)]
        if role != "anonymous" and getattr(route, "may_be_absent", False):
            allowed = allowed | {404}
        if getattr(route, "may_be_down", False):
            allowed = allowed | {503}
        if status not in allowed | {405} or SECRET in text:
            wrong.append((name, method, status, "shows the secret" if SECRET in text else ""))
    assert not wrong


@pytest.mark.parametrize("role", ["operator", "verifier", "staff"])
def test_an_insider_finds_each_route_and_the_secret(world, scene, role):
    def is_theirs(route):
        return isinstance(route, StaffOnly) if role == "staff" else getattr(route, "insider", "") == role

    found = list(answers(getattr(world, role), scene, is_theirs))
    reached = {name for name, _, _, status, _ in found if status != 405}
    assert reached == {name for name, route in route_table().items() if is_theirs(route)}
    refusals = {401, 404, 500} | ({403} if role == "staff" else set())
    assert not [(name, method, status) for name, _, method, status, _ in found if status in refusals]
    assert role == "staff" or any(SECRET in text for *_, text in found)


def test_a_viewer_changes_nothing_of_the_organisation(world, scene):
    def is_shared_work(route):
        return isinstance(route, Private) and route.about != "organisation"

    writes = [
        (name, status) for name, _, method, status, _ in answers(world.viewer, scene, is_shared_work) if method != "get"
    ]
    # A page without a form answers a POST as it does a GET, and a body is validated before the service is asked.
    assert not [
        (name, status) for name, status in writes if status not in (400, 403, 404, 405) and name.startswith("api:")
    ]
    assert not [(name, status) for name, status in writes if status == 302]


@pytest.mark.parametrize("role", ["staff", "verifier"])
def test_drafts_are_private_even_from_staff_and_the_assigned_verifier(world, scene, role):
    draft = world.period(scene.project, {"year": 2022})
    upload = draft.uploads.get()
    pages = {
        "project": scene.draft,
        "period": draft,
        "upload": upload,
        "upload-original": upload,
        "run": draft.working_run,
    }
    browser = browser_of(getattr(world, role))
    assert {browser.get(reverse(name, args=[thing.pk])).status_code for name, thing in pages.items()} == {404}
    for name in ("project", "project-timeline"):
        assert draft.label not in browser.get(reverse(name, args=[scene.project.pk])).text
