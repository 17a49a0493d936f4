"""The base of every API route that needs a token."""

from typing import Any, cast

from django.db.models import QuerySet
from rest_framework import serializers, viewsets
from rest_framework.response import Response

from registry.accounts.actor import Actor


class ActorViewSet(viewsets.GenericViewSet[Any]):
    """`visible` serves reads and writes alike, so that what an actor may not see is a 404 on every route."""

    lookup_value_converter = "uuid"
    model: Any

    @property
    def actor(self) -> Actor:
        return cast(Actor, self.request.auth)

    def visible(self) -> QuerySet[Any]:
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        # The schema generator has no actor, and wants only the model.
        return self.model.objects.none() if getattr(self, "swagger_fake_view", False) else self.visible()

    def valid(self, serializer: type[serializers.BaseSerializer[Any]]) -> dict[str, Any]:
        given = serializer(data=self.request.data, context=self.get_serializer_context())
        given.is_valid(raise_exception=True)
        return given.validated_data

    def answer(
        self, instance: Any, serializer: type[serializers.BaseSerializer[Any]] | None = None, *, status: int = 200
    ) -> Response:
        shown = (serializer or self.get_serializer_class())(instance, context=self.get_serializer_context())
        return Response(shown.data, status=status)

    def answer_afresh(self, instance: Any, *, status: int = 200) -> Response:
        """The object as it stands after a service changed it."""
        return self.answer(self.visible().get(pk=instance.pk), status=status)

    def page_of(self, rows: QuerySet[Any], serializer: type[serializers.BaseSerializer[Any]]) -> Response:
        shown = serializer(self.paginate_queryset(rows), many=True, context=self.get_serializer_context())
        return self.get_paginated_response(shown.data)
