from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse

from registry.core.models import Deployment


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    try:
        Deployment.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "the database does not answer"}, status=503)
    return JsonResponse({"status": "ready"})
