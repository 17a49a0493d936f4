"""People, two-factor login, the feed and webhooks."""

from registry.accounts import invitations
from registry.accounts.services import new_organisation
from registry.core.models import Job
from registry.feeds.services import create_webhook
from tests.registry.access.table import SECRET, Own, Private, Public, StaffOnly, each


def furnish(world, scene):
    scene.invitation = invitations.invite(world.operator, email=f"{SECRET}@test.example", role="member")
    scene.member, scene.person = world.operator.membership, world.viewer.user
    scene.orphan = new_organisation("Organisation without an admin", "holder")
    scene.webhook = create_webhook(world.operator, url=f"https://{SECRET}.invalid/")
    scene.job = Job.objects.first()


ROUTES = {
    "ready": Public(may_be_down=True),
    **each(StaffOnly(), "jobs", "api:job-list"),
    **each(StaffOnly("job"), "job-retry", "api:job-retry"),
    **each(Public(), "api:reference", "language", "glossary", "glossary-terms", "mfa_authenticate"),
    **each(Own(), "mfa_index", "mfa_reauthenticate", "mfa_activate_totp", "mfa_generate_recovery_codes"),
    **each(Own(may_be_absent=True), "mfa_deactivate_totp", "mfa_view_recovery_codes", "mfa_download_recovery_codes"),
    **each(Own(), "invitation-new", "erase-me", "webhooks"),
    **each(Own(), "api:member-list", "api:invitation-list", "api:changes", "api:webhook-list"),
    **each(
        Private("invitation"), "invitation-accept", "invitation-end", "api:invitation-detail", "api:invitation-accept"
    ),
    **each(Private("member"), "member-role", "member-remove", "api:member-detail"),
    **each(Private("webhook"), "webhook", "webhook-retry", "webhook-delete"),
    **each(Private("webhook"), "api:webhook-detail", "api:webhook-deliveries", "api:webhook-retry"),
    **each(StaffOnly(), "people", "api:person-list", "api:orphan-list"),
    **each(
        StaffOnly("person"),
        "person-erase",
        "person-reset-two-factor",
        "api:person-detail",
        "api:person-reset-two-factor",
    ),
    **each(StaffOnly("orphan"), "organisation-invite-admin", "api:orphan-invite"),
}
