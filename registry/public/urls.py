from django.urls import URLPattern, path

from registry.public import listings
from registry.public.views import lists, records


def _page_and_csv(listing: listings.Listing) -> list[URLPattern]:
    address, name = f"registry/{listing.name}", f"public-{listing.name}"
    return [
        path(f"{address}/", lists.listed, {"listing": listing}, name=name),
        path(f"{address}.csv", lists.listed, {"listing": listing, "as_csv": True}, name=f"{name}-csv"),
    ]


urlpatterns = [
    path("registry/", lists.landing, name="public-home"),
    *_page_and_csv(listings.PROJECTS),
    *_page_and_csv(listings.ISSUANCES),
    *_page_and_csv(listings.RETIREMENTS),
    *_page_and_csv(listings.REVERSALS),
    *_page_and_csv(listings.ENTRIES),
    path("registry/pools/", lists.pool_list, name="public-pools"),
    path("registry/pools.csv", lists.pool_list, {"as_csv": True}, name="public-pools-csv"),
    path("registry/pools/<slug:code>/", lists.pool_detail, name="public-pool"),
    path("registry/pools/<slug:code>.csv", lists.pool_detail, {"as_csv": True}, name="public-pool-csv"),
    path("registry/projects/<uuid:pk>/", records.project_detail, name="public-project"),
    path("registry/projects/<uuid:pk>/map/", records.project_map, name="public-project-map"),
    path("registry/issuances/<uuid:pk>/", records.issuance_detail, name="public-issuance"),
    path("registry/issuances/<uuid:pk>/map/", records.issuance_map, name="public-issuance-map"),
    path(
        "registry/issuances/<uuid:pk>/tables/<slug:sha256>.<slug:extension>", records.input_table, name="public-table"
    ),
    path("registry/serial/", records.serial, name="public-serial"),
    path("registry/downloads/", lists.downloads, name="public-downloads"),
    path("registry/downloads/<slug:shape>.zip", lists.export_zip, name="public-export"),
    path("registry/downloads/<slug:shape>/<slug:table>.csv", lists.export_table, name="public-export-table"),
]
