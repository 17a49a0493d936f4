"""The public registry."""

from tests.registry.access.table import Public, each


def furnish(world, scene):
    scene.extract, scene.extension = scene.issuance.run.uploads.get().extract_id, "csv"
    scene.programme, scene.shape, scene.export_table = "CFC", "cadt", "project"


PAGES = ("projects", "issuances", "retirements", "reversals", "entries", "pools")
LISTS = ("project", "issuance", "retirement", "reversal", "entry")
ROUTES = {
    **each(Public(), "public-home", "public-serial", "public-downloads"),
    **each(Public(), *(f"public-{name}{form}" for name in PAGES for form in ("", "-csv"))),
    **each(Public(), *(f"api:public-{name}-{form}" for name in LISTS for form in ("list", "csv"))),
    **each(Public(), "api:public-totals", "api:public-pools", "api:public-pools-csv", "api:public-serial"),
    **each(Public("programme"), "public-pool", "public-pool-csv", "api:public-share-list", "api:public-share-csv"),
    **each(Public("project"), "public-project", "public-project-map"),
    **each(Public("project"), "api:public-project-detail", "api:public-project-map"),
    **each(Public("issuance"), "public-issuance", "public-issuance-map"),
    **each(Public("issuance"), "api:public-issuance-detail", "api:public-issuance-map"),
    **each(Public(("issuance", "extract", "extension")), "public-table", "api:public-issuance-table"),
    **each(Public("shape"), "public-export", "api:public-export"),
    **each(Public(("shape", "export_table")), "public-export-table", "api:public-export-table"),
}
