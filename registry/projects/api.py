from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from quantification.protocols import all_protocols
from registry.accounts.selectors import project_events
from registry.accounts.viewsets import ActorViewSet
from registry.core.serializers import AuditEventSerializer, ReasonSerializer
from registry.projects import selectors
from registry.projects.filters import BoundaryFilter, ProjectFilter
from registry.projects.models import ActivityArea, Handover, Project, ProposedBoundary
from registry.projects.moves import MOVES
from registry.projects.serializers import (
    AcceptanceSerializer,
    AreaSerializer,
    ChecksSerializer,
    EditProjectSerializer,
    EligibilitySerializer,
    HandoverSerializer,
    NewBoundarySerializer,
    NewProjectSerializer,
    OfferHandoverSerializer,
    OtherOperatorSerializer,
    ProjectSerializer,
    ProposedBoundarySerializer,
    ProtocolSerializer,
    RenewalSerializer,
    ScreeningSerializer,
)
from registry.projects.services import application, areas, boundaries, parties


class ProtocolViewSet(ActorViewSet):
    serializer_class = ProtocolSerializer
    pagination_class = None
    permission_classes = filter_backends = ()

    def list(self, request: Request) -> Response:
        """The installed protocols, with the JSON Schema of their inputs."""
        return Response(ProtocolSerializer(all_protocols(), many=True).data)


class EligibilityViewSet(ActorViewSet):
    serializer_class = ChecksSerializer

    @extend_schema(request=EligibilitySerializer, responses={200: ChecksSerializer})
    def create(self, request: Request) -> Response:
        """Check a project's facts against a protocol, before there is a draft. Nothing is kept."""
        checks = selectors.eligibility_checks(**self.valid(EligibilitySerializer))
        return Response({"checks": [check.model_dump() for check in checks]})


def _route_for(name: str) -> Any:
    """The route of a transition that takes a reason."""
    move = MOVES[name]
    body = RenewalSerializer if name == "renew" else ReasonSerializer

    def route(self: ActorViewSet, request: Request, pk: Any) -> Response:
        return self.answer_afresh(move.perform(self.actor, self.get_object(), **self.valid(body)))

    route.__name__, route.__doc__ = name, f"{move.title}. {move.consequence}"
    return extend_schema(request=body)(action(["POST"], detail=True)(route))


class ProjectViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """The projects that you operate, verify or, as staff, oversee."""

    model, serializer_class, filterset_class = Project, ProjectSerializer, ProjectFilter

    reject, withdraw, complete, terminate = map(_route_for, ("reject", "withdraw", "complete", "terminate"))
    suspend, reinstate, renew = map(_route_for, ("suspend", "reinstate", "renew"))

    def visible(self) -> QuerySet[Project]:
        return selectors.projects_for(self.actor).prefetch_related("areas", "renewals")

    @extend_schema(request=NewProjectSerializer, responses={201: ProjectSerializer})
    def create(self, request: Request) -> Response:
        """Start a private draft."""
        return self.answer(application.create_project(self.actor, **self.valid(NewProjectSerializer)), status=201)

    @extend_schema(request=EditProjectSerializer)
    def update(self, request: Request, pk: Any) -> Response:
        """Edit a draft or a returned application."""
        return self.answer(application.edit_project(self.actor, self.get_object(), **self.valid(EditProjectSerializer)))

    @extend_schema(request=AreaSerializer, responses={201: AreaSerializer})
    @action(["POST"], detail=True, url_path="areas", parser_classes=[MultiPartParser, JSONParser])
    def add_area(self, request: Request, pk: Any) -> Response:
        """Add an activity area, with its boundary file if there is one."""
        area = areas.add_area(self.actor, self.get_object(), **self.valid(AreaSerializer))
        return self.answer(area, AreaSerializer, status=201)

    @extend_schema(responses=ScreeningSerializer)
    @action(["GET"], detail=True)
    def screening(self, request: Request, pk: Any) -> Response:
        """What the application still lacks, the figures that the operator supplies, and staff's validation."""
        project = self.get_object()
        screening = {
            "checks": [] if project.number else [check.model_dump() for check in selectors.application_checks(project)],
            "stated": [figure.model_dump() for figure in selectors.stated_figures(project)],
            "acceptance": selectors.screening_of(project),
        }
        return self.answer(screening, ScreeningSerializer)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def apply(self, request: Request, pk: Any) -> Response:
        """Send the application to registry staff."""
        return self.answer(application.apply(self.actor, self.get_object()))

    @extend_schema(request=AcceptanceSerializer)
    @action(["POST"], detail=True)
    def accept(self, request: Request, pk: Any) -> Response:
        """Staff: accept the application, and with it the figures that the operator supplied."""
        return self.answer(application.accept(self.actor, self.get_object(), **self.valid(AcceptanceSerializer)))

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True, url_path="return", url_name="return")
    def return_application(self, request: Request, pk: Any) -> Response:
        """Staff: return the application to its operator."""
        return self.answer(
            application.return_application(self.actor, self.get_object(), **self.valid(ReasonSerializer))
        )

    @extend_schema(request=OtherOperatorSerializer)
    @action(["PUT"], detail=True)
    def designee(self, request: Request, pk: Any) -> Response:
        """Name another operator that may prepare and submit for you."""
        return self.answer(parties.name_designee(self.actor, self.get_object(), **self.valid(OtherOperatorSerializer)))

    @extend_schema(responses={204: None})
    @designee.mapping.delete
    def remove_designee(self, request: Request, pk: Any) -> Response:
        """Remove the designee or, as the designee, step down."""
        parties.remove_designee(self.actor, self.get_object())
        return Response(status=204)

    @extend_schema(request=OfferHandoverSerializer, responses={201: HandoverSerializer})
    @action(["POST"], detail=True, url_path="handovers")
    def offer(self, request: Request, pk: Any) -> Response:
        """Offer the project, with its duties, to another operator."""
        handover = parties.offer_handover(self.actor, self.get_object(), **self.valid(OfferHandoverSerializer))
        return self.answer(handover, HandoverSerializer, status=201)

    @extend_schema(responses=AuditEventSerializer(many=True))
    @action(["GET"], detail=True, filterset_class=None)
    def timeline(self, request: Request, pk: Any) -> Response:
        """Who did what, and when."""
        return self.page_of(project_events(self.actor, self.get_object().id), AuditEventSerializer)


class AreaViewSet(ActorViewSet):
    model, serializer_class = ActivityArea, AreaSerializer

    def visible(self) -> QuerySet[ActivityArea]:
        return selectors.areas_for(self.actor)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Remove an area from an application."""
        areas.remove_area(self.actor, self.get_object())
        return Response(status=204)

    @extend_schema(request=NewBoundarySerializer)
    @action(["POST"], detail=True, parser_classes=[MultiPartParser])
    def boundary(self, request: Request, pk: Any) -> Response:
        """Add a missing boundary. In an accepted project it waits for staff, under `boundaries`."""
        return self.answer(
            boundaries.supply_boundary(self.actor, self.get_object(), **self.valid(NewBoundarySerializer))
        )


class BoundaryViewSet(mixins.ListModelMixin, ActorViewSet):
    """Boundaries that were proposed for accepted projects, and are not approved."""

    model, serializer_class, filterset_class = ProposedBoundary, ProposedBoundarySerializer, BoundaryFilter

    def visible(self) -> QuerySet[ProposedBoundary]:
        return selectors.boundaries_for(self.actor)

    @extend_schema(request=None, responses=AreaSerializer)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: Any) -> Response:
        """Staff: make it the area's boundary, for good."""
        return self.answer(boundaries.approve_boundary(self.actor, self.get_object()), AreaSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: Any) -> Response:
        """Staff: refuse it. The operator can supply another."""
        return self.answer(boundaries.reject_boundary(self.actor, self.get_object(), **self.valid(ReasonSerializer)))


class HandoverViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Projects on their way to another operator."""

    model, serializer_class, filterset_fields = Handover, HandoverSerializer, ["status"]

    def visible(self) -> QuerySet[Handover]:
        return selectors.handovers_for(self.actor)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def accept(self, request: Request, pk: Any) -> Response:
        """The receiver's admin: agree to take the project, with its duties."""
        return self.answer(parties.accept_handover(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: Any) -> Response:
        """Staff: pass the project to the receiver."""
        return self.answer(parties.approve_handover(self.actor, self.get_object()))

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def stop(self, request: Request, pk: Any) -> Response:
        """Withdraw the offer as its sender, decline it as its receiver, or reject it as staff."""
        return self.answer(parties.stop_handover(self.actor, self.get_object(), **self.valid(ReasonSerializer)))


router = SimpleRouter(use_regex_path=False)
router.register("protocols", ProtocolViewSet, "protocol")
router.register("projects", ProjectViewSet, "project")
router.register("areas", AreaViewSet, "area")
router.register("boundaries", BoundaryViewSet, "boundary")
router.register("eligibility", EligibilityViewSet, "eligibility")
router.register("handovers", HandoverViewSet, "handover")
urlpatterns = router.urls
