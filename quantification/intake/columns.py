"""Columns that several tables share. A protocol adapts one with `dataclasses.replace`."""

from quantification.intake.spec import Column, TableSpec

TREE_ID = Column("tree_id", "Tree or site id", "text", ("id", "site id", "tree"))
PLOT = Column("plot", "Plot", "text", required=True, fill_down=True)
SPECIES = Column("species", "Species", "species", required=True, blank_ok=True)
DBH = Column("dbh_cm", "Diameter at breast height", "diameter", required=True)
HEIGHT = Column("height_m", "Height", "height")
STATUS = Column("status", "Status", "choice", choices={"alive": (), "dead": (), "stump": (), "vacant": ()})
LATITUDE = Column("latitude", "Latitude", "latitude")
LONGITUDE = Column("longitude", "Longitude", "longitude")
PLANTED_ON = Column("planted_on", "Date planted", "date")
MEASURED_ON = Column("measured_on", "Date measured", "date")

TREES = TableSpec(
    "trees",
    "Tree inventory",
    (TREE_ID, SPECIES, DBH, HEIGHT, STATUS, LATITUDE, LONGITUDE, PLANTED_ON, MEASURED_ON),
    id_column="tree_id",
)
CANOPY_POINTS = TableSpec(
    "canopy-points",
    "Canopy points",
    (
        Column("point_id", "Point id", "text", ("id",)),
        Column("cover", "Cover class", "choice", ("cover class",), required=True, choices={"tree": (), "other": ()}),
        LATITUDE,
        LONGITUDE,
    ),
)
