"""The protocol's figures, each with its unit and clause."""

from typing import Literal

Activity = Literal[
    "improved-forest-management",
    "restoration",
    "reforestation",
    "large-urban",
    "small-urban",
    "agroforestry",
    "silvopastoral",
]
MANAGED_FOREST = ("improved-forest-management",)  # 5.5.3: secondary effects follow the harvest
REFORESTATION = ("reforestation",)  # 5.1.2, 5.3
URBAN = ("large-urban", "small-urban")  # 5.5, Appendix A: no secondary effects and no forest-cover safeguard
DISPLACING = ("restoration", "reforestation", "agroforestry", "silvopastoral")  # 5.5.2: may shift crops or grazing
CANOPY_ALLOWED = ("small-urban", "agroforestry", "silvopastoral")  # 5.1.3

# Credits
POOL_RATE = 0.08  # share of credits, 6.2.4.1
PERMANENCE_YEARS = 100  # a tonne earns a hundredth of a credit for each, 5.6.1
CREDITING_YEARS = 30  # renewable, section 5, step 2
GRACE_YEARS = 1  # to cure a larger confidence deduction, B.1.3
DAYS_TO_COMPENSATE = 730  # two years from the notice of an avoidable reversal, 6.2.2

# Site preparation and secondary effects
COMBUSTION_TCO2E_PER_HECTARE = {"light": 0.036, "medium": 0.082, "heavy": 0.174}  # Table 5.1
DEEP_RIPPING_LIMIT = 0.01  # share of an area in a year, Table 4.1, SSR 6
HARVEST_LEAKAGE = 0.2  # share of the harvest forgone, Eq. 5.4
HARVEST_HISTORY_YEARS = 6  # 5.5.3.1
HARVEST_MIN_DAYS = 365  # before harvests are first compared, 5.5.3.2
LOG_SHARE_OF_TREE = 0.6  # by volume, 5.5.3.1, step 2
CONIFER_TONNES_PER_M3 = 0.53  # 5.5.3.1, step 3
HARDWOOD_TONNES_PER_M3 = 0.75  # 5.5.3.1, step 3
CARBON_SHARE = 0.5  # of dry biomass, 5.5.3.1 and Table B.2

# Plots
MIN_PLOTS = 30  # in each area, B.1.1
GRID_M = 25  # B.1.1.1
PLOT_VALID_YEARS = 12  # B.1.1.1
FIRST_INVENTORY_YEARS = 2  # from the area's start, B.2
MAX_EXCLUDED_SHARE = 0.05  # of the plots, B.3.3
MIN_DBH_CM = 5  # Table B.1
LARGE_DBH_CM = 30  # Table B.1
LARGE_MIN_HEIGHT_M = 3  # Table B.1
LARGE_PLOTS_PER_HECTARE = 25  # Table B.2, step 5
SMALL_PLOTS_PER_HECTARE = 100  # Table B.2, step 5
DEFECT_WEIGHTS = {"defect_top_pct": 0.1, "defect_mid_pct": 0.3, "defect_bottom_pct": 0.6}  # Table B.2, step 3
DECAY_BY_VIGOR = {4: 0.75, 5: 0.5}  # share of biomass left in dead trees, Table B.1, item 13
LOW_VIGOR = 3  # classes 1 and 2 are cored together, Table B.1, item 15
CORE_YEARS = 5  # of radial growth, Table B.1, item 15
REMEASURED_SHARE = 0.5  # of the plots, from which remeasurement replaces cores: our reading of B.3.2
MANGROVES = (  # need no height, B.1.1.1
    "Rhizophora mangle",
    "Avicennia germinans",
    "Avicennia bicolor",
    "Laguncularia racemosa",
    "Conocarpus erectus",
)

# Sampling error, in % of the mean at 90% confidence
SINGLE_AREA_TARGET_PCT = 5  # Table B.4; Table B.5 adds a point for each area when there are several
MAX_ERROR_PCT = 20  # Tables B.4 to B.6

# Canopy
COVER_INTERCEPT = 18.4  # t CO2e a hectare, Eq. C.0.2
MAX_CANOPY_ERROR_PCT = 5  # one standard error, C.1.3; see cover.PRECISION for what it is a percentage of
IMAGE_YEARS = 1  # between an image and the date that it stands for, C.1.3 and C.2

# Forest-cover safeguard
MAX_COVER_DECLINE = 0.05  # share of the cover at the start, Appendix A
MAX_LAND_COVER_ERROR = 0.1  # one standard error as a share of the mean, A.1
PERIODS_TO_RESTORE_COVER = 6  # Appendix A
