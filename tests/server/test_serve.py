"""What `tallywood serve` and its sibling commands do and refuse outside the main job."""

import stat

import pytest
import requests

from tests.support.server import Server, own_environment


@pytest.fixture
def registry(tmp_path):
    with own_environment(tmp_path, real_settings=True) as environment:
        yield Server(tmp_path, environment)


def assert_refused(result, cause):
    assert (result.returncode, "Traceback" in result.stderr) == (2, False)
    assert cause in result.stderr


def test_the_demo_listens_on_loopback_only(registry):
    assert_refused(registry.run("serve", "--demo", "--host", "0.0.0.0", "--port", "0"), "loopback only")


def test_a_real_registry_has_no_default_password_and_is_closed_to_the_demo(registry):
    assert_refused(registry.run("createstaff", "staff@test.example", "--name", "Staff", input="short\n"), "too short")
    with registry.serving():
        assert registry.printed("no staff account yet")
        assert not registry.printed("password")
        assert requests.get(f"{registry.url}/static/css/theme.css").ok
        assert_refused(registry.run("serve", "--port", registry.url.rpartition(":")[2]), "Choose another with --port")
    key = registry.folder / "data" / "secret_key"
    first_key = key.read_text()
    assert (len(first_key) > 50, stat.S_IMODE(key.stat().st_mode)) == (True, 0o600)

    created = registry.run("createstaff", "staff@test.example", "--name", "Staff", input="a-long-test-password\n")
    assert created.returncode == 0, created.stderr
    assert_refused(registry.run("serve", "--demo", "--port", "0"), "holds real data")
    assert key.read_text() == first_key


def test_a_demo_database_is_never_served_as_a_real_one(registry):
    with registry.serving("--demo", "--no-history"):
        assert all(registry.login(role) for role in ("operator", "verifier", "staff", "holder"))
    assert_refused(registry.run("serve", "--port", "0"), "holds the demo")


def test_djangos_deployment_check_is_clean_behind_https(registry):
    registry.environment["TALLYWOOD_URL"] = "https://registry.example"
    checked = registry.run("check", "--deploy", "--fail-level", "WARNING")
    assert (checked.returncode, checked.stderr) == (0, "")


def test_an_audit_of_a_database_with_no_registry_is_bad_input_and_not_a_damaged_ledger(registry):
    assert_refused(registry.run("audit"), "Check TALLYWOOD_DATA and DATABASE_URL")


def test_serve_believes_the_https_proxy_in_front_of_it(registry):
    registry.environment["TALLYWOOD_URL"] = "https://registry.example"
    with registry.serving():
        answers = [
            requests.get(f"{registry.url}/glossary/", headers={"X-Forwarded-Proto": scheme}, allow_redirects=False)
            for scheme in ("https", "http")
        ]
    assert [response.status_code for response in answers] == [200, 301]
