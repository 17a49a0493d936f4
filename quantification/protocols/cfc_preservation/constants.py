"""The preservation protocol's figures."""

from datetime import date

WET_PRECIPITATION_IN = 20  # a year; 1.4.C
MINIMUM_CANOPY_WET = 0.8  # share; 1.4.C
MINIMUM_CANOPY_DRY = 0.6  # share; 1.4.C
COMMITMENT_YEARS = 100  # 4.1
DEVELOPED_PERIMETER = 0.5  # share, at least; 4.3.B
LAND_VALUE_USD_PER_ACRE = 10_000  # more than; 4.3.C
LAND_VALUE_YEARS = 3  # 4.3.C
EARLIEST_COMMITMENT = date(2017, 11, 1)  # 5
MONTHS_TO_APPLY = 12  # 5

ACRES_RELEASED_A_YEAR = 20  # 6
LARGE_PROJECT_ACRES = 200  # 6
LARGE_PROJECT_RELEASE = 0.1  # share a year; 6
MONITORING_YEARS = 3  # 7

CORES_FOR_ONE_STAND = 30  # 10.1.A
CORES_FOR_EACH_OF_SEVERAL = 20  # 10.1.A
CANOPY_ERROR_LIMIT = 0.1  # share; 10.1.A
GTR_FACTOR = 0.8  # 10.1.A

MOST_BIOMASS_LOST = 0.9  # share; 10.2
ACRES_CLEARED_PER_DWELLING = 2  # 10.2.B
REMAINDER_LOST = 0.1  # share; 10.2.B

IMPERVIOUS_NON_RESIDENTIAL = 0.9  # share; 10.4.A, 12.4
IMPERVIOUS_RESIDENTIAL = 0.5  # share; 10.4.B, 12.4
SOIL_TCO2E_PER_ACRE = 120  # 10.4

PARCEL_TREE_COVER = 0.3  # share, at most; 10.5.C
DISPLACED_BIOMASS = 0.288  # share; 10.5
DISPLACED_SOIL = 0.571  # share; 10.5
POOL_RATE = 0.1  # 10.6

ENERGY_EFFECT_KEPT = 0.2  # share; planting protocol, Part Two, 2.1
# Areas that were rounded for the form may differ by this much.
ACRE_TOLERANCE = 0.01
