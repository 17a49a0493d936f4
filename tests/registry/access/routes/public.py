"""The public registry."""

from tests.registry.access.table import Public, each

ROUTES = {
    **each(Public(), "public-projects", "api:public-project-list", "api:public-issuance-list"),
    **each(Public("project"), "public-project", "api:public-project-detail"),
    **each(Public("issuance"), "public-issuance", "api:public-issuance-detail"),
}
