"""Plantings with samples to draw, and a camera."""

import io
import json

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from registry.fieldwork.services import draws
from registry.projects.services import areas
from registry.reporting.selectors import registry_checks
from registry.reporting.services import periods
from tests.support import stories
from tests.support.world import fresh

YEAR_4 = {"milestone": 4, "observed_on": "2014-06-15"}
FIELD = {
    "method": "area",
    "climate_zone": "MidWst",
    "planting_date": "2010-04-24",
    "acres": 24,
    "co2_index_tco2e_per_acre": 100,
    "co2_index_source": "Made up",
}
BY_PLOTS = YEAR_4 | {
    "cover_from": "trees-per-acre",
    "live_tree_carbon": [{"age": 20, "tc_per_acre": 20}, {"age": 30, "tc_per_acre": 30}],
    "live_tree_carbon_source": "Made up",
}


def open_period(world, project, inputs):
    period = periods.open_period(world.operator, project, inputs)
    return world.advance(period, "draft")


def planted(world, trees=None, *, latitude=42.0):
    """A single-tree planting whose year 0 is approved. Cochran's formula asks for 24 of its 30 sites."""
    project = world.project("cfc-planting-11", stories.PLANTING, name="Street trees")
    trees = trees or stories.large_deciduous_sites(30, latitude=latitude)
    return world.period(project, {"milestone": 0}, trees, status="approved").project


def drawn(world, **options):
    period = open_period(world, planted(world, **options), YEAR_4)
    return period, draws.draw(world.operator, period, slot="sample")


def add_square(world, project, name, west, south, side=0.0031):
    ring = [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]]
    file = SimpleUploadedFile("area.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]}).encode())
    return areas.add_area(world.operator, project, name=name, declared_hectares=9, boundary=file)


def names_of(sample):
    return [site.name for site in sample.sites.all()]


def sample_file(names, status="alive"):
    return "\n".join(["site_id,status", *(f"{name},{status}" for name in names)]).encode()


def submit_sample(world, period, sample, status):
    world.upload(period, sample_file(names_of(sample)), slot="sample")
    return world.advance(period, status)


def sample_checks(period):
    period = fresh(period)
    assert period.working_run.result, period.working_run.problems
    checks = registry_checks(period, period.working_run)
    return [check for check in checks if check.code.startswith(("sample-", "photo-"))]


def jpeg(latitude=None, longitude=None, day=None):
    exif = Image.Exif()
    if day:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = f"{day:%Y:%m:%d} 10:00:00"
    if latitude is not None:
        gps = exif.get_ifd(ExifTags.IFD.GPSInfo)
        for tag, degrees, sides in ((1, latitude, "NS"), (3, longitude, "EW")):
            minutes, seconds = divmod(abs(degrees) * 3600, 60)
            gps[tag], gps[tag + 1] = sides[degrees < 0], (*divmod(minutes, 60), seconds)
    content = io.BytesIO()
    Image.new("RGB", (400, 300), "green").save(content, "JPEG", exif=exif)
    return content.getvalue()
