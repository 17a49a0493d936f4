"""The tallywood command as a process."""

import pytest
import requests

from tests.support.server import Server, own_environment


@pytest.fixture
def registry(tmp_path):
    with own_environment(tmp_path, real_settings=True) as environment:
        yield Server(tmp_path, environment)


def test_an_audit_of_a_database_with_no_registry_is_bad_input_and_not_a_damaged_ledger(registry):
    audit = registry.run("audit")
    assert (audit.returncode, "Traceback" in audit.stderr) == (2, False)
    assert "Check TALLYWOOD_DATA and DATABASE_URL" in audit.stderr


def test_serve_believes_the_https_proxy_in_front_of_it(registry):
    registry.environment["TALLYWOOD_URL"] = "https://registry.example"
    with registry.serving():
        answers = [
            requests.get(f"{registry.url}/glossary/", headers={"X-Forwarded-Proto": scheme}, allow_redirects=False)
            for scheme in ("https", "http")
        ]
    assert [response.status_code for response in answers] == [200, 301]
