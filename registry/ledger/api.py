from django.db.models import QuerySet
from rest_framework import mixins, serializers
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.ledger import selectors
from registry.ledger.models import Block


class BlockSerializer(serializers.ModelSerializer[Block]):
    serials = serializers.CharField()
    quantity = serializers.IntegerField()
    vintage = serializers.IntegerField(source="batch.vintage")
    project_id = serializers.UUIDField(source="batch.project_id")
    issuance_id = serializers.UUIDField(source="batch.issuance_id")
    account = serializers.CharField()

    class Meta:
        model = Block
        fields = [
            "id",
            "serials",
            "first",
            "last",
            "quantity",
            "status",
            "vintage",
            "account",
            "project_id",
            "issuance_id",
        ]


class HoldingViewSet(mixins.ListModelMixin, ActorViewSet):
    """The serial ranges in your organisation's account. Staff see every account and pool."""

    model, serializer_class = Block, BlockSerializer

    def visible(self) -> QuerySet[Block]:
        return selectors.blocks_for(self.actor)


router = SimpleRouter(use_regex_path=False)
router.register("holdings", HoldingViewSet, "holding")
urlpatterns = router.urls
