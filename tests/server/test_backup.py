"""Backup and restore. The source is always SQLite, so where DATABASE_URL is set this is the move to PostgreSQL."""

import stat
import zipfile

import pytest
import requests

from tests.support import api_walk, stories
from tests.support.server import Server, own_environment, wait_until


def issue_a_report(server, latitude):
    operator = api_walk.new_operator(server)
    staff, verifier = (api_walk.demo_api(server, role) for role in ("staff", "verifier"))
    project = api_walk.apply_and_accept(operator, staff, "arb-urban-2010", stories.UTILITY)
    period = operator.post("periods", {"project": project["id"], "inputs": stories.year(2020)})["id"]
    api_walk.upload(operator, period, "trees.csv", stories.hackberries(100, latitude=latitude))
    return api_walk.review_and_approve(operator, staff, verifier, period)[1]


def bundle_of(server, issuance):
    url = f"{server.url}/api/v1/public/issuances/{issuance['id']}/bundle/"
    return wait_until(lambda: (answer := requests.get(url)).status_code == 200 and answer.content, "the bundle")


def contents(backup):
    """Rows in any order, and everything else exactly."""
    with zipfile.ZipFile(backup) as archive:
        return {
            name: sorted(archive.read(name).splitlines()) if name.startswith("database/") else archive.read(name)
            for name in archive.namelist()
        }


def succeeds(result):
    assert result.returncode == 0, result.stderr


@pytest.fixture
def registries(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "new").mkdir()
    with own_environment(tmp_path / "new") as environment:
        embedded = {key: value for key, value in environment.items() if key not in ("DATABASE_URL", "REDIS_URL")}
        embedded["TALLYWOOD_DATA"] = str(tmp_path / "old" / "data")
        yield Server(tmp_path / "old", embedded), Server(tmp_path / "new", environment)


def test_a_restored_registry_is_the_same_passes_the_audit_and_goes_on(registries, tmp_path):
    old, new = registries
    backup, again, cut = (tmp_path / f"{name}.zip" for name in ("backup", "again", "cut"))
    with old.serving("--demo", "--no-history"):
        issuance = issue_a_report(old, 41)
        bundle = bundle_of(old, issuance)
        succeeds(old.run("backup", backup))
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600

    cut.write_bytes(backup.read_bytes()[:-200])
    for registry, file, cause in [(new, cut, "not a whole Tallywood backup"), (old, backup, "in use")]:
        refusal = registry.run("restore", file)
        assert (refusal.returncode, cause in refusal.stderr) == (2, True), refusal.stderr

    succeeds(new.run("restore", backup))
    succeeds(new.run("backup", again))
    assert contents(again) == contents(backup)

    with new.serving("--demo", "--no-history"):
        assert bundle_of(new, issuance) == bundle
        (tmp_path / "bundle.zip").write_bytes(bundle)
        succeeds(new.run("recompute", tmp_path / "bundle.zip"))
        assert issue_a_report(new, 42)["ranges"][0]["serials"].startswith("ARB-US-0002-")
    succeeds(new.run("audit"))
