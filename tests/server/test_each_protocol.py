"""A project of each protocol, typed into the generated forms and taken to issuance."""

import pytest
from django.conf import settings

from quantification.cases import FolderSources, load_case, run_case
from quantification.intake.boundaries import read_boundary
from tests.support.browser_walk import Walk
from verification.demo.replay import split_tables

CASES = ["urban-utility-sample", "planting-single-tree", "preservation-gtr-table", "mexico-ejido-plots"]


@pytest.mark.parametrize("name", CASES)
def test_a_project_reaches_issuance(server, browser, name):
    path = settings.DEMO_CASES / f"{name}.toml"
    case, boundary = load_case(path), path.with_suffix(".geojson")
    expected = run_case(case, FolderSources(path.parent))[0]
    inputs, tables = split_tables(case.periods[0])

    walk = Walk(browser, server, case.protocol.id)
    walk.operator.sign_in("operator")
    facts = case.project.model_dump(mode="json", exclude_unset=True)
    walk.apply(facts, hectares=round(read_boundary(boundary).hectares, 2), boundary=boundary)
    walk.accept()
    walk.open_period(inputs)
    for slot, table in tables.items():
        walk.upload(slot, path.parent / table.file)
    credits = walk.submit()
    assert credits == expected.figures["credits_gross"] > 0
    walk.review_and_approve(credits)
    last = expected.vintages[-1]
    walk.staff.sees(f"-{last.year}-01-{last.operator + 1 if last.pool else 1}-{last.gross}")
