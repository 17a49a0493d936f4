"""Which slow tests run when. `.ci/run` has 20 minutes on two cores, and runs most tests twice."""

import pytest

MAIN_JOB = "tests/server/test_main_job.py"
# Once, on PostgreSQL and Redis.
LONG = (
    "tests/server/",
    "tests/registry/review/test_reports.py",
    "tests/registry/test_bundles.py",
    "tests/registry/test_demo.py",
)
# Once, on the embedded defaults. They lean on nothing in which the databases differ.
ONCE = (
    MAIN_JOB,
    "tests/registry/access/",
    "tests/registry/reporting/test_real_plots.py",
    "tests/registry/test_charts.py",
    "tests/registry/test_estimator.py",
    "tests/registry/test_input_forms.py",
    "tests/registry/test_pdf.py",
    "tests/registry/test_site.py",
)
# By hand. Other tests cover the same routes and services without a browser.
EXTRA = (
    "tests/server/walks/",
    "tests/server/test_project_paperwork.py",
    "tests/server/test_reference_pages.py",
    "tests/server/test_twenty_six_years.py",
    "tests/server/test_uploads_in_a_browser.py",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(EXTRA):
            item.add_marker(pytest.mark.extra)
        elif item.nodeid.startswith(ONCE):
            item.add_marker(pytest.mark.once)
        elif item.nodeid.startswith(LONG):
            item.add_marker(pytest.mark.long)
