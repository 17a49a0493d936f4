from rest_framework import serializers, viewsets
from rest_framework.routers import SimpleRouter

from registry.issuance.models import Issuance
from registry.issuance.selectors import issuances
from registry.issuance.serializers import IssuanceSerializer
from registry.projects.models import Project
from registry.public import selectors


class PublicProjectSerializer(serializers.ModelSerializer[Project]):
    protocol = serializers.CharField(source="protocol_id")
    code = serializers.CharField()
    operator = serializers.CharField()
    credits_issued = serializers.IntegerField()

    class Meta:
        model = Project
        fields = ["id", "code", "name", "description", "country", "protocol", "operator", "status", "credits_issued"]


class PublicProjectViewSet(viewsets.ReadOnlyModelViewSet[Project]):
    """Accepted projects. No token is needed."""

    permission_classes = ()
    lookup_value_converter = "uuid"
    queryset, serializer_class = selectors.public_projects(), PublicProjectSerializer


class PublicIssuanceViewSet(viewsets.ReadOnlyModelViewSet[Issuance]):
    """Issuances, with their serial numbers and the verifier's statement. No token is needed."""

    permission_classes = ()
    lookup_value_converter = "uuid"
    queryset, serializer_class = issuances(), IssuanceSerializer


router = SimpleRouter(use_regex_path=False)
router.register("public/projects", PublicProjectViewSet, "public-project")
router.register("public/issuances", PublicIssuanceViewSet, "public-issuance")
urlpatterns = router.urls
