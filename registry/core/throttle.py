"""Rate limits: so many requests in each minute of the clock, by person or else by address."""

import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

WINDOW_SECONDS = 60


def count_this_minute(key: str) -> int:
    key = f"rate:{key}:{int(time.time() // WINDOW_SECONDS)}"
    try:
        return 1 if cache.add(key, 1, 2 * WINDOW_SECONDS) else cache.incr(key)
    except ValueError:
        # The cache was flushed between the two calls.
        return 1


def address_of(request: Any) -> str:
    """The client's, behind as many proxies as the settings name."""
    return BaseThrottle().get_ident(request)


class RateLimit(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        who = request.user.pk if request.auth else address_of(request)
        return count_this_minute(f"api:{who}") <= settings.API_REQUESTS_PER_MINUTE

    def wait(self) -> float:
        return WINDOW_SECONDS - time.time() % WINDOW_SECONDS
