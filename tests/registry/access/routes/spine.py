"""Accounts, projects, periods and their verification."""

from registry.accounts.services import create_token
from tests.registry.access.table import SECRET, Own, Private, Public, StaffOnly, each
from tests.support import stories
from verification.selectors import current_engagement
from verification.services import findings


def furnish(world, scene):
    # `word` stands in for a key that only a mail could give.
    scene.protocol, scene.word = "arb-urban-2010", "word"
    scene.organisation, scene.body = world.operator.organisation, world.verifier.organisation
    scene.token = create_token(world.operator, SECRET)[0]
    scene.draft = world.draft_project(name=SECRET)
    scene.area = scene.draft.areas.get()
    approved = world.period(status="approved")
    scene.project, scene.issuance = approved.project, approved.issuance
    inputs = stories.year(2021)
    scene.period = world.period(scene.project, inputs)
    scene.upload = world.upload(scene.period, stories.hackberries(100, 45) + f"\n{SECRET},,,,,".encode(), name=SECRET)
    scene.period = world.advance(scene.period, "verifying")
    scene.run, scene.engagement = scene.period.submitted_run, current_engagement(scene.period)
    world.steps().tick_checklist(scene.period)
    scene.finding = findings.raise_finding(
        world.verifier, scene.engagement, title=SECRET, text=SECRET, kind="clarification", is_material=True
    )


ROUTES = {
    **each(Public(), "health", "home", "api:schema", "api:sign-up-list", "api:protocol-list"),
    **each(Public(), "account_login", "account_logout", "account_signup", "account_inactive"),
    **each(Public(), "account_reset_password", "account_reset_password_done", "account_reset_password_from_key_done"),
    **each(Public(), "account_confirm_login_code", "account_email_verification_sent"),
    **each(Own(), "account_request_reauthentication_code", "account_confirm_reauthentication_code"),
    "account_confirm_email": Public("word"),
    "account_reset_password_from_key": Public(("word", "word")),
    **each(Own(), "account_email", "account_change_password", "account_set_password", "account_reauthenticate"),
    **each(Own(), "organisation", "organisation-new", "tokens", "projects", "project-choose"),
    **each(Own(), "api:me", "api:organisation-list", "api:token-list", "api:waiting-list"),
    **each(Own(), "api:project-list", "api:period-list", "api:engagement-list"),
    "project-new": Own("protocol"),
    "organisation-switch": Private("organisation"),
    **each(Private("token"), "token-revoke", "api:token-detail"),
    **each(Private("draft"), "project-edit", "project-apply", "api:project-apply", "api:project-screening"),
    **each(Private("area"), "area-remove", "api:area-detail"),
    **each(Private("project"), "project", "project-timeline", "project-accept", "project-return", "area-new"),
    **each(Private("project"), "period-new", "api:project-detail", "api:project-add-area", "api:project-timeline"),
    **each(Private("project"), "api:project-accept", "api:project-return"),
    **each(Private("period"), "period", "period-progress", "period-edit", "period-recalculate", "period-submit"),
    **each(Private("period"), "period-withdraw", "period-validate", "period-assign", "period-return", "period-approve"),
    **each(Private("period"), "upload-new", "api:period-detail", "api:period-upload", "api:period-recalculate"),
    **each(Private("period"), "api:period-submit", "api:period-withdraw", "api:period-validate", "api:period-assign"),
    **each(Private("period"), "api:period-return", "api:period-approve"),
    **each(Private("run"), "run", "api:run-detail"),
    **each(Private("upload"), "upload", "upload-answer", "upload-discard", "upload-original"),
    **each(Private("upload"), "api:upload-detail", "api:upload-read-again", "api:upload-original"),
    **each(Private("engagement", "verifier"), "engagement", "engagement-sign", "finding-new", "api:engagement-detail"),
    **each(Private("engagement", "verifier"), "api:engagement-checklist", "api:engagement-raise-finding"),
    "api:engagement-sign": Private("engagement", "verifier"),
    **each(Private("finding"), "finding", "api:finding-detail", "api:finding-reply", "api:finding-close"),
    **each(StaffOnly(), "staff-tools", "bodies", "api:body-list"),
    **each(StaffOnly("body"), "body-approve", "body-decline", "api:body-approval", "api:body-decline"),
}
