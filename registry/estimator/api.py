from dataclasses import asdict
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from quantification.estimates import Estimate
from quantification.intake.options import ReadOptions
from quantification.messages import say
from quantification.protocols.inputs import parse
from registry.core.serializers import shaped_like
from registry.core.throttle import WINDOW_SECONDS, address_of
from registry.estimator import services


class EstimatorSerializer(serializers.Serializer[Any]):
    protocol = serializers.CharField()
    facts_schema = serializers.DictField(help_text="A JSON Schema. Its table, if it has one, is sent as `file`.")
    example = serializers.DictField(help_text="The facts of a made-up project.")


class EstimateAskedSerializer(serializers.Serializer[Any]):
    protocol = serializers.CharField()
    facts = serializers.JSONField(help_text="An object; in a multipart body, its JSON.")
    file = serializers.FileField(required=False)
    options = shaped_like(ReadOptions, required=False)


class EstimatedYearSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    operator = serializers.IntegerField(help_text="Credits to the operator in this year.")
    pool = serializers.IntegerField()


class EstimateSerializer(serializers.Serializer[Estimate]):
    years = EstimatedYearSerializer(many=True)
    remarks = serializers.ListField(child=serializers.CharField())
    assumptions = serializers.ListField(child=serializers.CharField())
    is_provisional = serializers.BooleanField(help_text="It rests on provisional reference figures.")


class EstimatesView(APIView):
    permission_classes = ()
    parser_classes = (JSONParser, MultiPartParser)

    @extend_schema(operation_id="public_estimators_list", responses=EstimatorSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The facts that each protocol's estimate takes."""
        return Response(
            [
                {"protocol": protocol.id, "facts_schema": offer.model.model_json_schema(), "example": offer.example}
                for protocol in services.protocols()
                if (offer := protocol.estimator)
            ]
        )

    @extend_schema(operation_id="public_estimate", request=EstimateAskedSerializer, responses=EstimateSerializer)
    def post(self, request: Request) -> Response:
        """Likely credits by year. Nothing is stored, and eligibility is not checked."""
        asked = EstimateAskedSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        given = asked.validated_data
        if not isinstance(given["facts"], dict):
            raise exceptions.ValidationError({"facts": say("This must be an object.")})
        options = parse(ReadOptions, given.get("options", {}))
        file = services.SmallFile(given["file"], options) if "file" in given else None
        try:
            estimate = services.estimate_for(address_of(request), given["protocol"], given["facts"], file)
        except services.TooManyEstimates:
            raise exceptions.Throttled(WINDOW_SECONDS) from None
        return Response(asdict(estimate))


urlpatterns = [path("public/estimates/", EstimatesView.as_view(), name="public-estimates")]
