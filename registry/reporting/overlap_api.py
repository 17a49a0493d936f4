"""Double counting in the API."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from registry.accounts.viewsets import ActorViewSet
from registry.reporting.models import Overlap
from registry.reporting.overlap_selectors import overlaps_for
from registry.reporting.services import overlaps


class OverlapSerializer(serializers.ModelSerializer[Overlap]):
    class Meta:
        model = Overlap
        fields = [
            *("id", "kind", "first", "second", "hectares", "first_trees", "second_trees", "ruling", "reason"),
            *("ruled_at", "created_at"),
        ]


class SeenOverlapSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    kind = serializers.ChoiceField(Overlap.Kind.choices)
    hectares = serializers.FloatField(allow_null=True)
    trees = serializers.IntegerField(allow_null=True, help_text="Of this project.")
    status = serializers.ChoiceField(["unruled", "allowed", "upheld"], help_text="Only `allowed` can be approved.")
    reason = serializers.CharField(allow_blank=True)
    other_project = serializers.UUIDField(source="other.id", allow_null=True, help_text="For staff alone.")


class PeriodOverlapsSerializer(serializers.Serializer[Any]):
    overlaps = SeenOverlapSerializer(many=True)


class OverlapRulingSerializer(serializers.Serializer[Any]):
    ruling = serializers.ChoiceField(Overlap.Ruling.choices, help_text="Which of the projects may be credited.")
    reason = serializers.CharField(max_length=4000, help_text="Both projects' parties will read this.")


class OverlapViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Land or trees that two projects claim. For staff."""

    model, serializer_class = Overlap, OverlapSerializer
    filterset_fields = ["kind", "ruling", "first", "second"]

    def visible(self) -> QuerySet[Overlap]:
        return overlaps_for(self.actor)

    @extend_schema(request=OverlapRulingSerializer)
    @action(["POST"], detail=True)
    def rule(self, request: Request, pk: Any) -> Response:
        """Say who may be credited. A later ruling replaces this one."""
        return self.answer(overlaps.rule(self.actor, self.get_object(), **self.valid(OverlapRulingSerializer)))
