"""The package as others get it: installed outside the checkout."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.support import api_walk
from tests.support.inventory import inventory_in_inches
from tests.support.paths import ROOT
from tests.support.server import demo_server

pytestmark = pytest.mark.install


def uv(*arguments):
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *arguments], check=True)


def built_wheel(folder):
    uv("build", "--wheel", "--out-dir", folder / "dist", ROOT)
    return next((folder / "dist").glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


def lend_bytecode(venv):
    """Saves compiling the dependencies in each process. Python ignores bytecode that does not fit its source."""
    ours, theirs = Path(sysconfig.get_path("purelib")), next(venv.glob("lib/python*/site-packages"))
    for cache in ours.rglob("__pycache__"):
        if (place := theirs / cache.relative_to(ours)).parent.is_dir():
            shutil.copytree(cache, place, dirs_exist_ok=True)


@pytest.mark.parametrize("source", [built_wheel, pytest.param(git_url, marks=pytest.mark.extra)])
def test_the_installed_demo_runs_the_main_job(source, tmp_path):
    venv = tmp_path / "venv"
    uv("venv", "--python", sys.executable, venv)
    uv("pip", "install", "--python", venv / "bin" / "python", "-c", ROOT / "constraints.txt", source(tmp_path))
    lend_bytecode(venv)
    with demo_server(tmp_path, venv / "bin" / "tallywood") as server:
        assert server.printed("running at")
        api_walk.walk_the_main_job(server, inventory_in_inches(tmp_path))
