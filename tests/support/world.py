"""A fixed cast with outsiders in it, and the steps of the main job, all through the real services."""

import uuid
from datetime import date
from itertools import count

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from rest_framework.test import APIClient

from quantification.protocols import protocol_ids
from registry.accounts.actor import Actor
from registry.accounts.models import Membership
from registry.accounts.services import create_organisation, create_token, create_user
from registry.core import jobs
from registry.core.models import Job
from registry.projects.services import application, areas
from registry.reporting.models import Period
from registry.reporting.services import periods, uploads
from tests.support import stories
from verification.demo import trading
from verification.demo.cast import Cast
from verification.demo.steps import Steps
from verification.services.bodies import approve_body

PASSWORD = "a-long-test-password"


def work_off_jobs():
    """The worker's own code, run here because a test's transaction never commits."""
    while job := Job.objects.filter(status=Job.Status.QUEUED).order_by("created_at").first():
        jobs.run(job.id)
        job.refresh_from_db()
        assert job.status != Job.Status.RUNNING, f"{job.handler} crashed: see the captured log"


def fresh(instance):
    return type(instance).objects.get(pk=instance.pk)


def person(role, **options):
    return create_user(f"{role}@test.example", f"Test {role}", PASSWORD, **options)


def join(user, actor, role):
    return Actor(user, Membership.objects.create(user=user, organisation=actor.organisation, role=role))


def browser_of(actor):
    client = Client()
    if actor:
        client.force_login(actor.user)
    return client


class Api(APIClient):
    """Sends a new Idempotency-Key with each request, unless the test gives its own."""

    def request(self, **request):
        return super().request(**{"HTTP_IDEMPOTENCY_KEY": uuid.uuid4().hex} | request)


def api_of(actor):
    client = Api()
    if actor:
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {create_token(actor, 'test')[1]}")
    return client


class World:
    def __init__(self):
        self.staff = Actor(person("staff", is_staff=True))
        self.second_staff = Actor(person("second-staff", is_staff=True))
        self.operator = self.organisation("operator", "operator")
        self.verifier = self.organisation("verifier", "verifier")
        self.holder = self.organisation("holder", "holder")
        self.viewer = join(person("viewer"), self.operator, "viewer")
        self.other_operator = self.organisation("other-operator", "operator")
        self.unassigned_verifier = self.organisation("unassigned-verifier", "verifier")
        self.newcomer = Actor(person("newcomer"))
        self.cast = Cast(operator=self.operator, verifier=self.verifier, staff=self.staff, holder=self.holder)
        trading.prepare_holders(self.cast)
        self._places = count()

    def organisation(self, role, kind):
        actor = create_organisation(Actor(person(role)), f"Organisation of the {role}", kind)
        if kind == "verifier":
            approve_body(self.staff, actor.organisation, protocols=list(protocol_ids()), expires_on=date(2200, 1, 1))
        return actor

    def steps(self, operator=None):
        return Steps(Cast(operator or self.operator, self.verifier, self.staff, self.holder))

    def draft_project(self, protocol="arb-urban-2010", facts=stories.UTILITY, *, name="Shade trees", operator=None):
        operator = operator or self.operator
        country = "MX" if protocol == "car-mexico-2019" else "US"
        project = application.create_project(
            operator, protocol=protocol, name=name, description="Made up.", country=country, facts=facts
        )
        areas.add_area(operator, project, name="Service area", declared_hectares=100)
        return project

    def project(self, *arguments, operator=None, **options):
        """An accepted project."""
        return self.steps(operator).accept(self.draft_project(*arguments, operator=operator, **options))

    def upload(self, period, content, *, slot="trees", name="trees.csv", operator=None, **options):
        file = SimpleUploadedFile(name, content)
        upload = uploads.add_upload(operator or self.operator, period, slot=slot, file=file, options=options)
        work_off_jobs()
        return fresh(upload)

    def period(self, project=None, inputs=None, trees=None, *, status="draft", operator=None):
        """A calculated period, taken as far as `status`. By default: 100 hackberries, in a place of their own."""
        project = project or self.project(operator=operator)
        period = periods.open_period(operator or self.operator, project, inputs or stories.year(2020))
        self.upload(period, trees or stories.hackberries(100, latitude=30 + next(self._places)), operator=operator)
        return self.advance(period, status, operator=operator)

    def planting_period(self, *, status="draft"):
        project = self.project("cfc-planting-11", stories.PLANTING, name="Street trees")
        return self.period(project, {"milestone": 0}, stories.large_deciduous_sites(1000), status=status)

    def advance(self, period, status, *, operator=None):
        work_off_jobs()
        return self.steps(operator).advance(Period.objects.get(id=period.id), status)
