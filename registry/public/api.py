"""The public registry's routes. None needs a token."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from quantification.errors import InputError
from quantification.messages import say
from registry.core.api import FILE
from registry.issuance.pools import pools
from registry.ledger.selectors import registry_totals
from registry.proof.api import PublicView
from registry.public import interop, listings, related, selectors, serializers, tables
from registry.reporting import maps
from registry.reporting.selectors import approved_slots, slots_of_run

CSV = {(200, "text/csv"): OpenApiTypes.STR}
BBOX = OpenApiParameter("bbox", description="west,south,east,north in degrees")


def _in_path(name: str, choices: Any) -> OpenApiParameter:
    return OpenApiParameter(name, location=OpenApiParameter.PATH, enum=list(choices))


class ListingViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Any], PublicView):
    lookup_value_converter = "uuid"
    listing: listings.Listing
    detail_serializer: Any

    @property
    def filterset_class(self) -> Any:
        return None if self.detail else self.listing.filterset

    @property
    def pagination_class(self) -> Any:  # type: ignore[override]
        return self.listing.paging

    def get_queryset(self) -> QuerySet[Any]:
        return self.listing.rows()

    def get_serializer_class(self) -> Any:
        return self.detail_serializer if self.detail else self.listing.serializer

    def paginate_queryset(self, queryset: Any) -> Any:
        return self.listing.complete(list(super().paginate_queryset(queryset) or []))

    @extend_schema(responses=CSV, filters=True)
    @action(detail=False)
    def csv(self, request: Request, **_: Any) -> HttpResponseBase:
        """The whole list as CSV, with the same filters."""
        return self.listing.download(self.filter_queryset(self.get_queryset()))


class ProjectViewSet(mixins.RetrieveModelMixin, ListingViewSet):
    """Projects, from their acceptance on."""

    listing, detail_serializer = listings.PROJECTS, serializers.PublicProjectDetailSerializer

    def get_object(self) -> Any:
        return related.with_totals([super().get_object()])[0]

    @extend_schema(parameters=[BBOX], responses=maps.MapData)
    @action(detail=True)
    def map(self, request: Request, pk: Any) -> Response:
        """The boundary, and the trees, plots or points of the last approved tables."""
        project = self.get_object()
        return Response(maps.map_data(project, approved_slots(project), request.query_params.get("bbox")).model_dump())


class IssuanceViewSet(mixins.RetrieveModelMixin, ListingViewSet):
    """Issuances. One alone comes with its serials, statement, inputs, figures and trace."""

    listing, detail_serializer = listings.ISSUANCES, serializers.PublicIssuanceDetailSerializer

    @extend_schema(parameters=[BBOX], responses=maps.MapData)
    @action(detail=True)
    def map(self, request: Request, pk: Any) -> Response:
        """The boundary, and the trees, plots or points of this issuance's tables."""
        issuance, bbox = self.get_object(), request.query_params.get("bbox")
        return Response(maps.map_data(issuance.project, slots_of_run(issuance.run), bbox).model_dump())

    @extend_schema(parameters=[_in_path("extension", tables.FORMATS)], responses=CSV | FILE)
    @action(detail=True, url_path="tables/<slug:sha256>/<slug:extension>")
    def table(self, request: Request, pk: Any, sha256: str, extension: str) -> HttpResponseBase:
        """One of the clean tables that the issuance was computed from."""
        return tables.download(selectors.input_table(self.get_object(), sha256), extension)


class RetirementViewSet(ListingViewSet):
    """Retired serial ranges: by holders, for reversals, and in an earlier registry."""

    listing = listings.RETIREMENTS


class ReversalViewSet(ListingViewSet):
    """Losses that an approved report shows or that staff have ruled on."""

    listing = listings.REVERSALS


class EntryViewSet(ListingViewSet):
    """The ledger: every movement of every credit, with its hash."""

    listing = listings.ENTRIES


@extend_schema_view(csv=extend_schema(operation_id="public_pools_projects_csv"))
class ShareViewSet(ListingViewSet):
    """Each project's contributions to a pool, and its draws on it."""

    @property
    def listing(self) -> listings.Listing:  # type: ignore[override]
        return listings.shares_of(self.kwargs.get("code", ""))

    def initial(self, request: Request, *arguments: Any, **options: Any) -> None:
        super().initial(request, *arguments, **options)
        listings.find_pool(options["code"])


class TotalsView(PublicView):
    @extend_schema(responses=serializers.RegistryTotalsSerializer)
    def get(self, request: Request) -> Response:
        """All credits of the registry, by status."""
        found = {"totals": registry_totals(), "projects": selectors.public_projects().count()}
        return Response(serializers.RegistryTotalsSerializer(found).data)


class PoolsView(PublicView):
    @extend_schema(responses=serializers.PublicPoolSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The pool of each programme that has one."""
        return Response(serializers.PublicPoolSerializer(pools(), many=True).data)


class PoolsCsvView(PublicView):
    @extend_schema(responses=CSV)
    def get(self, request: Request) -> HttpResponseBase:
        """The pools as CSV."""
        return listings.as_csv("pools", serializers.PublicPoolSerializer, pools())


class SerialView(PublicView):
    @extend_schema(parameters=[OpenApiParameter("serial", required=True)], responses=serializers.CreditSerializer)
    def get(self, request: Request) -> Response:
        """One credit and its history. A range gives its first credit."""
        if not (text := request.query_params.get("serial", "").strip()):
            raise InputError(say("Give a serial number."), field="serial")
        if not (credit := selectors.find_credit(text)):
            raise Http404
        return Response(serializers.CreditSerializer(credit).data)


class ExportView(PublicView):
    @extend_schema(
        parameters=[_in_path("shape", interop.shapes())], responses={(200, "application/zip"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request, shape: str) -> HttpResponseBase:
        """The whole registry, as a zip of CSV files shaped for another database."""
        return interop.zip_download(shape)


class ExportTableView(PublicView):
    @extend_schema(operation_id="public_exports_table", parameters=[_in_path("shape", interop.shapes())], responses=CSV)
    def get(self, request: Request, shape: str, table: str) -> HttpResponseBase:
        """One table of an export."""
        return interop.table_download(shape, table)


router = SimpleRouter(use_regex_path=False)
router.register("public/projects", ProjectViewSet, "public-project")
router.register("public/issuances", IssuanceViewSet, "public-issuance")
router.register("public/retirements", RetirementViewSet, "public-retirement")
router.register("public/reversals", ReversalViewSet, "public-reversal")
router.register("public/entries", EntryViewSet, "public-entry")
router.register("public/pools/<slug:code>/projects", ShareViewSet, "public-share")
urlpatterns = [
    path("public/totals/", TotalsView.as_view(), name="public-totals"),
    path("public/pools/", PoolsView.as_view(), name="public-pools"),
    path("public/pools/csv/", PoolsCsvView.as_view(), name="public-pools-csv"),
    path("public/serial/", SerialView.as_view(), name="public-serial"),
    path("public/exports/<slug:shape>/", ExportView.as_view(), name="public-export"),
    path("public/exports/<slug:shape>/<slug:table>/", ExportTableView.as_view(), name="public-export-table"),
    *router.urls,
]
