"""The base of every API route that needs a token."""

from collections.abc import Callable
from typing import Any, cast

from django.db.models import QuerySet
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts import idempotency
from registry.accounts.actor import Actor
from registry.accounts.models import Scope
from registry.core.api import IDEMPOTENCY_HEADER, is_write, scope_needed
from registry.core.errors import Forbidden


class ActorViewSet(viewsets.GenericViewSet[Any]):
    """`visible` serves reads and writes alike, so that what an actor may not see is a 404 on every route."""

    lookup_value_converter = "uuid"
    model: Any
    write_scope = Scope.WRITE

    @property
    def actor(self) -> Actor:
        return cast(Actor, self.request.auth)

    def initial(self, request: Request, *arguments: Any, **options: Any) -> None:
        super().initial(request, *arguments, **options)
        method = (request.method or "").lower()
        if not (self.permission_classes and hasattr(self, method)):
            return
        scope = scope_needed(self, method)
        if scope not in self.actor.scopes:
            raise Forbidden(say("This token lacks the scope `{scope}`.", scope=scope))
        if is_write(method) and IDEMPOTENCY_HEADER in request.headers:
            setattr(self, method, self._idempotent(getattr(self, method)))
        elif scope == Scope.CREDITS:
            raise InputError(say("A request that moves credits needs this header."), field=IDEMPOTENCY_HEADER)

    def _idempotent(self, handler: Callable[..., Response]) -> Callable[..., Response]:
        def handle(request: Request, **arguments: Any) -> Response:
            def perform() -> Response:
                try:
                    return handler(request, **arguments)
                except Exception as error:
                    return self.handle_exception(error)

            return idempotency.once(request, self.actor, perform)

        return handle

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
