"""Holdings."""

from tests.registry.access.table import Own, each

ROUTES = {
    **each(Own(), "holdings", "api:holding-list"),
}
