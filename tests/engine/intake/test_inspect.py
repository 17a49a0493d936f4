import json
import subprocess
import sys

import pytest

from registry.site.cli import main
from tests.engine.intake.support import save
from tests.support.paths import EXAMPLES, real_file


@pytest.fixture
def inspect(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tallywood", "inspect", *map(str, arguments)])
        code = main()
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in arguments and not code else out + err

    return run


def test_trees(inspect):
    code, result = inspect(EXAMPLES / "files" / "hackberry.csv", "--json")
    assert (code, result["rows"], result["counted"], result["species_matched"], result["set_aside"]) == (0, 1, 1, 1, {})
    assert result["columns"]["dbh_cm"] == "dbh_cm"
    # The protocol's worked example, with roots at 1.28.
    assert result["carbon_tc"] == pytest.approx(0.47666, abs=0.00001)


def test_canopy_points(inspect, tmp_path):
    path = save(tmp_path, "Id,Cover Class\n1,Tree\n2,No Tree\n3,No Tree\n4,\n")
    _, result = inspect(path, "--json")
    assert (result["points"], result["cover"]) == (3, 1 / 3)
    path = save(tmp_path, "Id,Cover Class\n1,Oak\n2,No Tree\n")
    assert "--value cover Oak and one of: tree, other" in inspect(path)[1]
    assert "Cover: 50.0%" in inspect(path, "--value", "cover", "Oak", "tree")[1]


def test_boundary(inspect):
    _, result = inspect(real_file("boundary-scbi-forest-plot-utm17-shp.zip"), "--json")
    assert result["hectares"] == pytest.approx(25.6, abs=0.001)


def test_an_open_question_names_its_flag(inspect, tmp_path):
    path = save(tmp_path, "species,size\nAcer,10\n")
    for flags, named in (([], "--column dbh_cm HEADER"), (["--column", "dbh_cm", "size"], "--dbh-unit")):
        code, message = inspect(path, *flags)
        assert (code, named in message, message.count("\n")) == (2, True, 1)
    assert "Column dbh_cm: size [in]" in inspect(path, "--column", "dbh_cm", "size", "--dbh-unit", "in")[1]


def test_a_file_with_no_tree_or_no_file(inspect, tmp_path):
    assert inspect(save(tmp_path, "id,species,dbh,status\nB7,,,vacant\n"), "--json")[1]["carbon_tc"] == 0
    assert inspect(tmp_path / "absent.csv") == (2, "tallywood inspect: absent.csv: There is no such file.\n")
    assert inspect(tmp_path)[0] == 2


def test_it_loads_no_django():
    script = "import sys; from registry.site.cli import main; sys.exit(main() or 'django' in sys.modules)"
    command = [sys.executable, "-c", script, "inspect", EXAMPLES / "files" / "hackberry.csv"]
    assert subprocess.run(command, capture_output=True).returncode == 0
