import json
import os
import subprocess
import sys
import tomllib

import pytest

from registry.site.cli import main
from tests.support.paths import EXAMPLES

HACKBERRY = (EXAMPLES / "urban-hackberry.toml").read_text().replace("files/", f"{EXAMPLES.as_posix()}/files/")


@pytest.fixture
def quantify(monkeypatch, capsys, tmp_path):
    def run(case, *flags):
        if isinstance(case, str):
            (tmp_path / "case").write_text(case)
        monkeypatch.setattr(
            sys, "argv", ["tallywood", "quantify", str(tmp_path / "case" if isinstance(case, str) else case), *flags]
        )
        return main(), capsys.readouterr()

    return run


@pytest.mark.parametrize("case", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_gives_its_expected_figures(quantify, case):
    code, printed = quantify(case, "--check")
    assert code == 0, printed.err


@pytest.mark.parametrize(("right", "wrong"), [("credits_gross = 1", "credits_gross = 2"), ("1.732", "1.734")])
def test_a_wrong_expectation_exits_1_and_never_feeds_the_calculation(quantify, right, wrong):
    code, printed = quantify(HACKBERRY.replace(right, wrong), "--check", "--json")
    assert (code, "not the expected" in printed.err) == (1, True)
    assert json.loads(printed.out)["periods"][0]["figures"]["credits_gross"] == 1


def test_json_gives_the_same_as_toml_and_every_figure_has_its_trace(quantify):
    _, from_toml = quantify(HACKBERRY, "--json")
    _, from_json = quantify(json.dumps(tomllib.loads(HACKBERRY)), "--json")
    assert from_json.out == from_toml.out
    (period,) = json.loads(from_json.out)["periods"]
    traced = {line["name"]: line["value"] for line in period["trace"] if line["formula"] and line["clause"]}
    assert period["figures"].items() <= traced.items()


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("gallons = 2", "gallons = -2", "periods.0.fuel.0.gallons"),
        ("gallons = 2", "gallons = nan", "periods.0.fuel.0.gallons"),
        ("gallons = 2", "gallons = true", "periods.0.fuel.0.gallons"),
        ("entity =", "entitty =", "project.entitty"),
        ("arb-urban-2010", "arb-2020", "protocol"),
        ("hackberry.csv", "lost.csv", "lost.csv"),
        ("year = 2020", "year = 2020\ncredits_disallowed = 3", "periods.0.credits_disallowed"),
        ("[project]", "[project", "line 4"),
        pytest.param("gallons = 2", "gallons = " + "[" * 2000, "neither valid TOML nor JSON", id="endless nesting"),
    ],
)
def test_bad_input_exits_2_and_names_its_place(quantify, right, wrong, named):
    code, printed = quantify(HACKBERRY.replace(right, wrong))
    assert (code, printed.out) == (2, "")
    assert named in printed.err


@pytest.mark.parametrize("arguments", [("quantify", "urban-census.toml"), ("inspect", "files/census-2021.csv")])
def test_the_offline_commands_load_no_django(arguments):
    script = "import sys; from registry.site.cli import main; assert main() == 0; assert 'django' not in sys.modules"
    finished = subprocess.run([sys.executable, "-c", script, *arguments], cwd=EXAMPLES, capture_output=True)
    assert finished.returncode == 0, finished.stderr


def test_a_terminal_that_lacks_a_character_still_gets_the_result(tmp_path):
    (path := tmp_path / "trees.csv").write_text("Especie,Diámetro (cm)\nPinus patula,30\n", encoding="utf-8")
    command = [sys.executable, "-m", "registry.site.cli", "inspect", path]
    finished = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (finished.returncode, r"Di\xe1metro" in finished.stdout) == (0, True), finished.stderr
