from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core.models import Job
from registry.core.serializers import JobSerializer
from registry.operations import selectors, services


class JobDetailSerializer(JobSerializer):
    organisation = serializers.UUIDField(source="organisation_id", allow_null=True)

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "handler", "queue", "organisation", "created_at", "finished_at"]


class JobViewSet(mixins.ListModelMixin, ActorViewSet):
    """Staff: background jobs."""

    model, serializer_class = Job, JobDetailSerializer
    filterset_fields = ["status"]

    def visible(self) -> QuerySet[Job]:
        return selectors.jobs_for(self.actor)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def retry(self, request: Request, pk: Any) -> Response:
        """Try a failed job again."""
        job = self.get_object()
        services.retry_job(self.actor, job)
        return self.answer_afresh(job)


router = SimpleRouter(use_regex_path=False)
router.register("jobs", JobViewSet, "job")
urlpatterns = router.urls
