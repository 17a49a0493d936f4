"""Small boundary files, and places at known distances, made without the code under test."""

import io
import json
import zipfile

import pyproj
import shapefile
import shapely

GEOD = pyproj.Geod(ellps="WGS84")
ORIGIN = (-77.0, 38.9)


def at(east_m, north_m, origin=ORIGIN):
    """Longitude and latitude, so many metres from the origin."""
    lon, lat, _ = GEOD.fwd(*origin, 0, north_m)
    return GEOD.fwd(lon, lat, 90, east_m)[:2]


def ring(*corners_m):
    return [at(*corner) for corner in (*corners_m, corners_m[0])]


def square(east_m=0, north_m=0, side_m=100):
    """Anticlockwise, and one hectare unless told otherwise."""
    east, north = east_m + side_m, north_m + side_m
    return ring((east_m, north_m), (east, north_m), (east, north), (east_m, north))


def land(*rings):
    return shapely.MultiPolygon([shapely.Polygon(outline) for outline in rings])


def kml_polygon(outline, *holes):
    def side(tag, points):
        coordinates = " ".join(f"{x},{y},0" for x, y in points)
        return f"<{tag}><LinearRing><coordinates>{coordinates}</coordinates></LinearRing></{tag}>"

    inner = "".join(side("innerBoundaryIs", hole) for hole in holes)
    return f"<Polygon>{side('outerBoundaryIs', outline)}{inner}</Polygon>"


def kml(*geometries):
    placemarks = "\n".join(f"<Placemark><name>Cañada</name>{geometry}</Placemark>" for geometry in geometries)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n{placemarks}\n</Document></kml>'
    )


def geojson(*polygons, **members):
    features = [{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": rings}} for rings in polygons]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def projected(points, epsg):
    transformer = pyproj.Transformer.from_crs(4326, epsg, always_xy=True)
    return [transformer.transform(*point) for point in points]


def layer(*shapes, epsg=4326, name="area", kind="poly"):
    """The members of a shapefile. Each shape is a list of rings, written in the direction given."""
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        writer.field("name", "C", 8)
        for rings in shapes:
            getattr(writer, kind)([list(points) for points in rings])
            writer.record("parcel")
    members = {f"{name}.{suffix}": part.getvalue() for suffix, part in parts.items()}
    return members | {f"{name}.prj": pyproj.CRS(epsg).to_wkt("WKT1_ESRI")}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def stored(folder, content):
    """As an upload is kept: with no extension."""
    path = folder / "3fa9"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
