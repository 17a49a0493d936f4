import uuid
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from registry.core import jobs
from registry.core.models import Job, StoredFile
from tests.support.refusals import refused
from tests.support.world import browser_of

pytestmark = pytest.mark.django_db


def write_a_row(attempt, name):
    with attempt.finishing():
        StoredFile.objects.create(sha256=f"{name}{attempt.job.attempts}", size=0)


def crash(attempt):
    raise RuntimeError("a fault of ours")


def written():
    return list(StoredFile.objects.values_list("sha256", flat=True))


def taken_by_a_worker_that_went_silent(job):
    Job.objects.update(status="running", attempts=1, lease_until=timezone.now() - timedelta(seconds=1))
    return jobs.Attempt(Job.objects.get(id=job.id))


def test_a_message_delivered_twice_runs_the_job_once():
    job = jobs.enqueue(write_a_row, name="a")
    jobs.run(job.id)
    jobs.run(job.id)
    assert (written(), Job.objects.get().status) == (["a1"], "done")


def test_the_sweeper_requeues_a_dead_workers_job_and_fences_that_worker_out():
    job = jobs.enqueue(write_a_row, name="a")
    first = taken_by_a_worker_that_went_silent(job)
    jobs.sweep()
    jobs.run(job.id)
    first.run()
    assert (written(), Job.objects.get().status) == (["a2"], "done")


def test_the_sweeper_leaves_a_live_lease_alone():
    jobs.enqueue(write_a_row, name="a")
    Job.objects.update(status="running", attempts=1)
    jobs.sweep()
    assert Job.objects.get().status == "running"


def test_a_job_that_keeps_crashing_fails_visibly():
    job = jobs.enqueue(crash)
    for _ in range(jobs.MAX_ATTEMPTS + 1):
        jobs.run(job.id)
        jobs.sweep()
    job.refresh_from_db()
    assert (job.status, job.attempts, job.error) == ("failed", 3, jobs.GAVE_UP)


def test_a_job_cancelled_while_it_runs_writes_nothing():
    job = jobs.enqueue(write_a_row, name="a")
    attempt = taken_by_a_worker_that_went_silent(job)
    assert jobs.cancel(job)
    attempt.run()
    assert (written(), Job.objects.get().status) == ([], "cancelled")


def test_staff_can_try_a_failed_job_again(world):
    job, browser = jobs.enqueue(write_a_row, name="a"), browser_of(world.staff)
    Job.objects.update(status="failed", attempts=3)
    assert "Try again" in browser.get(reverse("jobs"), {"status": "failed"}).text
    browser.post(reverse("job-retry", args=[job.id]))
    jobs.run_next(jobs.QUICK)
    assert written() == ["a4"]


def test_tenants_take_turns_and_a_large_file_is_in_nobodys_way():
    busy, other = uuid.uuid4(), uuid.uuid4()
    jobs.enqueue(write_a_row, organisation_id=other, queue=jobs.HEAVY, name="large")
    for number in range(jobs.MAX_WAITING_PER_TENANT):
        jobs.enqueue(write_a_row, organisation_id=busy, name=f"busy{number}-")
    jobs.enqueue(write_a_row, organisation_id=other, name="other")
    jobs.require_room(other)
    with refused("too_many_jobs"):
        jobs.require_room(busy)
    jobs.run_next(jobs.QUICK)
    jobs.run_next(jobs.QUICK)
    assert sorted(written()) == ["busy0-1", "other1"]
