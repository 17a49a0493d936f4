"""KML polygons.

This listens to the XML parser directly. A lenient KML library skips a ring that it cannot read, which changes the area
without a word, and a strict one refuses real files over styling that does not matter here."""

import re
from xml.parsers import expat

import numpy as np

from quantification.errors import InputError
from quantification.intake.boundaries.drawing import MAX_VERTICES, TOO_MANY_VERTICES, Drawing
from quantification.intake.wording import quoted
from quantification.messages import say

MAX_DEPTH = 200

_IGNORED = {"point": "point", "linestring": "line", "linearring": "line", "track": "line", "model": "3D model"}
_SIDES = ("outerboundaryis", "innerboundaryis")
_SPACED_COMMA = re.compile(r" ?, ?")


def read_kml(text: str) -> Drawing:
    reader = _Reader()
    try:
        reader.parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.errors.messages[error.code]
        raise InputError(
            say("The KML is damaged or incomplete at line {line}: {cause}.", line=error.lineno, cause=cause)
        ) from None
    return reader.drawing


class _Reader:
    def __init__(self) -> None:
        self.drawing = Drawing()
        self.open_tags: list[str] = []
        self.text: list[str] = []
        self.placemark = ""
        self.label = ""
        self.rings: dict[str, list[np.ndarray]] = {}
        # Namespaces are left unresolved: KML has had several, and exporters forget to declare their prefixes.
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self.refuse_doctype
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.collect

    def refuse_doctype(self, *_: object) -> None:
        raise InputError(
            say("The KML has a DOCTYPE declaration, which is not accepted. Remove it, or export the file again.")
        )

    def start(self, name: str, _: object) -> None:
        tag = name.rpartition(":")[2].lower()
        if tag == "networklink":
            raise InputError(
                say(
                    "The KML has a network link at line {line}, and links are never followed. "
                    "Save the polygons themselves as one KML file.",
                    line=self.parser.CurrentLineNumber,
                )
            )
        if len(self.open_tags) >= MAX_DEPTH:
            raise InputError(say("The KML is nested more than {limit} levels deep.", limit=MAX_DEPTH))
        if tag == "placemark":
            self.placemark = ""
        elif tag == "polygon":
            self.start_polygon()
        elif tag in _IGNORED and not self.rings:
            self.drawing.ignored[_IGNORED[tag]] += 1
        self.open_tags.append(tag)
        self.text = []

    def start_polygon(self) -> None:
        if self.rings:
            raise InputError(
                say("There is another Polygon element inside {label}. Use a MultiGeometry.", label=self.label)
            )
        line = self.parser.CurrentLineNumber
        if self.placemark:
            self.label = say("the polygon {name} at line {line}", name=self.placemark, line=line)
        else:
            self.label = say("the polygon at line {line}", line=line)
        self.rings = {side: [] for side in _SIDES}

    def collect(self, text: str) -> None:
        if self.open_tags[-1] in ("coordinates", "name"):
            self.text.append(text)

    def end(self, _: str) -> None:
        tag = self.open_tags.pop()
        if tag == "name" and self.open_tags[-1:] == ["placemark"]:
            self.placemark = quoted("".join(self.text).strip())
        elif tag == "coordinates" and self.rings:
            self.end_ring()
        elif tag == "polygon":
            self.end_polygon()

    def end_ring(self) -> None:
        side = next((tag for tag in self.open_tags[-2:] if tag in _SIDES), None)
        if side is None:
            raise InputError(
                say("A ring of {label} is in neither outerBoundaryIs nor innerBoundaryIs.", label=self.label)
            )
        self.rings[side].append(self.drawing.ring(self.positions("".join(self.text)), self.label))

    def end_polygon(self) -> None:
        outer, inner = (self.rings[side] for side in _SIDES)
        if len(outer) > 1 or (inner and not outer):
            raise InputError(
                say(
                    "There must be one outer ring in {label}, and there are {count}.",
                    label=self.label,
                    count=len(outer),
                )
            )
        self.drawing.add(outer + inner, self.label)
        self.rings = {}

    def positions(self, text: str) -> list[tuple[float, float]]:
        # A vertex has at most two commas, so at most five words. Counting first keeps a huge ring out of memory.
        if text.count(",") > 2 * MAX_VERTICES or len(words := text.split(None, 5 * MAX_VERTICES)) > 5 * MAX_VERTICES:
            raise InputError(TOO_MANY_VERTICES)
        return [self.position(word) for word in _SPACED_COMMA.sub(",", " ".join(words)).split()]

    def position(self, word: str) -> tuple[float, float]:
        try:
            longitude, latitude, *altitude = map(float, word.split(","))
            if len(altitude) <= 1:
                return longitude, latitude
        except ValueError:
            pass
        raise InputError(
            say(
                "{word} in {label} is no position. Write longitude,latitude with decimal points, and a space "
                "between one position and the next.",
                word=quoted(word),
                label=self.label,
            )
        )
