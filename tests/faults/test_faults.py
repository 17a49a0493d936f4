"""Real processes, broken in the middle of their work. Run with `pytest -m faults tests/faults`."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
import requests
from celery import Celery

from tests.support import api_walk, stories
from tests.support.server import wait_until
from tests.support.stack import production_stack

pytestmark = pytest.mark.faults
LATITUDES = count(30)


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with production_stack(tmp_path_factory.mktemp("stack")) as running:
        running.staff, running.verifier = (api_walk.demo_api(running, role) for role in ("staff", "verifier"))
        yield running


class Report:
    """One report of 100 trees, on its way through the registry."""

    def __init__(self, stack):
        self.stack, self.operator = stack, api_walk.new_operator(stack)
        self.project = api_walk.apply_and_accept(self.operator, stack.staff, "arb-urban-2010", stories.UTILITY)["id"]
        period = self.operator.post("periods", {"project": self.project, "inputs": stories.year(2020)})
        self.period, self.trees = period["id"], stories.hackberries(100, latitude=next(LATITUDES))
        self.wait_for_idle_workers()

    def wait_for_idle_workers(self):
        wait_until(lambda: not self.stack.query("SELECT 1 FROM core_job WHERE status IN ('queued', 'running')"), "jobs")

    def start_upload(self):
        files = {"file": ("trees.csv", self.trees)}
        self.upload = self.operator.post(f"periods/{self.period}/uploads", data={"slot": "trees"}, files=files)

    def settled_upload(self):
        return self.operator.settled(f"uploads/{self.upload['id']}")

    def finish(self, staff=None):
        assert self.settled_upload()["status"] == "ready"
        api_walk.review_and_approve(self.operator, staff or self.stack.staff, self.stack.verifier, self.period)


@pytest.fixture
def report(stack):
    """After every fault: no job is left hanging, the report was issued exactly once, and the audit passes."""
    report = Report(stack)
    yield report
    report.wait_for_idle_workers()
    assert stack.query("SELECT handler FROM core_job WHERE status = 'failed'") == []
    issued = stack.query("SELECT quantity FROM ledger_batch WHERE project_id = %s", report.project)
    assert issued == [(stories.CREDITS_OF_100_HACKBERRIES,)]
    audit = stack.run("audit")
    assert audit.returncode == 0, audit.stderr


def in_mid_job(stack, report, fault):
    """The worker has read the file and is about to save its results when the fault comes."""
    stack.signal("worker", signal.SIGSTOP)
    report.start_upload()
    with stack.holding("projects_project"):
        stack.signal("worker", signal.SIGCONT)
        stack.wait_until_someone_is_halted()
        fault()


def test_with_no_fault_files_go_to_s3_and_a_request_id_reaches_the_log(stack, report):
    report.start_upload()
    report.finish()
    stored = {entry["Key"] for entry in stack.s3.client.list_objects_v2(Bucket=stack.s3.BUCKET)["Contents"]}
    assert any(key.endswith(report.upload["sha256"]) for key in stored)
    assert not (stack.folder / "data" / "files").exists()
    request_id = requests.get(f"{stack.url}/healthz").headers["X-Request-ID"]
    (line,) = (line for line in (stack.folder / "web.log").read_text().splitlines() if request_id in line)
    assert {"route": "health", "status": 200}.items() <= json.loads(line).items()


def test_a_message_is_delivered_twice(stack, report):
    stack.signal("worker", signal.SIGSTOP)
    report.start_upload()
    with Celery(broker=stack.redis.url, set_as_current=False) as sender:
        sender.conf.broker_transport_options = {"global_keyprefix": "tallywood:"}
        for _ in range(3):
            sender.send_task("registry.core.tasks.run_job", ["quick"], queue="quick")
    assert sum(b"run_job" in message for message in stack.redis.client.lrange("tallywood:quick", 0, -1)) >= 2
    stack.signal("worker", signal.SIGCONT)
    assert report.settled_upload()["job"]["attempts"] == 1
    report.finish()


def test_the_worker_is_killed_in_mid_job(stack, report):
    in_mid_job(stack, report, lambda: stack.kill("worker"))
    stack.start("worker")
    assert report.settled_upload()["job"]["attempts"] == 2
    report.finish()


def test_the_web_process_is_killed_in_mid_approval(stack, report):
    class InterruptedStaff(api_walk.Api):
        def post(self, route, *arguments, **options):
            if route.endswith("/approve"):
                # The issuance's row is written by now, and the ledger's entries are not.
                with ThreadPoolExecutor() as pool, stack.holding("ledger_chainhead"):
                    approval = pool.submit(super().post, route)
                    stack.wait_until_someone_is_halted()
                    stack.kill("web")
                assert isinstance(approval.exception(), requests.ConnectionError)
                stack.start("web")
                stack.wait_until_ready()
                assert self.get(f"periods/{report.period}")["status"] == "verified"
            return super().post(route, *arguments, **options)

    if not stack.query("SELECT 1 FROM ledger_chainhead"):
        first = Report(stack)
        first.start_upload()
        first.finish()
    report.start_upload()
    report.finish(InterruptedStaff(stack, stack.staff.token))


def test_redis_is_stopped_and_restarted_empty(stack, report):
    stack.redis.close()
    report.start_upload()
    assert requests.get(f"{stack.url}/readyz").json()["broker"] is False
    assert api_walk.demo_api(stack, "holder").get("me")["role"] == "admin"
    stack.redis.start()
    report.finish()


def test_redis_is_flushed_with_a_message_in_it(stack, report):
    stack.kill("worker")
    report.start_upload()
    assert stack.redis.client.llen("tallywood:quick")
    stack.redis.client.flushall()
    stack.start("worker")
    report.finish()


def test_postgresql_crashes_in_mid_job_and_restarts(stack, report):
    in_mid_job(stack, report, stack.postgres.crash)
    assert requests.get(f"{stack.url}/healthz").status_code == 503
    stack.postgres.start()
    stack.wait_until_ready()
    report.finish()


def test_a_file_cannot_be_written(stack, report):
    stack.s3.refuses_writes = True
    with pytest.raises(AssertionError, match=r"503.*storage_failed"):
        report.start_upload()
    assert stack.query("SELECT 1 FROM reporting_upload WHERE period_id = %s", report.period) == []

    stack.s3.refuses_writes = False
    stack.signal("worker", signal.SIGSTOP)
    report.start_upload()
    stack.s3.refuses_writes = True
    stack.signal("worker", signal.SIGCONT)
    failed = report.settled_upload()
    assert (failed["status"], failed["job"]["attempts"]) == ("failed", 3)
    assert "Nothing was lost" in failed["problems"][0]["message"]

    stack.s3.refuses_writes = False
    stack.staff.post(f"jobs/{failed['job']['id']}/retry")
    report.finish()
