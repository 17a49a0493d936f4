from rest_framework.routers import SimpleRouter

from verification.api import engagements, reports, review

router = SimpleRouter(use_regex_path=False)
router.register("bodies", review.BodyViewSet, "body")
router.register("bodies", review.OwnBodyViewSet, "own-body")
router.register("periods", review.ReviewViewSet, "period")
router.register("engagements", engagements.EngagementViewSet, "engagement")
router.register("engagement-visits", engagements.VisitViewSet, "engagement-visit")
router.register("findings", engagements.FindingViewSet, "finding")
router.register("finding-attachments", engagements.AttachmentViewSet, "finding-attachment")
router.register("runs", reports.RunReportViewSet, "run")
router.register("public/issuances", reports.PublicReportViewSet, "public-issuance")
urlpatterns = router.urls
