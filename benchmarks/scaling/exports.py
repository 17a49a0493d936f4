"""Peak memory of the largest downloads, each in a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

from django.test import Client
from django.urls import reverse

from benchmarks.scaling.registries import LARGE, SIZES, SMALL, Registries
from registry.public.interop import shapes

MOST = 1.25


def _download(path: str, seconds: float) -> tuple[float, int, bool]:
    """The process's peak in MB, the bytes read, and whether that was all. The clock starts at the first bytes."""
    response = Client(SERVER_NAME="localhost").get(path)
    received, until, is_whole = 0, None, True
    for chunk in response.streaming_content:
        received += len(chunk)
        until = until or time.monotonic() + seconds
        if time.monotonic() > until:
            is_whole = False
            break
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, received, is_whole


def _paths() -> list[str]:
    return [reverse("public-entries-csv"), *(reverse("public-export", args=[shape]) for shape in shapes())]


def compare(registries: Registries, seconds: float) -> bool:
    # With the web process's settings of the collector, on which the peak depends.
    import_module("registry.site.wsgi")
    passed = True
    for path in _paths():
        peaks = {}
        print(path)
        for size in SIZES:
            registries.close()
            registries.use(size)
            with ProcessPoolExecutor(1, get_context("fork")) as process:
                peaks[size], received, is_whole = process.submit(_download, path, seconds).result()
            extent = "all of it" if is_whole else f"stopped after {seconds:g} s"
            print(f"  {size:,} projects: peak {peaks[size]:.0f} MB, {received / 1e6:.1f} MB read, {extent}")
        print(f"  ratio {peaks[LARGE] / peaks[SMALL]:.2f} (at most {MOST})", flush=True)
        passed &= peaks[LARGE] / peaks[SMALL] <= MOST
    return passed
