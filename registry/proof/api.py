from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from quantification.bundles.signing import KeyList
from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE
from registry.core.serializers import shaped_like
from registry.issuance.models import Issuance
from registry.proof import selectors
from registry.proof.checkpoint_file import CheckpointFile
from registry.proof.models import Checkpoint, SigningKey
from registry.proof.services import bundles, checkpoints, keys

SECONDS_TO_WAIT = 5
BEING_BUILT = OpenApiResponse(description="It is being built. Ask again after `Retry-After` seconds.")


class CheckpointSerializer(serializers.ModelSerializer[Checkpoint]):
    document = shaped_like(CheckpointFile, help_text="Save this as the file for `tallywood audit --checkpoint`.")

    class Meta:
        model = Checkpoint
        fields = ["id", "created_at", "sequence", "hash", "key", "document"]


class PublicView(APIView):
    permission_classes = ()

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client that asks for a download by its type gets it, and any error as JSON."""
        return super().perform_content_negotiation(request, force=True)


class KeyListView(PublicView):
    @extend_schema(operation_id="public_keys_list", responses=KeyList)
    def get(self, request: Request) -> Response:
        """Every key that the registry has signed with: the file for `tallywood recompute --keys`."""
        return Response(selectors.key_list().model_dump(mode="json"))


class BundleView(PublicView):
    @extend_schema(responses={**FILE, 202: BEING_BUILT})
    def get(self, request: Request, pk: Any) -> HttpResponseBase:
        """The issuance's audit bundle, a zip file for `tallywood recompute`."""
        bundle = bundles.bundle_of(get_object_or_404(Issuance, pk=pk))
        if bundle.file_id:
            return files.download(bundle.file_id, bundle.file_name)
        return Response(status=202, headers={"Retry-After": str(SECONDS_TO_WAIT)})


class PublicCheckpointViewSet(viewsets.ReadOnlyModelViewSet[Checkpoint]):
    """Signed checkpoints of the ledger's chain, newest first. No token is needed."""

    permission_classes = ()
    lookup_value_converter = "uuid"
    filterset_fields = ["sequence"]
    queryset, serializer_class = selectors.checkpoints(), CheckpointSerializer


class CheckpointViewSet(ActorViewSet):
    model, serializer_class = Checkpoint, CheckpointSerializer

    @extend_schema(request=None)
    def create(self, request: Request) -> Response:
        """Staff sign a checkpoint now."""
        return self.answer(checkpoints.make_checkpoint(self.actor), status=201)


class KeyViewSet(ActorViewSet):
    """Staff rotate and revoke signing keys. The answer is the list as it is now published."""

    model, lookup_value_converter = SigningKey, "slug"

    def visible(self) -> QuerySet[SigningKey]:
        return SigningKey.objects.all()

    @extend_schema(request=None, responses=KeyList)
    @action(detail=False, methods=["post"])
    def rotate(self, request: Request) -> Response:
        keys.rotate(self.actor)
        return Response(selectors.key_list().model_dump(mode="json"))

    @extend_schema(request=None, responses=KeyList)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        keys.revoke(self.actor, self.get_object())
        return Response(selectors.key_list().model_dump(mode="json"))


router = SimpleRouter(use_regex_path=False)
router.register("public/checkpoints", PublicCheckpointViewSet, "public-checkpoint")
router.register("checkpoints", CheckpointViewSet, "checkpoint")
router.register("keys", KeyViewSet, "key")
urlpatterns = [
    path("public/keys/", KeyListView.as_view(), name="public-keys"),
    path("public/issuances/<uuid:pk>/bundle/", BundleView.as_view(), name="public-bundle"),
    *router.urls,
]
