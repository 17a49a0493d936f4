from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE, Paging
from registry.fieldwork import comparison, downloads, plans, records, selectors
from registry.fieldwork import serializers as shapes
from registry.fieldwork.models import Entry, Sample, Site
from registry.fieldwork.services import draws, entries
from registry.reporting.models import Period
from registry.reporting.selectors import periods_for, sees_work_in_progress
from registry.reporting.serializers import UploadSerializer


# Plain ids, since a filter that looked them up would tell which exist in other tenants.
class SampleFilter(filters.FilterSet):
    project = filters.UUIDFilter()
    period = filters.UUIDFilter("uses__run__period", distinct=True, help_text="A period that was submitted with it.")


class EntryFilter(filters.FilterSet):
    site = filters.UUIDFilter()
    sample = filters.UUIDFilter("site__sample")


class InDrawOrder(Paging):
    ordering = ("position", "pk")


class PeriodSamplesViewSet(ActorViewSet):
    model, pagination_class = Period, None

    def visible(self) -> QuerySet[Period]:
        return periods_for(self.actor)

    @extend_schema(responses=shapes.SamplePlanSerializer(many=True))
    @action(["GET"], detail=True, url_path="sample-plans")
    def sample_plans(self, request: Request, pk: Any) -> Response:
        """The samples that the protocol asks of a report that you are preparing."""
        period = self.get_object()
        found = plans.plans_of(period) if period.is_editable and sees_work_in_progress(self.actor, period) else []
        return Response(shapes.SamplePlanSerializer(found, many=True).data)

    def _drawn(self, sample: Sample) -> Response:
        return self.answer(selectors.samples_for(self.actor).get(id=sample.id), shapes.SampleSerializer, status=201)

    @extend_schema(request=shapes.NewSampleSerializer, responses={201: shapes.SampleSerializer})
    @action(["POST"], detail=True)
    def draw(self, request: Request, pk: Any) -> Response:
        """Have the registry draw a planned sample. This is final."""
        return self._drawn(
            draws.draw(self.actor, self.get_object(), slot=self.valid(shapes.NewSampleSerializer)["slot"])
        )

    @extend_schema(request=shapes.NewRecheckSerializer, responses={201: shapes.SampleSerializer})
    @action(["POST"], detail=True)
    def recheck(self, request: Request, pk: Any) -> Response:
        """As the verifier, have the registry draw rows of a submitted table to measure again."""
        return self._drawn(draws.draw_recheck(self.actor, self.get_object(), **self.valid(shapes.NewRecheckSerializer)))


class SampleViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Samples that the registry drew. The operator sees a recheck once it is finished."""

    model, serializer_class, filterset_class = Sample, shapes.SampleSerializer, SampleFilter

    def visible(self) -> QuerySet[Sample]:
        return selectors.samples_for(self.actor)

    @extend_schema(responses=shapes.SiteSerializer(many=True), filters=False)
    @action(["GET"], detail=True, pagination_class=InDrawOrder)
    def sites(self, request: Request, pk: Any) -> Response:
        """The drawn places, in order."""
        return self.page_of(self.get_object().sites.all(), shapes.SiteSerializer)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def workbook(self, request: Request, pk: Any) -> FileResponse:
        """A workbook with the entries so far, to fill in and upload."""
        return downloads.workbook(self.actor, self.get_object())

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def kml(self, request: Request, pk: Any) -> FileResponse:
        """The places, for a map."""
        return downloads.kml(self.get_object())

    @extend_schema(request=shapes.ExtendSampleSerializer)
    @action(["POST"], detail=True)
    def extend(self, request: Request, pk: Any) -> Response:
        """Add places from the same seed."""
        return self.answer_afresh(
            draws.extend(self.actor, self.get_object(), **self.valid(shapes.ExtendSampleSerializer))
        )

    @extend_schema(request=shapes.SetSampleAsideSerializer)
    @action(["POST"], detail=True, url_path="set-aside")
    def set_aside(self, request: Request, pk: Any) -> Response:
        """As staff, set the sample aside. With `redraw`, the answer is the one that replaces it."""
        sample, given = self.get_object(), self.valid(shapes.SetSampleAsideSerializer)
        return self.answer_afresh(draws.set_aside(self.actor, sample, **given))

    @extend_schema(request=None, responses={202: UploadSerializer})
    @action(["POST"], detail=True)
    def send(self, request: Request, pk: Any) -> Response:
        """Upload the entries as the period's table."""
        return self.answer(entries.send_to_period(self.actor, self.get_object()), UploadSerializer, status=202)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def finish(self, request: Request, pk: Any) -> Response:
        """Make a recheck's entries final, and show it to the operator."""
        return self.answer_afresh(draws.finish_recheck(self.actor, self.get_object()))

    @extend_schema(responses=shapes.RecheckComparisonSerializer)
    @action(["GET"], detail=True)
    def comparison(self, request: Request, pk: Any) -> Response:
        """A recheck's remeasurements beside the operator's figures. It is empty for any other sample."""
        sample = self.get_object()
        pairs = comparison.pairs_of(sample) if sample.is_recheck else []
        return self.answer(
            {"summaries": comparison.summarise(pairs), "pairs": pairs}, shapes.RecheckComparisonSerializer
        )


class SiteViewSet(mixins.RetrieveModelMixin, ActorViewSet):
    """A drawn place."""

    model, serializer_class = Site, shapes.SiteSerializer

    def visible(self) -> QuerySet[Site]:
        return selectors.sites_for(self.actor)

    @extend_schema(request=shapes.NewFieldEntrySerializer, responses={201: shapes.FieldEntrySerializer})
    @action(["POST"], detail=True, url_path="entries", parser_classes=[JSONParser, MultiPartParser])
    def enter(self, request: Request, pk: Any) -> Response:
        """Enter or correct what was found. With a photo, send multipart, and `values` as JSON text."""
        entry = entries.enter(self.actor, self.get_object(), **self.valid(shapes.NewFieldEntrySerializer))
        return self.answer(entry, shapes.FieldEntrySerializer, status=201)


class EntryViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Every revision of what crews entered. The highest revision of a line stands."""

    model, serializer_class, filterset_class = Entry, shapes.FieldEntrySerializer, EntryFilter

    def visible(self) -> QuerySet[Entry]:
        return selectors.entries_for(self.actor)

    @extend_schema(request=None, responses={201: shapes.FieldEntrySerializer})
    @action(["POST"], detail=True, url_path="strike-out")
    def strike_out(self, request: Request, pk: Any) -> Response:
        """Take back a line that was entered by mistake."""
        return self.answer(entries.strike_out(self.actor, self.get_object()), status=201)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def photo(self, request: Request, pk: Any) -> FileResponse:
        """The photo as it was uploaded."""
        return downloads.photo(self.get_object())


class PublicDrawViewSet(viewsets.ReadOnlyModelViewSet[Sample]):
    """The draws of approved periods, those set aside included. No token is needed."""

    permission_classes = ()
    lookup_value_converter = "uuid"
    queryset, serializer_class, filterset_class = selectors.public_samples(), shapes.PublicDrawSerializer, SampleFilter

    @extend_schema(responses=records.DrawRecord)
    @action(["GET"], detail=True)
    def record(self, request: Request, pk: Any) -> Response:
        """The seed, the method and the drawn places, for `tallywood repeatdraw`."""
        return Response(records.record_of(self.get_object()).model_dump())

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def population(self, request: Request, pk: Any) -> FileResponse:
        """What was drawn from: a JSON list of ids, or a GeoJSON boundary."""
        return files.download(self.get_object().population_id, "population.json")


router = SimpleRouter(use_regex_path=False)
router.register("periods", PeriodSamplesViewSet, "period")
router.register("samples", SampleViewSet, "sample")
router.register("sites", SiteViewSet, "site")
router.register("field-entries", EntryViewSet, "field-entry")
router.register("public/draws", PublicDrawViewSet, "public-draw")
urlpatterns = router.urls
