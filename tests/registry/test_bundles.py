import json
import subprocess
import sys
import zipfile

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse

from quantification import ENGINE_VERSION
from quantification.bundles.verdict import check_bundle
from quantification.cases import FolderSources, differences, load_case, run_case
from quantification.errors import InputError
from registry.proof import tasks
from registry.proof.models import Bundle
from registry.proof.selectors import key_list
from registry.proof.services import keys
from registry.reporting.models import Standing
from registry.site import cli
from tests.support import stories
from tests.support.bundles import Forgery, download, failure
from tests.support.world import api_of, browser_of, fresh, work_off_jobs
from verification.services import statements

# Runs the real command, and makes any use of Django, a database or the network an error.
OFFLINE = """
import sys
sys.modules.update(dict.fromkeys(["django", "sqlite3", "psycopg"]))
sys.addaudithook(lambda event, _: sys.exit("network") if event.startswith("socket.") else None)
from registry.site.cli import main
sys.exit(main())
"""


@pytest.fixture
def issuance(world):
    """A second year, after a first of which the verifier disallowed 24 credits."""
    first = world.period(status="verifying")
    engagement, run = world.steps().tick_checklist(first)
    statements.sign(world.verifier, engagement, run=run.id, opinion="qualified", credits=150, text="Some are doubtful.")
    world.advance(first, "approved")
    trees = stories.hackberries(100, 45, latitude=30)
    return world.period(first.project, stories.year(2021), trees, status="approved").issuance


@pytest.fixture
def recompute(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tallywood", "recompute", *map(str, arguments)])
        return cli.main(), "".join(capsys.readouterr())

    return run


def test_a_bundle_recomputes_offline_and_says_what_is_not_proved(issuance, tmp_path, recompute):
    path = download(issuance, tmp_path)
    done = subprocess.run([sys.executable, "-c", OFFLINE, "recompute", path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert keys.active_key().fingerprint in done.stdout
    assert "in 2 period(s)" in done.stdout
    assert "Not proved: who made this bundle" in done.stdout

    (published := tmp_path / "keys.json").write_bytes(browser_of(None).get(reverse("key-file")).content)
    code, said = recompute(path, "--keys", published, "--json")
    assert (code, "who made this bundle" in said) == (0, False)
    assert json.loads(said)["periods"][0]["figures"]["credits_gross"] == stories.CREDITS_OF_100_HACKBERRIES
    code, said = recompute(Forgery(path).sign_anew().save(), "--keys", published)
    assert (code, "not among those of" in said) == (1, True)
    assert recompute(path, "--keys", path)[0] == 2

    zipfile.ZipFile(path).extractall(tmp_path)
    case = load_case(tmp_path / "case" / "case.json")
    assert case.periods[1].credits_disallowed == stories.CREDITS_OF_100_HACKBERRIES - 150
    assert not differences(case, run_case(case, FolderSources(tmp_path / "case")))


def test_each_forgery_fails_even_when_signed_anew(issuance, tmp_path):
    path = download(issuance, tmp_path)
    table = next(iter(Forgery(path).tables()))
    reference = next(name for name in Forgery(path).files if "arb-equations" in name)

    def edit(name, change):
        return lambda forgery: forgery.edit(name, change)

    forgeries = {
        "not the expected": lambda forgery: forgery.change_table(table, "dbh_cm", lambda cm: cm + 1),
        "malformed": lambda forgery: forgery.files.update({reference: b"no,table\n1,2"}),
        "not a readable Parquet": lambda forgery: forgery.files.update({table: b"trees"}),
        "has no references/": lambda forgery: forgery.files.pop(reference),
        "does not assert": edit("case/case.json", lambda case: case["periods"][1].pop("expect")),
        "rule of the protocol": edit("case/case.json", lambda case: case["project"].update(required_by_law=True)),
        "and its history 1": edit("history.json", lambda history: history["periods"].pop()),
        "left 0 unissued": edit("history.json", lambda history: history["periods"][0].update(credits_issued=174)),
        "supports no issuance": edit("statement.json", lambda statement: statement.update(opinion="adverse")),
        "statement names 1 credits": edit("statement.json", lambda statement: statement.update(credits=1)),
        "another version": edit("statement.json", lambda statement: statement.update(run_id="other")),
        "got 9,999 credits": edit("issuance.json", lambda issued: issued["ranges"][0].update(last=9999)),
        "of vintage 1999": edit("issuance.json", lambda issued: issued["ranges"][0].update(vintage=1999)),
        "gap or an overlap": edit("issuance.json", lambda issued: issued["ranges"].append(issued["ranges"][0])),
        "only": lambda forgery: forgery.edit("statement.json", lambda s: s.update(credits=9999)).edit(
            "history.json", lambda history: history["periods"][1].update(credits_issued=9999)
        ),
    }
    assert check_bundle(Forgery(path).sign_anew().save()).passed
    for fault, forge in forgeries.items():
        forge(forgery := Forgery(path))
        assert failure(check_bundle(forgery.save()))[0] == "Hashes", fault
        said = failure(check_bundle(forgery.sign_anew().save()))[1]
        assert fault in said
        assert "correction to the engine" not in said

    older = Forgery(path).edit("history.json", lambda old: [p.update(engine_version="0.0.1") for p in old["periods"]])
    assert check_bundle(older.sign_anew().save()).passed
    older.edit("case/case.json", lambda case: case["periods"][1]["expect"].update(credits_gross=1))
    said = failure(check_bundle(older.sign_anew().save()))[1]
    assert f"This is engine {ENGINE_VERSION}, and the credits were issued with engine 0.0.1" in said


def test_what_is_no_readable_bundle_is_refused_in_one_line(world, tmp_path, recompute):
    path = download(world.period(status="approved").issuance, tmp_path)

    def written(content):
        (other := tmp_path / "other.zip").write_bytes(content)
        return other

    def holding_twice():
        with zipfile.ZipFile(copy := written(path.read_bytes()), "a") as archive, pytest.warns(UserWarning):
            archive.writestr("statement.json", "{}")
        return copy

    def with_file(name, content):
        (forgery := Forgery(path)).files[name] = content
        return forgery

    refusals = {
        "no such file": lambda: tmp_path / "absent.zip",
        "damaged or incomplete": lambda: written(path.read_bytes()[:-40]),
        "no manifest.json": lambda: written(b"PK\x05\x06" + bytes(18)),
        "statement.json twice": holding_twice,
        "not a bundle's manifest.json": lambda: with_file("manifest.json", b"[" * 10_000).save(),
        "has format 2": lambda: Forgery(path).edit("manifest.json", lambda m: m.update(format=2)).save(),
        "not a bundle's history.json": lambda: with_file("history.json", b"{}").sign_anew().save(),
        "no protocol": lambda: with_file("case/case.json", b'{"protocol": "x\\n\\u001b[2J"}').sign_anew().save(),
    }
    for cause, make in refusals.items():
        code, said = recompute(make())
        assert (code, cause in said, said.strip().isprintable()) == (2, True, True), said
    code, said = recompute(with_file("../outside.txt", b"text").save())
    assert (code, "../outside.txt is not in the manifest" in said) == (1, True)
    with pytest.raises(InputError):
        check_bundle(tmp_path)


def test_a_history_can_start_from_a_carried_state(world, tmp_path):
    project = world.project()
    Standing.objects.create(project=project, carried={"credits": {"claimed": 100}})
    issuance = world.period(project, status="approved").issuance
    assert issuance.credits_gross == stories.CREDITS_OF_100_HACKBERRIES - 100
    verdict = check_bundle(download(issuance, tmp_path))
    assert verdict.passed
    assert "100 credits issued earlier" in verdict.not_proved[0]


def test_a_lost_bundle_comes_back_as_it_was(world, tmp_path):
    issuance = world.period(status="approved").issuance
    original = download(issuance, tmp_path).read_bytes()
    sha256 = Bundle.objects.get().file_id
    default_storage.delete(f"{sha256[:2]}/{sha256}")
    route = reverse("api:public-bundle", args=[issuance.id])
    assert api_of(None).get(route).status_code == 202
    assert "being built" in browser_of(None).get(reverse("bundle-file", args=[issuance.id]), follow=True).text
    work_off_jobs()
    assert b"".join(api_of(None).get(route).streaming_content) == original
    Bundle.objects.all().delete()
    tasks.checkpoint()
    assert download(issuance, tmp_path).read_bytes() == original


def test_rotating_keeps_old_bundles_valid_and_revoking_signs_them_anew(
    world, tmp_path, django_capture_on_commit_callbacks
):
    issuance = world.period(status="approved").issuance
    path, old = download(issuance, tmp_path), keys.active_key()
    with django_capture_on_commit_callbacks(execute=True):
        assert browser_of(world.staff).post(reverse("key-rotate"), {"yes": ""}).status_code == 302
    assert (fresh(old).status, default_storage.exists(f"keys/{old.pk}.pem")) == ("retired", False)
    assert check_bundle(path, key_list()).passed

    published = api_of(world.staff).post(reverse("api:key-revoke", args=[old.pk])).json()
    assert [key["status"] for key in published["keys"]] == ["active", "revoked"]
    assert api_of(world.staff).post(reverse("api:key-revoke", args=[old.pk])).status_code == 409
    assert "revoked" in failure(check_bundle(path, key_list()))[1]
    tasks.checkpoint()
    verdict = check_bundle(download(issuance, tmp_path), key_list())
    assert (verdict.passed, verdict.fingerprint) == (True, keys.active_key().pk)
