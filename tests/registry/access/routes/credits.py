"""Holdings and the public registry."""

from tests.registry.access.table import Own, Public, each

ROUTES = {
    **each(Own(), "holdings", "api:holding-list"),
    **each(Public(), "public-projects", "api:public-project-list", "api:public-issuance-list"),
    **each(Public("project"), "public-project", "api:public-project-detail"),
    **each(Public("issuance"), "public-issuance", "api:public-issuance-detail"),
}
