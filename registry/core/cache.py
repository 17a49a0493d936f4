"""Rate limits are counted in Redis where there is one. If it is down, each process counts for itself."""

from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError


def _or_locally(name: str) -> Callable[..., Any]:
    def call(self: "ForgivingRedisCache", *arguments: Any, **options: Any) -> Any:
        try:
            return getattr(RedisCache, name)(self, *arguments, **options)
        except RedisError:
            return getattr(LocMemCache("redis is down", {}), name)(*arguments, **options)

    return call


class ForgivingRedisCache(RedisCache):
    add, get, set, incr, delete = map(_or_locally, ("add", "get", "set", "incr", "delete"))
