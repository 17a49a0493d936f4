"""The files that operators upload, and the reference tables. Spanish headers are model-translated."""

from dataclasses import replace

from quantification.intake import columns as shared
from quantification.intake.spec import Column, TableSpec
from quantification.messages import say
from quantification.reference.table import ReferenceSpec

POINT_ID = shared.CANOPY_POINTS.column("point_id")


def _defect(name: str, label: str, third: str, spanish: str) -> Column:
    english = (f"defect {third}", f"{third} defect", f"{third} third defect")
    headers = (
        *english,
        *(f"{word} {spanish}" for word in ("defecto", "defecto tercio", "daño", "defecto en el tercio")),
    )
    help = say("How much of this third is missing, 0 to 100. Blank is 0.")
    return Column(name, label, "number", headers, minimum=0, maximum=100, help=help)


PLOTS = TableSpec(
    "mexico-plots",
    say("Plot inventory"),
    (
        replace(
            shared.PLOT,
            help=say("One row for each tree. For a plot with no trees, one row with only the plot's own details."),
        ),
        replace(shared.MEASURED_ON, headers=("date of plot visit", "fecha de visita")),
        shared.LATITUDE,
        shared.LONGITUDE,
        Column(
            "tree",
            say("Tree number"),
            "text",
            ("tree no", "tree id", "árbol", "número de árbol", "no árbol", "num árbol", "id árbol"),
            help=say("A number or letter that the tree keeps from one visit to the next."),
        ),
        shared.SPECIES,
        replace(shared.DBH, blank_ok=True),
        replace(
            shared.HEIGHT,
            help=say("May be blank for the five mangrove species of B.1.1.1."),
        ),
        Column(
            "vigor",
            say("Vigor"),
            "integer",
            ("vigour", "código de vigor", "clase de vigor"),
            required=True,
            blank_ok=True,
            minimum=1,
            maximum=5,
            help=say("1 dominant, 2 codominant, 3 suppressed, 4 dead with moderate decay, 5 dead with advanced decay."),
        ),
        _defect("defect_top_pct", say("Defect in the top third (%)"), "top", "superior"),
        _defect("defect_mid_pct", say("Defect in the middle third (%)"), "middle", "medio"),
        _defect("defect_bottom_pct", say("Defect in the bottom third (%)"), "bottom", "inferior"),
        Column(
            "increment_mm",
            say("Radial growth in the last 5 years (mm)"),
            "number",
            (
                "increment",
                "radial increment",
                "incremento",
                "incremento mm",
                "incremento radial",
                "incremento radial en los últimos 5 años (mm)",
            ),
            minimum=0,
            maximum=200,
            help=say("From a core. Blank for trees that were not cored."),
        ),
        Column(
            "wood_density",
            say("Wood density (g/cm³)"),
            "number",
            ("densidad de la madera", "densidad de madera", "densidad de la madera (g/cm³)"),
            minimum=0.05,
            maximum=1.5,
            help=say("Only for trees whose equation uses it."),
        ),
    ),
    bad_rows="refuse",
    keep_empty_sites=True,
)

CANOPY_POINTS = TableSpec(
    "mexico-canopy-points",
    say("Canopy points"),
    (
        POINT_ID,
        Column(
            "assessment_area",
            say("Assessment area"),
            "text",
            ("área de evaluación",),
            help=say("Needed where the activity area spans more than one."),
        ),
        replace(shared.COVER, headers=("clase de cobertura",), choices={"tree": ("hit",), "other": ("miss",)}),
        shared.LATITUDE,
        shared.LONGITUDE,
    ),
    bad_rows="refuse",
)

LAND_COVER_POINTS = TableSpec(
    "mexico-land-cover-points",
    say("Land cover points"),
    (
        POINT_ID,
        Column(
            "land_cover",
            say("Land cover"),
            "choice",
            ("land cover key", "cover class", "cobertura", "clave de cobertura", "uso de suelo"),
            required=True,
            choices={"forest": ("FO", "bosque", "forestal"), "other": ("OT", "otro", "no forestal")},
            help=say("FO for forest and OT for all else, judged on about 0.1 ha around the point."),
        ),
        shared.LATITUDE,
        shared.LONGITUDE,
    ),
    bad_rows="refuse",
    in_activity_areas=False,
)

EQUATIONS = ReferenceSpec(
    "mexico-equations",
    say("Mexico: biomass equations"),
    say(
        "Dry kg = constant + a × D^b × H^c × density^d × exp(e (ln D)² + f (ln D)³), with the diameter D in cm, the "
        "height H in m and wood density in g/cm³. A blank coefficient is 0. The shipped rows are above-ground "
        "equations that stand in for the Reserve's equation file."
    ),
    key=("taxon",),
    columns=(
        Column(
            "taxon",
            say("Species, genus or forest type"),
            "text",
            ("species", "especie"),
            required=True,
            help=say("The forest types are temperate, tropical-dry, tropical-moist, tropical and mangrove."),
        ),
        Column("constant", say("Constant (kg)"), "number", minimum=-1000, maximum=1000),
        Column("a", say("Factor a"), "number", required=True, minimum=0, maximum=1000),
        Column("b", say("Diameter exponent b"), "number", required=True, minimum=0, maximum=5),
        Column("c", say("Height exponent c"), "number", minimum=0, maximum=3),
        Column("d", say("Density exponent d"), "number", minimum=0, maximum=3),
        Column("e", say("Factor e of (ln D)²"), "number", minimum=-1, maximum=1),
        Column("f", say("Factor f of (ln D)³"), "number", minimum=-1, maximum=1),
        Column("dbh_min_cm", say("Smallest diameter fitted (cm)"), "number", minimum=0, maximum=400),
        Column("dbh_max_cm", say("Largest diameter fitted (cm)"), "number", minimum=0, maximum=400),
    ),
)

RATIO_ESTIMATORS = ReferenceSpec(
    "mexico-ratio-estimators",
    say("Mexico: ratio estimators"),
    say(
        "For urban trees, t CO2e a hectare of canopy. For rural trees and shrubs, t CO2e a hectare for each 1% of "
        "cover, to which 18.4 is added. The shipped rows are the protocol's worked examples, not the Reserve's current "
        "list."
    ),
    key=("vegetation", "assessment_area"),
    columns=(
        Column(
            "vegetation",
            say("Vegetation"),
            "choice",
            ("vegetación",),
            required=True,
            choices={
                "urban-trees": ("small urban", "urbano"),
                "rural-trees": ("agroforestry", "silvopastoral", "agroforestal", "silvopastoril"),
                "shrubs": ("reforestation", "arbustos"),
            },
        ),
        Column("assessment_area", say("Assessment area"), "text", ("área de evaluación",), required=True),
        Column(
            "ratio",
            say("Ratio estimator"),
            "number",
            ("estimador de razón",),
            required=True,
            minimum=0,
            maximum=10000,
        ),
    ),
)
