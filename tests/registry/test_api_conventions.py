"""What holds on every route: tokens, the error shape, paging, rate limits and Idempotency-Key."""

import re
from base64 import b64encode

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from rest_framework.test import APIClient

from registry.accounts.models import ApiToken, IdempotentRequest
from registry.accounts.services import create_token
from registry.ledger.models import Entry
from registry.projects.models import Project
from tests.support import stories
from tests.support.races import all_at_once
from tests.support.world import api_of

DRAFT = {
    "protocol": "arb-urban-2010",
    "name": "Elms",
    "description": "Made up.",
    "country": "US",
    "facts": stories.UTILITY,
}


def bearing(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def post(api, route, body=None, key="one"):
    return api.post(f"/api/v1/{route}/", body, format="json", HTTP_IDEMPOTENCY_KEY=key)


def code_of(response):
    assert set(response.json()["error"]) == {"code", "message", "problems"}
    return response.status_code, response.json()["error"]["code"]


def test_a_token_is_stored_hashed_and_ends_by_expiry_or_revocation(world):
    (expiring, first), (revoked, second) = (create_token(world.operator, "test") for _ in range(2))
    assert first not in str(list(ApiToken.objects.values()))
    assert bearing(first).delete(f"/api/v1/tokens/{revoked.id}/").status_code == 204
    ApiToken.objects.filter(id=expiring.id).update(expires_at=timezone.now())
    assert {code_of(bearing(secret).get("/api/v1/me/")) for secret in (first, second)} == {
        (401, "authentication_failed")
    }


def test_a_token_does_only_what_its_scopes_allow_and_cannot_widen_them(world):
    period = world.period(status="verified")
    api = bearing(create_token(world.staff, "test", scopes=["write", "account"])[1])
    assert code_of(api.get("/api/v1/projects/")) == (403, "permission_denied")
    assert code_of(post(api, f"periods/{period.id}/approve")) == (403, "permission_denied")
    assert code_of(post(api, "tokens", {"name": "More", "scopes": ["credits"]})) == (403, "permission_denied")
    assert post(api, "tokens", {"name": "Less", "scopes": ["write"]}).status_code == 201


def test_every_error_has_one_shape(world):
    api = api_of(world.operator)
    assert code_of(api.get("/api/v1/nowhere/")) == (404, "not_found")
    assert code_of(api.get("/api/v1/projects/?cursor=nonsense")) == (404, "not_found")
    of_another_list = b64encode(b"p=17").decode()
    assert code_of(api.get("/api/v1/projects/", {"cursor": of_another_list})) == (404, "not_found")
    assert code_of(api.post("/api/v1/projects/", "{", content_type="application/json")) == (400, "invalid")
    assert code_of(api.post("/api/v1/projects/", "x", content_type="text/plain")) == (415, "unsupported_media_type")
    assert code_of(post(api, f"projects/{world.project().id}/apply")) == (409, "wrong_status")
    refused = post(api, "projects", DRAFT | {"facts": stories.UTILITY | {"planned_sites": -1}})
    assert [problem["field"] for problem in refused.json()["error"]["problems"]] == ["facts.planned_sites"]


def test_following_the_cursor_gives_each_row_once(world):
    api, made = api_of(world.operator), {str(world.draft_project().id) for _ in range(5)}
    seen, url = [], "/api/v1/projects/?limit=2"
    while url:
        page = api.get(url).json()
        seen, url = seen + [project["id"] for project in page["results"]], page["next"]
    assert sorted(seen) == sorted(made)


def test_no_name_in_the_schema_is_a_path_of_the_orm(db):
    schema = APIClient().get("/api/v1/schema/", {"format": "json"}).text
    assert '"retired_from"' in schema
    assert not re.findall(r'"\w+__\w+"', schema)


def test_the_schema_keeps_to_the_rules_for_names(db):
    schema = APIClient().get("/api/v1/schema/", {"format": "json"}).json()
    operations = [operation for path in schema["paths"].values() for operation in path.values()]
    names = {given["name"] for operation in operations for given in operation.get("parameters", [])}
    # Those with a title are the engine's records and the signed statement, whose keys are stored.
    shapes = [shape for shape in schema["components"]["schemas"].values() if "title" not in shape]
    fields = [field for shape in shapes for field in shape.get("properties", {}).items()]
    names |= {name for name, _ in fields}
    assert {name for name in names if name.endswith("_id")} == {"subject_id", "cause_id", "old_id"}
    assert not names & {"state", "search"}
    for kind, ending in [("date", "_on"), ("date-time", "_at")]:
        assert {name[-3:] for name, field in fields if field.get("format") == kind} == {ending}


def test_the_schema_offers_filters_and_paging_only_where_they_act(db):
    paths = APIClient().get("/api/v1/schema/", {"format": "json"}).json()["paths"]
    for route, wanted in [("projects/{id}/timeline", {"id", "cursor", "limit"}), ("reference-tables", set())]:
        assert {given["name"] for given in paths[f"/api/v1/{route}/"]["get"].get("parameters", [])} == wanted


def test_engagements_are_filtered_by_whether_they_have_ended(world):
    periods = {True: world.period(status="approved"), False: world.period(status="verifying")}
    for has_ended, period in periods.items():
        found = api_of(world.staff).get("/api/v1/engagements/", {"has_ended": has_ended}).json()["results"]
        assert [engagement["period"] for engagement in found] == [str(period.id)]


def test_the_rate_limit_answers_429_until_the_next_minute(world, settings):
    settings.API_REQUESTS_PER_MINUTE = 2
    api, other = api_of(world.operator), api_of(world.holder)
    with time_machine.travel(timezone.now().replace(second=45, microsecond=0), tick=False) as clock:
        *allowed, refused = (api.get("/api/v1/me/") for _ in range(3))
        assert [response.status_code for response in (*allowed, other.get("/api/v1/me/"))] == [200] * 3
        assert (code_of(refused), refused["Retry-After"]) == ((429, "throttled"), "15")
        clock.shift(15)
        assert api.get("/api/v1/me/").status_code == 200


def test_a_repeat_gets_the_first_answer_and_a_different_body_is_refused(world):
    api = api_of(world.operator)
    assert post(api, "projects", DRAFT | {"name": ""}).status_code == 400
    first, again = (post(api, "projects", DRAFT) for _ in range(2))
    assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (201, first.json(), "true")
    assert code_of(post(api, "projects", DRAFT | {"name": "Oaks"})) == (409, "idempotency_key_reused")
    assert Project.objects.count() == 1
    assert post(api_of(world.other_operator), "projects", DRAFT).json()["id"] != first.json()["id"]


def test_a_repeat_is_in_the_language_of_the_first_answer(world):
    api, url = api_of(world.operator), "/api/v1/periods/"
    body = {"project": world.planting_period(status="approved").project_id, "inputs": {"milestone": 4}}
    headers = {"HTTP_IDEMPOTENCY_KEY": "one", "HTTP_ACCEPT_LANGUAGE": "es"}
    first, again = (api.post(url, body, format="json", **headers) for _ in range(2))
    assert (first.status_code, again.json()) == (201, first.json())


def test_a_repeated_upload_is_known_by_its_content(world):
    api, url = api_of(world.operator), f"/api/v1/periods/{world.period().id}/uploads/"
    first, again, other = (
        api.post(
            url,
            {"slot": "trees", "file": SimpleUploadedFile("t.csv", stories.hackberries(n))},
            HTTP_IDEMPOTENCY_KEY="k",
        )
        for n in (3, 3, 4)
    )
    assert (first.status_code, again.json()["id"], other.status_code) == (202, first.json()["id"], 409)


def test_a_stored_answer_does_not_give_a_tokens_secret_away(world):
    secret = post(api_of(world.operator), "tokens", {"name": "New", "scopes": ["read"]}).json()["secret"]
    assert secret not in str(list(IdempotentRequest.objects.values()))


def test_moving_credits_needs_a_key(world):
    api = bearing(create_token(world.staff, "test")[1])
    refused = api.post(f"/api/v1/periods/{world.period(status='verified').id}/approve/")
    assert [problem["field"] for problem in refused.json()["error"]["problems"]] == ["Idempotency-Key"]
    assert not Entry.objects.exists()


def test_the_key_is_stored_in_the_transaction_of_its_change(world, monkeypatch):
    monkeypatch.setattr("registry.accounts.idempotency.LocalJSONRenderer", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        post(api_of(world.operator), "projects", DRAFT)
    assert (Project.objects.count(), IdempotentRequest.objects.count()) == (0, 0)


def test_twins_sent_at_once_act_once_and_get_one_answer(committing_world):
    secret = create_token(committing_world.operator, "test")[1]
    answers = all_at_once([lambda: post(bearing(secret), "projects", DRAFT)] * 6)
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {(201, str(Project.objects.get().id))}
