"""Generated requests to every operation, as each role. Run with `pytest -m fuzz tests/registry`."""

import os
import re

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from registry.accounts.services import create_token
from tests.registry.access.table import route_table

pytestmark = pytest.mark.fuzz
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "4"))
ROLES = ("anonymous", "operator", "viewer", "verifier", "holder", "staff")
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@pytest.fixture
def schema(world):
    # Closing the connection after a request would end the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", WSGIHandler())
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def generated(operation, mode):
    cases = []

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    collect()
    return cases


def real_ids(operation, urls):
    """The path's parameters for the scene's own object, since a generated id only ever finds a 404."""
    pattern = re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", operation.path)
    return next(found.groupdict() for url in urls if (found := re.fullmatch(pattern, url)))


def test_no_operation_gives_a_server_error_or_departs_from_the_schema(world, scene, schema):
    urls = [route.url(name, scene) for name, route in route_table().items()]
    actors = {role: getattr(world, role, None) for role in ROLES}
    tokens = {
        role: {"Authorization": f"Bearer {create_token(actor, 'test')[1]}"} for role, actor in actors.items() if actor
    }
    failures, successes = {}, set()
    operations = [result.ok() for result in schema.get_all_operations()]
    # Else `imports/template/` would pass for the import with the id "template".
    with_ids = [url for url in urls if url not in {operation.path for operation in operations}]
    for operation in operations:
        cases = generated(operation, GenerationMode.POSITIVE)
        if operation.body or operation.query:
            cases += generated(operation, GenerationMode.NEGATIVE)
        for number, case in enumerate(cases):
            # One case keeps its generated ids.
            if number != 1 and operation.path_parameters:
                case.path_parameters = real_ids(operation, with_ids)
            case.headers.pop("Authorization", None)
            for role in ROLES:
                with transaction.atomic():
                    try:
                        if case.call_and_validate(headers=tokens.get(role), checks=CHECKS).status_code < 300:
                            successes.add(operation.label)
                    except (Exception, FailureGroup) as failure:
                        failures.setdefault(
                            operation.label, f"as {role}: {failure!r} {getattr(failure, 'message', '')}"[:1500]
                        )
                    transaction.set_rollback(True)
    assert not failures, "\n\n".join(f"{label} {failure}" for label, failure in failures.items())
    print(f"{len(successes)} of {len(operations)} operations also answered with success.")
    assert len(successes) > len(operations) / 2
