"""The tables that operators upload, and the reference tables that staff keep."""

from dataclasses import replace

from quantification.forestry.growth import CURVES
from quantification.intake import columns
from quantification.intake.spec import Column, TableSpec
from quantification.messages import say
from quantification.protocols.cfc_shared.zones import TREE_TYPE, ZONE
from quantification.reference.table import ReferenceSpec

LIVE = ("alive", "replaced")

SITE_ID = Column(
    "site_id",
    say("Site id"),
    "text",
    ("site", "site number", "site no", "unique site number", "id", "tree id", "sitio", "id del sitio"),
)
SITE_STATUS = Column(
    "status",
    say("Status"),
    "choice",
    ("tree status", "site status", "estado"),
    choices={
        "alive": ("live", "living", "planted", "vivo", "viva", "plantado"),
        "replaced": ("replacement", "replanted", "reemplazado", "repuesto", "replantado"),
        "dead": ("standing dead", "muerto", "muerta"),
        "removed": ("no tree", "missing", "vacant", "empty", "stump", "retirado", "vacío", "ausente", "tocón"),
    },
    help=say('"replaced" means that a live replacement stands on the site.'),
)
OPTIONAL_TREE_TYPE = replace(TREE_TYPE, required=False)

PLANTING_LIST = TableSpec(
    "planting-list",
    say("Planting list"),
    (
        SITE_ID,
        replace(columns.SPECIES, required=False),
        OPTIONAL_TREE_TYPE,
        Column(
            "count",
            say("Number of sites"),
            "integer",
            columns.spellings(
                "quantity, qty, no. sites planted, no. sites, sites planted, number of trees, no. of trees, "
                "number planted, trees planted, tree count, trees, cantidad, número de árboles"
            ),
            minimum=0,
            maximum=10_000_000,
            help=say("Leave this column out where each row is one site."),
        ),
        SITE_STATUS,
        columns.PLANTED_ON,
        # Text, because a date that cannot be read becomes a blank, and the removed tree would then be credited.
        Column("removed_on", say("Date removed"), "text", ("removal date", "fecha de retiro")),
        columns.LATITUDE,
        columns.LONGITUDE,
    ),
    one_of=("species", "tree_type"),
    count_column="count",
)
SITE_SAMPLE = TableSpec(
    "site-sample",
    say("Sample of tree sites"),
    (
        replace(SITE_ID, required=True),
        replace(SITE_STATUS, required=True),
        replace(columns.DBH, required=False, blank_ok=True, help=say("At years 14 and 26, for every live tree.")),
        replace(OPTIONAL_TREE_TYPE, help=say("Only where the planting list gave counts and no site ids.")),
    ),
    bad_rows="refuse",
    keep_empty_sites=True,
)
PLOT_COUNTS = TableSpec(
    "plot-counts",
    say("Trees on 1/100-acre plots"),
    (
        replace(columns.PLOT, fill_down=False),
        Column(
            "live_trees",
            say("Live trees"),
            "integer",
            ("trees", "count", "tree count", "number of trees", "árboles vivos", "árboles"),
            required=True,
            minimum=0,
            maximum=1000,
            help=say(
                "Within 11.78 ft of the centre, and only species that will reach 6 in by age 26. Write 0 for none."
            ),
        ),
        columns.LATITUDE,
        columns.LONGITUDE,
    ),
    bad_rows="refuse",
    keep_empty_sites=True,
)

INDICES = ReferenceSpec(
    "planting-indices",
    say("Planting indices"),
    say("The CO2 that one tree of each type holds at year 26, by climate zone."),
    key=("zone", "tree_type"),
    columns=(
        ZONE,
        TREE_TYPE,
        Column("co2_kg", say("CO2 stock of one tree (kg)"), "number", required=True, minimum=0, maximum=10**5),
    ),
)
GROWTH = ReferenceSpec(
    "zone-tree-types",
    say("Growth and volume by tree type"),
    say("The growth curve and volume equation of the species that stands for each tree type, by climate zone."),
    key=("zone", "tree_type"),
    columns=(
        ZONE,
        TREE_TYPE,
        Column("species", say("Representative species"), "text"),
        Column("dbh_form", say("Form of the growth curve"), "choice", required=True, choices=dict.fromkeys(CURVES, ())),
        *(
            Column(f"dbh_{letter}", say("Growth {letter}", letter=letter), "number", required=letter in "ab")
            for letter in "abcd"
        ),
        Column("dbh_valid_max_cm", say("Largest valid diameter (cm)"), "number", required=True, minimum=1, maximum=400),
        Column("volume_a", say("Volume a"), "number", required=True, minimum=1e-9, maximum=1, help="m³ = a × cm^b"),
        Column("volume_b", say("Volume b"), "number", required=True, minimum=1, maximum=4),
        Column("dw_density_kg_m3", say("Dry density (kg/m³)"), "number", required=True, minimum=100, maximum=1500),
    ),
    needs=lambda row: {"lin": (), "cub": ("dbh_c", "dbh_d")}.get(row["dbh_form"], ("dbh_c",)),
)
SAMPLE_SIZE = ReferenceSpec(
    "planting-sample-size",
    say("Size of a sample of tree sites"),
    say(
        "The three figures of Cochran's formula. A project's next sample is sized when its last milestone is computed."
    ),
    key=("sample",),
    columns=(
        Column("sample", say("Sample"), "choice", required=True, choices={"tree sites": ()}),
        Column("confidence", say("Confidence (share)"), "number", required=True, minimum=0.5, maximum=0.999),
        Column("margin", say("Margin of error (share)"), "number", required=True, minimum=0.001, maximum=0.5),
        Column("survival", say("Expected survival (share)"), "number", required=True, minimum=0.01, maximum=0.99),
    ),
)
