"""Refuses a request that is larger than any file may be, from its stated length and before it is read."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from quantification.intake.limits import MAX_TABLE_BYTES
from quantification.messages import say
from registry.core.api import error_body
from registry.core.files import MEGABYTE


def limit_body(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if not length.isdecimal() or int(length) <= settings.MAX_REQUEST_BYTES:
            return get_response(request)
        sent, most = int(length) // MEGABYTE, MAX_TABLE_BYTES // MEGABYTE
        message = say("The upload has {sent:,} MB, and no file may have more than {most} MB.", sent=sent, most=most)
        if request.path.startswith("/api/"):
            return JsonResponse(error_body("too_large", message), status=413)
        return render(request, "413.html", {"message": message}, status=413)

    return middleware
