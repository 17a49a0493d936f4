"""Finds one address for each kind of page that a person can reach by links."""

import re
from collections import Counter, deque
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

from django.urls import Resolver404, resolve

UNSEEN = {"script", "style", "code", "textarea"}
READ_ALOUD = ("aria-label", "placeholder", "title", "alt")
# Pages that take long, or leave the product.
NOT_FOLLOWED = re.compile(r"^/api/|^/static/|\.(csv|zip|json|pdf|xlsx)$|/bundle/|/logout/")


@dataclass
class Reading(HTMLParser):
    """A page's links, and each piece of text that a person sees or hears."""

    links: list = field(default_factory=list)
    texts: list = field(default_factory=list)
    # The attributes that place a chart's marks, or that a script or a form reads back as numbers.
    coordinates: list = field(default_factory=list)
    _unseen: list = field(default_factory=list)

    def __post_init__(self):
        super().__init__()

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if self._unseen:
            self._unseen += [tag] if tag == self._unseen[0] else []
            return
        if tag == "a" and given.get("href"):
            self.links.append(given["href"])
        if tag in ("rect", "line", "circle", "progress") or given.get("type") == "number":
            self.coordinates += [value for name, value in attributes if value and name not in READ_ALOUD]
        self.texts += [given[name] for name in READ_ALOUD if given.get(name)]
        if tag in UNSEEN or given.get("translate") == "no":
            self._unseen = [tag]

    def handle_endtag(self, tag):
        if self._unseen and tag == self._unseen[0]:
            self._unseen.pop()

    def handle_data(self, data):
        if not self._unseen and (text := " ".join(data.split())):
            self.texts.append(text)


def read(html):
    reading = Reading()
    reading.feed(html)
    return reading


def crawl(get, start="/", *, of_each_kind=1, seen=None):
    """Yields (route's name, address, HTML). `get` gives an address's HTML, or None for a download."""
    seen = Counter() if seen is None else seen
    waiting, queued = deque([start]), {start}
    while waiting:
        address = waiting.popleft()
        try:
            name = resolve(urlsplit(address).path).view_name
        except Resolver404:
            raise AssertionError(f"A link leads nowhere: {address}") from None
        if seen[name] >= of_each_kind and address != start:
            continue
        seen[name] += 1
        if (html := get(address)) is None:
            continue
        yield name, address, html
        for link in read(html).links:
            target = urlsplit(urljoin(address, link))
            found = target._replace(fragment="").geturl()
            if not target.netloc and target.path.startswith("/") and found not in queued:
                queued.add(found)
                if not NOT_FOLLOWED.search(target.path):
                    waiting.append(found)
