import pytest
from django.conf import settings

from quantification.cases import FolderSources, load_case, run_case
from registry.ledger import audit
from tests.support.world import browser_of
from verification.demo.replay import Replay


@pytest.mark.parametrize("path", sorted(settings.DEMO_CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_registry_issues_what_the_case_file_computes(world, path):
    project = Replay(world.cast, path).run()
    offline = run_case(load_case(path), FolderSources(path.parent))
    issuances = list(project.issuances.order_by("number"))
    assert [issued.run.outcome.figures for issued in issuances] == [outcome.figures for outcome in offline]
    assert [issued.credits_pool for issued in issuances] == [outcome.figures["credits_pool"] for outcome in offline]
    assert not list(audit.faults())
    browser = browser_of(world.operator)
    for page in (project, *issuances, *project.periods.all()):
        assert browser.get(page.get_absolute_url()).status_code == 200
    assert Replay(world.cast, path).run().issuances.count() == len(offline)
