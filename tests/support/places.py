"""Made-up land, and projects on it."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.projects.services import areas


def box(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return json.dumps({"type": "Polygon", "coordinates": [ring]}).encode()


def add_land(actor, project, *edges, name="Wood", hectares=1):
    file = SimpleUploadedFile("land.geojson", box(*edges))
    return areas.add_area(actor, project, name=name, declared_hectares=hectares, boundary=file)
