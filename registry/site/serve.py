"""Migrate, then run the web server, the workers and the scheduler until stopped."""

import os
import signal
import socket
import sys
from argparse import ArgumentParser, Namespace
from ipaddress import ip_address

import django
import waitress
from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError
from django.utils.module_loading import import_string

from quantification.errors import InputError
from registry.site.processes import Child, Supervisor

CELERY = ["celery", "--quiet", "-A", "registry.site.celery"]
WORKER = [*CELERY, "worker", "--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat"]
# waitress's own 8 kB make taking in a large upload several times slower.
RECEIVE_BYTES = 2**18


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="fill an empty registry with made-up data")
    parser.add_argument("--no-history", action="store_true", help="with --demo: the accounts, but no projects")
    parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; the demo takes loopback only")


def run(arguments: Namespace) -> int:
    listener = _listen(arguments.host, arguments.port, demo=arguments.demo)
    host, port = listener.getsockname()[:2]
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    os.environ["TALLYWOOD_DEMO"] = str(arguments.demo)
    os.environ.setdefault("TALLYWOOD_URL", address)
    django.setup()
    try:
        call_command("migrate", verbosity=0)
    except OperationalError as error:
        raise InputError(f"The database cannot be reached: {error}") from None
    application = import_string("registry.site.wsgi.application")
    import_string("registry.core.broker.prepare")()
    children = [
        Child("worker for small jobs", [*WORKER, "--queues=quick", "--hostname=quick@%h"]),
        Child("worker for large files", [*WORKER, "--queues=heavy", "--hostname=heavy@%h"]),
        Child("scheduler", [*CELERY, "beat"]),
    ]
    if arguments.demo:
        import_string("verification.demo.cast.create_cast")()
        logins = import_string("verification.demo.logins.printed")()
        if not arguments.no_history:
            children.append(Child("demo", ["registry.site.cli", "filldemo"], restart=False))
    elif not import_string("registry.accounts.selectors.staff_exists")():
        logins = "There is no staff account yet. Create one with: tallywood createstaff EMAIL --name NAME"
    else:
        logins = ""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with Supervisor(children):
        print(f"{settings.REGISTRY_NAME} is running at {address}\nData folder: {settings.DATA}", flush=True)
        print(f"\n{logins}\n\nPress Ctrl-C to stop.", flush=True)
        waitress.serve(
            application,
            sockets=[listener],
            threads=8,
            ident="",
            # The settings say whether a proxy is believed. waitress would drop its headers first.
            clear_untrusted_proxy_headers=False,
            max_request_body_size=settings.MAX_REQUEST_BYTES,
            recv_bytes=RECEIVE_BYTES,
        )
    return 0


def _listen(host: str, port: int, *, demo: bool) -> socket.socket:
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        if demo and not ip_address(address[0]).is_loopback:
            raise InputError("The demo's passwords are public, so it listens on loopback only. Leave out --host.")
        return socket.create_server((str(address[0]), port), family=family)
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host} port {port}: {error}. Choose another with --port.") from None
