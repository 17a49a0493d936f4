"""Reference tables."""

from tests.registry.access.table import Public, StaffOnly, each

ROUTES = {
    **each(Public(), "reference-tables", "api:reference-table-list"),
    **each(Public("reference_table"), "reference-table", "reference-download"),
    **each(Public("reference_table"), *(f"api:reference-table-{name}" for name in ("detail", "versions", "download"))),
    **each(StaffOnly("reference_table"), "reference-adopt", "reference-row", "reference-load", "reference-review"),
    **each(
        StaffOnly("reference_table"), *(f"api:reference-change-{name}" for name in ("adopt", "rows", "preview", "load"))
    ),
}


def furnish(world, scene):
    scene.reference_table = "planting-sample-size"
