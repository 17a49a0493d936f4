"""The main job through the REST API of a running server."""

import re
import uuid

import requests

from tests.support import stories, walk_documents, walk_holders
from tests.support.server import PATIENCE_SECONDS, wait_until


class Api:
    def __init__(self, server, token=None):
        self.server, self.token = server, token

    def call(self, method, route, body=None, **options):
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        headers["Idempotency-Key"] = uuid.uuid4().hex
        url = f"{self.server.url}/api/v1/{route}/"
        response = requests.request(method, url, json=body, headers=headers, timeout=PATIENCE_SECONDS, **options)
        assert response.ok, f"{method} {route}: {response.status_code} {response.text[:2000]}"
        return response.json() if response.content else None

    def get(self, route):
        return self.call("GET", route)

    def post(self, route, body=None, **options):
        return self.call("POST", route, body, **options)

    def settled(self, route):
        """The upload or run, once its job has ended."""

        def ended():
            found = self.get(route)
            return found["job"]["status"] not in ("queued", "running") and found

        return wait_until(ended, route)


def demo_api(server, role):
    """Signs in to the pages and makes a token there, as a person would."""
    email, password = server.login(role)
    with requests.Session() as session:
        for page, fields in [
            ("accounts/login", {"login": email, "password": password}),
            ("tokens", {"name": "Test", "days": 1, "scopes": ["read", "write", "credits", "account"]}),
        ]:
            url = f"{server.url}/{page}/"
            session.get(url)
            answer = session.post(url, fields | {"csrfmiddlewaretoken": session.cookies["csrftoken"]})
    return Api(server, re.search(r'id="secret">([^<]+)', answer.text)[1])


def new_operator(server):
    name = uuid.uuid4().hex[:8]
    account = {"email": f"operator-{name}@test.example", "name": "Test operator", "password": "a-long-test-password"}
    person = Api(server, Api(server).post("sign-up", account)["secret"])
    return Api(server, person.post("organisations", {"name": f"Utility {name}", "kind": "operator"})["secret"])


def apply_and_accept(operator, staff, protocol, facts):
    details = {"protocol": protocol, "name": "Shade trees", "description": "Made up.", "country": "US", "facts": facts}
    project = operator.post("projects", details)["id"]
    operator.post(f"projects/{project}/areas", {"name": "Service area", "declared_hectares": 12000})
    walk_documents.supply_through_api(operator, f"projects/{project}")
    operator.post(f"projects/{project}/apply")
    walk_holders.approve_through_api(staff, operator.get("me")["organisation"]["id"])
    return staff.post(f"projects/{project}/accept")


def upload(operator, period, name, content):
    started = operator.post(f"periods/{period}/uploads", data={"slot": "trees"}, files={"file": (name, content)})
    return operator.settled(f"uploads/{started['id']}")


def review_and_approve(operator, staff, verifier, period):
    """Steps 3 to 5. Returns the run and its issuance."""
    run = operator.settled(f"runs/{operator.get(f'periods/{period}')['run']}")
    walk_documents.supply_through_api(operator, f"periods/{period}")
    operator.post(f"periods/{period}/submit", {"run": run["id"]})
    staff.post(f"periods/{period}/validate", {"approve_stated_figures": True})
    assigned = staff.post(f"periods/{period}/assign", {"body": verifier.get("me")["organisation"]["id"]})

    engagement = f"engagements/{assigned['id']}"
    verifier.post(f"{engagement}/declare", {"has_conflict": False})
    items = verifier.get(engagement)["checklist"]
    answers = [{"key": item["key"], "verdict": "met", "revision": item["revision"]} for item in items]
    verifier.post(f"{engagement}/checklist", {"run": run["id"], "answers": answers})
    asked = {"title": "Fuel", "text": "Where are the receipts?", "kind": "clarification", "is_material": True}
    finding = f"findings/{verifier.post(f'{engagement}/findings', asked)['id']}"
    operator.post(f"{finding}/reply", {"text": "In the fleet office."})
    assert verifier.get(finding)["messages"][-1]["text"] == "In the fleet office."
    verifier.post(f"{finding}/close", {"text": "Seen."})
    credits = run["result"]["figures"]["credits_gross"]
    verifier.post(f"{engagement}/sign", {"run": run["id"], "opinion": "positive", "credits": credits, "text": "Sound."})
    return run, staff.post(f"periods/{period}/approve")


def walk_the_main_job(server, inventory):
    operator, staff, verifier = new_operator(server), demo_api(server, "staff"), demo_api(server, "verifier")
    project = apply_and_accept(operator, staff, "arb-urban-2010", stories.UTILITY)
    period = operator.post("periods", {"project": project["id"], "inputs": stories.year(2020)})["id"]

    asking = upload(operator, period, inventory.path.name, inventory.path.read_bytes())
    assert [question["key"] for question in asking["questions"]] == [["dbh_unit"]]
    again = operator.post(f"uploads/{asking['id']}/read-again", {"options": {"dbh_unit": "in"}})
    summary = operator.settled(f"uploads/{again['id']}")["summary"]
    assert (summary["rows"], summary["counted"]) == (inventory.rows, inventory.counted)

    run, issuance = review_and_approve(operator, staff, verifier, period)
    # Section 6.1 on the traced stock, less 2 gallons at 8.78 kg.
    credits = int(run["result"]["figures"]["carbon_stock_tc"] * 3.67 - 0.01756)
    assert issuance["credits_operator"] == credits > 0
    assert [block["serials"] for block in operator.get("holdings")["results"]] == [
        f"{project['code']}-2020-01-1-{credits}"
    ]
    assert Api(server).get(f"public/projects/{project['id']}")["credits_issued"] == credits
    audit = server.run("audit")
    assert audit.returncode == 0, audit.stderr
