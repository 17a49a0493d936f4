"""Duties, their reminders, and how each one ends."""

from datetime import UTC, date, datetime

import pytest
import time_machine
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from quantification.cases import load_case
from registry.core.errors import Forbidden
from registry.core.models import Mail, Waiting
from registry.duties import tasks
from registry.duties.models import Duty, Reminder
from registry.duties.services import notices, reports
from registry.projects.services import lifecycle, parties
from registry.projects.signals import project_moved
from tests.support import stories
from tests.support.races import all_at_once
from tests.support.refusals import invalid, refused
from tests.support.world import api_of, browser_of, fresh
from verification.services import review

FIRST_DOCUMENTS = {"design-document", "implementation-agreement", "ownership"}


def on(year, month, day):
    return time_machine.travel(datetime(year, month, day, 12, tzinfo=UTC))


def planting(world):
    """Planted on 24 April 2010, and accepted on 1 June."""
    with on(2010, 6, 1):
        return world.project("cfc-planting-11", stories.PLANTING)


def statuses(project, *keys):
    return [project.duties.get(key=key).status for key in keys]


def mail_about(duty):
    mails = Mail.objects.filter(body__contains=str(duty.id)).order_by("id")
    return [(mail.recipient.partition("@")[0], mail.subject.partition(":")[0]) for mail in mails]


def rows_about(project):
    return Waiting.objects.filter(project_id=project.id, key__startswith="duty:")


def test_a_period_meets_its_own_milestone_and_its_documents(world):
    project = planting(world)
    due = dict(project.duties.values_list("key", "due"))
    assert {due[key] for key in FIRST_DOCUMENTS} == {date(2010, 12, 1)}
    assert (due["monitoring-25"], due["milestone-4"], len(due)) == (date(2035, 6, 1), date(2015, 4, 24), 3 + 25 + 5)

    with on(2011, 1, 10):
        period = world.period(project, {"milestone": 0}, stories.large_deciduous_sites(30), status="submitted")
        assert statuses(project, "milestone-0", "milestone-4", "ownership") == ["submitted", "open", "met"]
        assert project.duties.get(key="ownership").was_late
        review.return_report(world.staff, period, reason="Mend it")
        assert statuses(project, "milestone-0") == ["open"]
        world.advance(period, "approved")
    assert set(project.duties.exclude(status="open").values_list("key", "status")) == {
        (key, "met") for key in (*FIRST_DOCUMENTS, "milestone-0")
    }


def test_each_reminder_goes_once_and_follows_the_contact(world):
    project = planting(world)
    first, second = (project.duties.get(key=f"monitoring-{year}") for year in (1, 2))
    ahead, late = ("operator", "Due by 1 Jun 2011"), ("operator", "Overdue since 1 Jun 2011")
    for day, expected in [((5, 1), []), ((5, 2), [ahead]), ((6, 1), [ahead]), ((6, 2), [ahead, late])]:
        with on(2011, *day):
            tasks.remind()
            tasks.remind()
        assert mail_about(first) == expected
    with on(2012, 8, 1):
        # The scheduler was down through the whole month ahead.
        assert notices.remind() == 1
        assert mail_about(second) == [("operator", "Overdue since 1 Jun 2012")]
        lifecycle.suspend(world.staff, project, reason="No reports")
        lifecycle.reinstate(world.staff, project, reason="Promised")
        assert mail_about(first) == [ahead, late]

        parties.name_designee(world.operator, project, organisation=world.other_operator.organisation.name)
        assert {row.organisation_id for row in rows_about(project)} == {world.other_operator.organisation_id}
        lifecycle.terminate(world.staff, project, reason="Still no reports")
    assert statuses(project, "monitoring-2", "monitoring-3") == ["lapsed", "superseded"]
    assert not rows_about(project) and notices.remind() == 0


def test_two_schedulers_send_one_reminder(committing_world):
    project = planting(committing_world)
    with on(2010, 11, 15):
        assert sum(all_at_once([notices.remind] * 3)) == Reminder.objects.count() == len(FIRST_DOCUMENTS)
    assert mail_about(project.duties.get(key="ownership")) == [("operator", "Due by 1 Dec 2010")]


def test_a_monitoring_report_is_filed_returned_and_accepted(world):
    case = load_case(settings.DEMO_CASES / "preservation-gtr-table.toml")
    with on(2021, 6, 1):
        project = world.project(case.protocol.id, case.project.model_dump(mode="json", exclude_unset=True))
    duty = project.duties.get(key="monitoring-3")
    assert duty.due == date(2024, 6, 1) and any("gaining carbon" in question for question in duty.questions)
    whole = {"answers": ["As before"] * len(duty.questions), "attested": True}

    with on(2024, 5, 20):
        for name, wrong in [
            ("answers", {"answers": ["Fine"]}),
            ("answers.0", {"answers": [" ", *whole["answers"][1:]]}),
            ("attested", {"attested": False}),
        ]:
            with invalid(name):
                reports.file_report(world.operator, duty, **whole | wrong)
        with pytest.raises(Forbidden):
            reports.file_report(world.viewer, duty, **whole)
        for code, key in [("too_early", "monitoring-6"), ("wrong_kind", "final-report"), ("wrong_kind", "ownership")]:
            with refused(code):
                reports.file_report(world.operator, project.duties.get(key=key), **whole)
        first = reports.file_report(world.operator, duty, **whole)
        with refused("wrong_status"):
            reports.file_report(world.operator, duty, **whole)
        with pytest.raises(Forbidden):
            reports.accept(world.operator, first)
        reports.return_report(world.staff, first, reason="Give percentages")
        assert mail_about(duty)[-1] == ("operator", "Returned by staff")
        assert "As before" in browser_of(world.operator).get(reverse("duty-file", args=[duty.id])).text
        notes = SimpleUploadedFile("notes.txt", b"Walked it")
        second = api_of(world.operator).post(f"/api/v1/duties/{duty.id}/reports/", whole | {"file": notes}).json()
        with refused("conflict"):
            reports.accept(world.staff, first)

    with on(2024, 7, 1):
        notices.remind()
        assert not duty.reminders.exists()
        staff = api_of(world.staff)
        assert staff.get(f"/api/v1/duty-reports/{second['id']}/evidence/").getvalue() == b"Walked it"
        assert staff.post(f"/api/v1/duty-reports/{second['id']}/accept/").json()["is_accepted"]
    duty = fresh(duty)
    assert (duty.status, duty.done_on, duty.was_late) == ("met", date(2024, 5, 20), False)
    assert not rows_about(project).filter(key=f"duty:{duty.id}")


def test_a_duty_that_drops_out_is_never_called_met(world):
    with on(2020, 3, 1):
        project = world.project()
    with on(2022, 1, 15):
        world.period(project, stories.year(2021), status="approved")
    keys = ("annual-report-2020", "annual-report-2021", "verification-2025", "annual-report-2027", "verification-2027")
    assert statuses(project, *keys) == ["lapsed", "superseded", "met", "open", "open"]


def test_an_old_start_leaves_one_duty_overdue_and_staff_see_it(world):
    with on(2026, 3, 1):
        project = world.project(facts=stories.UTILITY | {"commencement_date": "2008-01-01"})
        assert list(project.duties.values_list("key", flat=True)) == ["verification-2013"]
        duty, staff = project.duties.get(), browser_of(world.staff)

        def queries():
            with CaptureQueriesContext(connection) as counted:
                assert duty.title in staff.get(reverse("calendar"), {"show": "overdue"}).text
            return len(counted)

        queries()
        few = queries()
        planting(world)
        assert queries() == few
        late = {"is_overdue": True, "project": project.id}
        assert len(api_of(world.staff).get("/api/v1/duties/", late).json()["results"]) == 1
        assert api_of(world.other_operator).get("/api/v1/duties/", late).json()["results"] == []
        with pytest.raises(Forbidden):
            reports.excuse(world.operator, duty, reason="It is old")
        reports.excuse(world.staff, duty, reason="Verified elsewhere")
        assert api_of(world.staff).get("/api/v1/duties/", late).json()["results"] == []


def test_paperwork_owed_before_the_project_came_here_is_not_listed(world):
    project = world.draft_project("cfc-planting-11", stories.PLANTING)
    project.status, project.accepted_at = "accepted", datetime(2010, 6, 1, 12, tzinfo=UTC)
    project.save()
    with on(2026, 3, 1):
        project_moved.send(type(project), project=project, actor=None, transition="import")
    paperwork = project.duties.exclude(kind="report").values_list("key", flat=True)
    assert list(paperwork) == [f"monitoring-{year}" for year in range(16, 26)]


def test_fieldwork_is_met_by_an_accepted_account_of_it(world):
    with on(2021, 1, 10):
        trees = b"tree_id,species,dbh_cm,status\nT1,Celtis occidentalis,40,alive\nT999,Celtis occidentalis,30,dead"
        project = world.period(trees=trees, status="approved").project
        duty = project.duties.get(kind="fieldwork")
        assert (duty.key, duty.due) == ("replant-2020", date(2021, 12, 31))
        report = reports.file_report(world.operator, duty, answers=["Replanted T999 on 8 January"], attested=True)
        assert reports.accept(world.staff, report).status == "met"


def test_overdue_monitoring_is_a_finding_for_the_verifier(world):
    project = planting(world)
    with on(2012, 7, 1):
        period = world.period(project, {"milestone": 0}, stories.large_deciduous_sites(30), status="submitted")
    (finding,) = (check for check in period.submission.checks if check.code == "duties-overdue")
    # The monitoring reports of 1 June 2011 and 2012.
    assert (finding.level, "since 2011-06-01" in finding.message) == ("finding", True)


def test_the_api_pages_through_duties_that_share_a_date(world):
    project = planting(world)
    # More on one day than the 1,000 that a cursor counts by default.
    same_day = {"project": project, "title": "Made up", "clause": "1", "kind": "document", "due": date(2010, 12, 1)}
    Duty.objects.bulk_create(Duty(key=f"extra-{number}", **same_day) for number in range(1600))
    api, route, seen = api_of(world.operator), "/api/v1/duties/?limit=500", []
    for _ in range(4):
        answer = api.get(route).json()
        seen, route = [*seen, *answer["results"]], answer["next"]
    assert route is None and len(seen) == len({duty["id"] for duty in seen}) == 1600 + 33
    assert [duty["due_on"] for duty in seen] == sorted(duty["due_on"] for duty in seen)


def test_a_duty_is_found_filed_and_read_in_spanish(world):
    project, browser, spanish = planting(world), browser_of(world.operator), {"Accept-Language": "es"}
    found = [len(browser.get(reverse("calendar"), {"q": words}).context["page"]) for words in ("shade", "oak")]
    assert found == [33, 0]
    duty = project.duties.get(key="monitoring-1")
    posted = {f"answers.{number}": "Bien" for number in range(len(duty.questions))} | {"attested": "on"}
    browser.post(reverse("duty-file", args=[duty.id]), posted, headers=spanish)
    report = duty.reports.get()
    assert (report.signed_in, report.signed_words[:24]) == ("es", "Declaro que este reporte")
    reports.return_report(world.staff, report, reason="Add {photos}")
    page = browser.get(duty.get_absolute_url(), headers=spanish).text
    assert "devolvió el reporte: Add {photos}" in page and duty.title not in page and duty.questions[0] not in page


def test_the_calendar_sorts_by_date_and_by_project(world):
    for name in ("Willows", "Alders"):
        with on(2010, 6, 1):
            world.project("cfc-planting-11", stories.PLANTING, name=name)

    def listed(sort):
        page = browser_of(world.operator).get(reverse("calendar"), {"sort": sort}).context["page"]
        return [(duty.project.name, duty.due) for duty in page]

    assert listed("project") == sorted(listed("project")) != listed("")
    assert listed("-due")[0][1] == max(Duty.objects.filter(status="open").values_list("due", flat=True))
