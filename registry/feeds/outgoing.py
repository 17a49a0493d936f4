"""The one client for outgoing HTTP. It follows no redirect, and connects only to an address that it checked."""

import socket
import threading
from contextlib import suppress
from http.client import HTTPException
from ipaddress import IPv6Address, ip_address, ip_network

from django.conf import settings
from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError
from urllib3.util import Url, parse_url

from quantification.errors import InputError
from quantification.messages import listed, say

TIMEOUT_SECONDS = 5
# All public IPv6 addresses are in the first network. The others carry an IPv4 address, which could be a private one.
PUBLIC_IPV6 = ip_network("2000::/3")
TUNNELS = (ip_network("2002::/16"), ip_network("2001::/32"))


class NotSent(Exception):
    """Why, in words for the delivery log."""


def is_public(text: str) -> bool:
    address = ip_address(text)
    if isinstance(address, IPv6Address) and (address not in PUBLIC_IPV6 or any(address in net for net in TUNNELS)):
        return False
    return address.is_global and not address.is_multicast


def checked_url(text: str) -> Url:
    """What can be told without a look-up. A name is resolved, and its addresses checked, at each delivery."""
    schemes = ("https", "http") if settings.WEBHOOKS_TO_PRIVATE_ADDRESSES else ("https",)
    try:
        url = parse_url(text)
    except HTTPError:
        url = Url()
    if url.scheme not in schemes or not url.host or url.auth:
        message = say("Give a whole {schemes} address, with no user name in it.", schemes=listed(schemes, "or"))
        raise InputError(message, field="url")
    with suppress(ValueError):
        if not (is_public(url.host.strip("[]")) or settings.WEBHOOKS_TO_PRIVATE_ADDRESSES):
            raise InputError(say("This registry does not send to private addresses."), field="url")
    return url


def post(text: str, body: bytes, headers: dict[str, str]) -> int:
    """The answer's status. Its body is never read."""
    try:
        url = checked_url(text)
        connection = _connection(url)
        # A time-out alone would let a receiver that answers a byte at a time hold the worker for ever.
        deadline = threading.Timer(TIMEOUT_SECONDS, _cut, [connection])
        try:
            # Connecting has time-outs of its own, and until it ends there is no socket to cut.
            connection.connect()
            deadline.start()
            headers = {"Host": url.netloc or "", **headers}
            connection.request("POST", url.request_uri, body, headers, preload_content=False)
            with connection.getresponse() as response:
                return response.status
        finally:
            deadline.cancel()
            connection.close()
    except InputError as error:
        raise NotSent(error.problems[0].message) from None
    except (OSError, HTTPError, HTTPException, UnicodeError) as error:
        raise NotSent(say("No answer ({cause}).", cause=type(error).__name__)) from None


def _connection(url: Url) -> HTTPConnection:
    host, port = (url.host or "").strip("[]"), url.port or (443 if url.scheme == "https" else 80)
    addresses = [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]
    if not (all(map(is_public, addresses)) or settings.WEBHOOKS_TO_PRIVATE_ADDRESSES):
        raise NotSent(say("The name leads to a private address."))
    if url.scheme == "https":
        return HTTPSConnection(addresses[0], port, timeout=TIMEOUT_SECONDS, server_hostname=host)
    return HTTPConnection(addresses[0], port, timeout=TIMEOUT_SECONDS)


def _cut(connection: HTTPConnection) -> None:
    with suppress(OSError, AttributeError):
        connection.sock.shutdown(socket.SHUT_RDWR)
