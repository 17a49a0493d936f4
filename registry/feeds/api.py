from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.models import Scope
from registry.accounts.viewsets import ActorViewSet
from registry.feeds import selectors, serializers, services
from registry.feeds.models import Webhook


class FeedViewSet(ActorViewSet):
    serializer_class = serializers.FeedSerializer

    @extend_schema(parameters=[serializers.FeedQuerySerializer])
    def retrieve(self, request: Request) -> Response:
        """Every change that you may see, oldest first. Following the cursor never misses one."""
        query = serializers.FeedQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        after, limit = query.validated_data["after"], query.validated_data["limit"]
        head = services.publish()
        found = list(selectors.changes_for(self.actor, after, head)[: limit + 1])
        has_more = len(found) > limit
        cursor = found[limit - 1].change.position if has_more else max(head, after)
        return self.answer({"results": found[:limit], "cursor": cursor, "has_more": has_more})


class WebhookViewSet(mixins.ListModelMixin, ActorViewSet):
    """Admins and staff: addresses that are sent each change of the feed."""

    model, serializer_class, write_scope = Webhook, serializers.WebhookSerializer, Scope.ACCOUNT

    def visible(self) -> QuerySet[Webhook]:
        return selectors.webhooks_for(self.actor)

    @extend_schema(responses={201: serializers.NewWebhookSerializer})
    def create(self, request: Request) -> Response:
        """The answer holds the secret that its messages are signed with."""
        webhook = services.create_webhook(self.actor, **self.valid(serializers.WebhookSerializer))
        return self.answer(webhook, serializers.NewWebhookSerializer, status=201)

    def destroy(self, request: Request, pk: Any) -> Response:
        services.delete_webhook(self.actor, self.get_object())
        return Response(status=204)

    @extend_schema(responses=serializers.DeliverySerializer(many=True))
    @action(["GET"], detail=True)
    def deliveries(self, request: Request, pk: Any) -> Response:
        """The delivery log."""
        return self.page_of(selectors.deliveries_of(self.get_object()), serializers.DeliverySerializer)

    @extend_schema(request=None, responses={204: None})
    @action(["POST"], detail=True)
    def retry(self, request: Request, pk: Any) -> Response:
        """Try once more each delivery that was given up."""
        services.retry_failed(self.actor, self.get_object())
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("webhooks", WebhookViewSet, "webhook")
urlpatterns = [path("changes/", FeedViewSet.as_view({"get": "retrieve"}), name="changes"), *router.urls]
