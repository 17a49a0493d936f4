"""What each release saved must open in this one. docs/stored-formats.md has the rules."""

import subprocess
import sys

import pytest

from quantification import ENGINE_VERSION
from quantification.bundles.signing import KeyList
from quantification.bundles.verdict import check_bundle
from tests.compatibility.save import SAVED
from tests.support.paths import ROOT
from tests.support.server import Server, own_environment

each_version = pytest.mark.parametrize("saved", sorted(SAVED.glob("*/")), ids=lambda folder: folder.name)


def test_this_version_is_saved():
    assert (SAVED / ENGINE_VERSION / "backup.zip").exists(), "Run: python -m tests.compatibility.save"


@each_version
def test_its_bundles_recompute(saved):
    keys = KeyList.model_validate_json((saved / "keys.json").read_bytes())
    verdicts = {path.name: check_bundle(path, keys) for path in saved.glob("bundle-*.zip")}
    assert verdicts
    assert {name: verdict.steps[-1].faults for name, verdict in verdicts.items() if not verdict.passed} == {}


@each_version
def test_its_registry_restores_and_goes_on(saved, tmp_path):
    with own_environment(tmp_path) as environment:
        restored = Server(tmp_path, environment).run("restore", saved / "backup.zip")
        assert restored.returncode == 0, restored.stderr
        environment |= {"TALLYWOOD_DEMO": "true"}
        command = [sys.executable, "-m", "tests.compatibility.reopen", saved]
        reopened = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
        assert reopened.returncode == 0, reopened.stderr
