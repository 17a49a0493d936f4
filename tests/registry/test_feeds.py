"""The feed and webhooks. Nothing is sent anywhere but to a loopback server of the test's own."""

import threading
import time
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import standardwebhooks
import time_machine
from django.db import connection, transaction
from django.utils import timezone

from registry.accounts import members
from registry.core.timeline import record
from registry.feeds import delivery, outgoing, services
from registry.feeds.models import Delivery
from tests.support.races import all_at_once
from tests.support.refusals import invalid
from tests.support.world import api_of, browser_of, join, work_off_jobs


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.received.append(
            (self.path, dict(self.headers), self.rfile.read(int(self.headers["Content-Length"])))
        )
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver(settings):
    settings.WEBHOOKS_TO_PRIVATE_ADDRESSES = True
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.status, server.url = [], 204, f"http://127.0.0.1:{server.server_port}/hook"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def tick():
    delivery.dispatch()
    work_off_jobs()


def changes(actor, after=0, limit=500):
    return api_of(actor).get("/api/v1/changes/", {"after": after, "limit": limit}).json()


def verbs(actor):
    return {change["verb"] for change in changes(actor)["results"]}


def test_the_feed_shows_each_party_what_it_may_see(world):
    world.period(status="submitted")
    assert {"period.opened", "period.submitted"} <= verbs(world.operator)
    assert verbs(world.staff) & {"period.opened", "period.submitted"} == {"period.submitted"}
    assert not {verb for verb in verbs(world.other_operator) if verb.startswith(("project.", "period."))}


def test_a_cursor_walks_the_feed_without_gap_or_repeat(world):
    world.project()
    api, page, walked = api_of(world.operator), {"cursor": 0, "has_more": True}, []
    while page["has_more"]:
        page = api.get("/api/v1/changes/", {"after": page["cursor"], "limit": 2}).json()
        walked += page["results"]
    assert walked == api.get("/api/v1/changes/").json()["results"]
    assert len(walked) > 4


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
def test_an_event_that_commits_late_is_not_missed(committing_world):
    actor, api = committing_world.operator, api_of(committing_world.operator)
    with transaction.atomic():
        record(actor, "slow", actor.user, "")
        (seen,) = all_at_once([lambda: record(actor, "quick", actor.user, "") and api.get("/api/v1/changes/").json()])
    assert seen["results"][-1]["verb"] == "quick"
    assert [change["verb"] for change in api.get("/api/v1/changes/", {"after": seen["cursor"]}).json()["results"]] == [
        "slow"
    ]


def test_a_webhook_gets_signed_messages_of_its_own_organisations_committed_changes(world, receiver):
    webhook = services.create_webhook(world.operator, url=receiver.url)
    world.draft_project(operator=world.other_operator)
    with transaction.atomic():
        world.draft_project()
        transaction.set_rollback(True)
    project = world.draft_project()
    tick()
    tick()
    messages = [
        standardwebhooks.Webhook(webhook.secret).verify(body, headers) for _, headers, body in receiver.received
    ]
    assert [message["type"] for message in messages] == ["webhook.created", "project.created", "area.added"]
    assert messages[-1]["data"]["project"] == str(project.id)


def test_a_redirect_is_a_failure_that_is_retried_ever_later_and_logged(world, receiver):
    receiver.status = 307
    webhook = services.create_webhook(world.operator, url=receiver.url)
    with time_machine.travel(timezone.now() + timedelta(seconds=1), tick=False) as clock:
        for attempt, wait in enumerate(delivery.BACK_OFF, start=1):
            tick()
            clock.shift(wait - timedelta(seconds=1))
            tick()
            assert len(receiver.received) == attempt
            clock.shift(1)
        tick()
    assert {path for path, *_ in receiver.received} == {"/hook"}
    assert len({headers["webhook-id"] for _, headers, _ in receiver.received}) == 1
    assert Delivery.objects.get().status == "failed"
    assert browser_of(world.operator).get(webhook.get_absolute_url()).text.count("HTTP 307") == 8
    receiver.status = 200
    services.retry_failed(world.operator, webhook)
    tick()
    assert Delivery.objects.get().status == "done"


class SlowReceiver(Receiver):
    def do_POST(self):
        with suppress(OSError):
            for byte in b"HTTP/1.0 204 No Content\r\n\r\n":
                self.wfile.write(bytes([byte]))
                time.sleep(0.1)


def test_a_receiver_that_is_slow_to_connect_and_then_to_answer_is_cut_off(receiver, monkeypatch):
    connect = outgoing.HTTPConnection.connect
    monkeypatch.setattr(outgoing.HTTPConnection, "connect", lambda self: (time.sleep(0.6), connect(self)))
    monkeypatch.setattr(outgoing, "TIMEOUT_SECONDS", 0.4)
    receiver.RequestHandlerClass = SlowReceiver
    with pytest.raises(outgoing.NotSent):
        outgoing.post(receiver.url, b"{}", {})


def test_a_webhook_stops_when_its_owner_leaves(world, receiver):
    admin = join(world.newcomer.user, world.operator, "admin")
    services.create_webhook(admin, url=receiver.url)
    members.remove(world.operator, admin.membership)
    tick()
    assert receiver.received == []


def test_the_address_check_knows_private_addresses():
    private = [
        "127.0.0.1",
        "10.0.0.1",
        "172.16.0.1",
        "192.168.0.1",
        "169.254.0.1",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
    ]
    private += ["::1", "fe80::1", "fc00::1", "::ffff:10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::"]
    assert [address for address in private if outgoing.is_public(address)] == []
    assert all(map(outgoing.is_public, ["1.2.3.4", "2600::1"]))


def test_a_private_address_is_refused_when_saved_and_again_when_sent(world, receiver, settings):
    settings.WEBHOOKS_TO_PRIVATE_ADDRESSES = False
    for url in (receiver.url, receiver.url.replace("http:", "https:"), "not an address"):
        with invalid("url"):
            services.create_webhook(world.operator, url=url)
    services.create_webhook(world.operator, url=f"https://localhost:{receiver.server_port}/hook")
    tick()
    assert [attempt.outcome for attempt in Delivery.objects.get().attempts.all()] == [
        "The name leads to a private address."
    ]
    assert receiver.received == []
