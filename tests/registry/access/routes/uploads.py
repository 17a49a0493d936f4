"""The review of uploads, checks, double counting and maps."""

from tests.registry.access.table import Private, each

ROUTES = {
    **each(Private("project"), "project-map", "project-map-data"),
    **each(Private("period"), "period-map", "period-map-data"),
}
