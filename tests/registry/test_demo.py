import pytest
from django.conf import settings
from django.urls import reverse

from quantification.bundles.verdict import check_bundle
from quantification.cases import FolderSources, load_case, run_case
from registry.ledger import audit
from registry.proof.selectors import key_list
from tests.support.bundles import Forgery, download, failure
from tests.support.world import browser_of
from verification.demo.replay import Replay


def forged(path):
    """One diameter is changed. Where none was measured, one row is left out, or else an asserted figure raised."""
    forgery = Forgery(path)
    tables = forgery.tables()
    for name, table in tables.items():
        if "dbh_cm" in table.column_names and table["dbh_cm"].null_count < len(table):
            return forgery.change_table(name, "dbh_cm", lambda cm: cm + 5)
    if tables:
        return forgery.change_table(next(iter(tables)), "set_aside", lambda _: "stump")
    return forgery.edit("case/case.json", lambda case: case["periods"][-1]["expect"].update(credits_gross=10**6))


def check_bundle_and_forgeries(path):
    assert check_bundle(path, key_list()).passed
    forgery = forged(path)
    assert failure(check_bundle(forgery.save()))[0] == "Hashes"
    assert failure(check_bundle(forgery.fit_hashes().save()))[0] == "Signature"
    assert failure(check_bundle(forgery.sign_anew().save(), key_list()))[0] == "Key"
    assert failure(check_bundle(forgery.path))[0] == "Figures"


@pytest.mark.parametrize("path", sorted(settings.DEMO_CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_registry_issues_what_the_case_file_computes_and_proves_it(world, path, tmp_path):
    project = Replay(world.cast, path).run()
    offline = run_case(load_case(path), FolderSources(path.parent))
    issuances = list(project.issuances.order_by("number"))
    assert [issued.run.outcome.figures for issued in issuances] == [outcome.figures for outcome in offline]
    assert [issued.credits_pool for issued in issuances] == [outcome.figures["credits_pool"] for outcome in offline]
    assert not list(audit.faults())
    browser = browser_of(world.operator)
    for page in (project, *issuances, *project.periods.all()):
        assert browser.get(page.get_absolute_url()).status_code == 200
    public = browser_of(None).get(reverse("public-project", args=[project.id]))
    assert public.context["stock_chart"]
    for issuance in issuances:
        check_bundle_and_forgeries(download(issuance, tmp_path))
    assert Replay(world.cast, path).run().issuances.count() == len(offline)
