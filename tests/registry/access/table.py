"""The kinds of route. Each module in routes/ lists its routes in ROUTES, and may `furnish` the scene for them."""

import pkgutil
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from django.urls import reverse

# Every private text in the scene contains this.
SECRET = "confidential-marker"


@dataclass(frozen=True)
class Route:
    """`about` names the scene's object (or text) in the address; a tuple names several."""

    about: str | tuple[str, ...] = ()

    def url(self, name, scene):
        things = [getattr(scene, key) for key in ([self.about] if isinstance(self.about, str) else self.about)]
        return reverse(name, args=[getattr(thing, "pk", thing) for thing in things])


@dataclass(frozen=True)
class Public(Route):
    """Anyone may call it. A 503 if it reports on a worker that `may_be_down`."""

    may_be_down: bool = False


@dataclass(frozen=True)
class Own(Route):
    """Any signed-in person may call it, and sees only what is theirs. A 404 if that `may_be_absent`."""

    may_be_absent: bool = False


@dataclass(frozen=True)
class Private(Route):
    """A 404 to all outsiders. `insider` is someone who finds it, which proves that the address is right."""

    insider: str = "operator"


class StaffOnly(Route):
    """A 403 to all but staff."""


def each(route, *names):
    return dict.fromkeys(names, route)


def route_modules():
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / "routes")])]
    return [import_module(f"tests.registry.access.routes.{name}") for name in sorted(names, key=lambda n: n != "spine")]


def route_table():
    return {name: route for module in route_modules() for name, route in module.ROUTES.items()}
