import re
import socket

import pytest
from django.apps import apps
from django.core import mail as outbox
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from registry.accounts import invitations, members
from registry.accounts.selectors import invitations_to
from registry.accounts.services import create_token
from registry.core import mail
from registry.core.errors import Forbidden
from registry.core.models import AuditEvent, Mail
from registry.ledger import audit
from registry.projects.services import application
from tests.support.refusals import refused
from tests.support.world import api_of, browser_of, fresh, join, person


def sent():
    outbox.outbox.clear()
    mail.send_due()
    return list(outbox.outbox)


def test_an_invited_person_joins_with_the_role_given(world):
    invitation = invitations.invite(world.operator, email="Newcomer@Test.Example", role="viewer")
    assert [message.to for message in sent()] == [["newcomer@test.example"]]
    browser = browser_of(world.newcomer)
    assert "You are invited" in browser.get(reverse("home")).text
    browser.post(reverse("invitation-accept", args=[invitation.id]))
    assert [(m.organisation, m.role) for m in world.newcomer.user.memberships.all()] == [
        (invitation.organisation, "viewer")
    ]


def test_only_an_admin_invites_and_only_a_proven_address_accepts(world, settings):
    with pytest.raises(Forbidden):
        invitations.invite(world.viewer, email="newcomer@test.example", role="admin")
    invitation = invitations.invite(world.operator, email="newcomer@test.example", role="member")
    with refused("invitation_ended"):
        invitations.accept(world.holder, invitation)
    assert invitations_to(world.newcomer.user)
    settings.ACCOUNT_EMAIL_VERIFICATION = "mandatory"
    assert not invitations_to(world.newcomer.user)


def test_a_removed_member_loses_pages_and_tokens_at_once_and_for_good(world):
    project, browser, api = world.project(), browser_of(world.viewer), api_of(world.viewer)

    def statuses():
        return browser.get(project.get_absolute_url()).status_code, api.get(
            f"/api/v1/projects/{project.id}/"
        ).status_code

    assert statuses() == (200, 200)
    members.remove(world.operator, world.viewer.membership)
    assert statuses() == (404, 401)
    join(world.viewer.user, world.operator, "viewer")
    assert statuses() == (200, 401)


def test_an_organisation_keeps_an_admin(world):
    for leave in (
        lambda: members.remove(world.operator, world.operator.membership),
        lambda: members.change_role(world.operator, world.operator.membership, role="member"),
        lambda: members.erase(world.operator, world.operator.user),
    ):
        with refused("last_admin"):
            leave()


def test_people_can_leave_an_organisation_that_has_no_admin(world):
    colleague = join(person("colleague"), world.operator, "member")
    members.erase(world.staff, world.operator.user)
    members.erase(colleague, colleague.user)
    members.remove(world.viewer, world.viewer.membership)
    assert not world.operator.organisation.memberships.exists()


def test_staff_mend_a_mistyped_address_by_inviting_the_first_admin_again(world):
    organisation = world.operator.organisation
    members.erase(world.staff, world.operator.user)
    mistaken = invitations.invite_first_admin(world.staff, organisation, "holder@test.example")
    meant = invitations.invite_first_admin(world.staff, organisation, "newcomer@test.example")
    with refused("invitation_ended"):
        invitations.accept(world.holder, mistaken)
    assert invitations.accept(world.newcomer, meant).is_admin


def test_a_member_becomes_the_admin_of_an_organisation_that_lost_its_last(world):
    members.erase(world.staff, world.operator.user)
    invitation = invitations.invite_first_admin(world.staff, world.operator.organisation, "viewer@test.example")
    invitations.accept(world.viewer, invitation)
    assert fresh(world.viewer.membership).role == "admin"


def test_erasing_people_leaves_the_ledger_and_the_audit_log_whole(world):
    period = world.period(status="approved")
    events, operator_browser = AuditEvent.objects.count(), browser_of(world.operator)
    erased = [world.operator.user, world.verifier.user, world.staff.user]
    details = [text for user in erased for text in (user.name, user.email)]
    for user in erased:
        members.erase(world.second_staff, user)
    assert not list(audit.faults())
    assert AuditEvent.objects.count() > events
    assert operator_browser.get(reverse("projects")).status_code == 302
    assert (
        members.ERASED_NAME
        in browser_of(world.second_staff).get(reverse("project-timeline", args=[period.project_id])).text
    )
    stored = "".join(str(list(model.objects.values())) for model in apps.get_models())
    assert [text for text in details if re.search(rf"(?<![\w-]){re.escape(text)}", stored)] == []


def test_those_who_can_act_get_one_mail_and_users_text_starts_no_header(world):
    project = world.draft_project(name="Elms\nBcc: thief@test.example")
    join(person("colleague"), world.operator, "member")
    world.steps().accept(project)
    messages = [message for message in sent() if "Open a reporting period" in message.subject]
    assert sorted(message.to[0] for message in messages) == ["colleague@test.example", "operator@test.example"]
    assert all(message.message()["Bcc"] is None and "/periods/new/" in message.body for message in messages)
    application.invite_next_period(fresh(project))
    assert sent() == []


def test_mail_waits_out_a_failure_and_is_never_sent_for_a_rolled_back_change(world, settings):
    with transaction.atomic():
        invitations.invite(world.operator, email="never@test.example", role="member")
        transaction.set_rollback(True)
    invitations.invite(world.operator, email="later@test.example", role="member")
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = unlistening.getsockname()
        mail.send_due()
    settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
    assert sent() == []
    Mail.objects.update(due_at=timezone.now())
    assert [message.to for message in sent()] == [["later@test.example"]]
    assert not Mail.objects.exists()


def test_people_are_searched_and_sorted(world):
    def addresses(**query):
        page = browser_of(world.staff).get(reverse("people"), query).context["page"]
        return [user.email.partition("@")[0] for user in page]

    assert addresses(q="test OPERATOR") == ["operator", "other-operator"]
    assert addresses(q="staff", sort="-name") == ["staff", "second-staff"]
    assert addresses(q="staff", sort="name") == ["second-staff", "staff"]


def test_a_token_and_an_invitation_end_only_after_a_question(world):
    token, _ = create_token(world.operator, "Nightly export")
    invitation = invitations.invite(world.operator, email="stranger@test.example", role="member")
    pages = [reverse("token-revoke", args=[token.id]), reverse("invitation-end", args=[invitation.id])]
    browser, invited = browser_of(world.operator), world.operator.organisation.invitations
    assert "Nightly export" in browser.get(pages[0]).text and "stranger@test.example" in browser.get(pages[1]).text
    assert fresh(token).is_usable and invited.exists()
    for page in pages:
        browser.post(page)
    assert not fresh(token).is_usable and not invited.exists()
