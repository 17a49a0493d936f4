"""The planting protocol's figures. A bare clause is in Appendix A, Part One."""

from quantification.messages import say

MILESTONES = (0, 4, 6, 14, 26)
GROWTH_CHECK_YEAR = 14
FINAL_YEAR = 26
# Milestone → the share of its projection that it releases (1).
TRANCHES = {0: 0.1, 4: 0.3, 6: 0.3, 14: 0.1}
POOL_RATE = 0.05  # 1

DEFAULT_DEDUCTION = {"single-tree": 0.2, "clustered": 0.3}  # share; 2.1, 2.2
MINIMUM_SPACING_FT = 10  # 1
# Milestone → the canopy cover that earns the whole projection (2.2.1, 2.3.1).
CANOPY_TARGETS = {4: 0.028, 6: 0.115, 14: 0.46, 26: 1.0}
CANOPY_ERROR_LIMIT = 0.05  # share; 2.2.1, 2.3.2.E

AREA_MORE_THAN_ACRES = 5  # 1
INDEX_AGE = 25  # years; 2.3.2.B
SOIL_TCO2E_PER_ACRE = 23.3  # 2.3.2.C
TILLED_YEARS_FOR_SOIL = 3  # of the last ten; 2.3.2.C

# 2.3.2.E.ii
MINIMUM_PLOTS = 60
PLOTS_PER_ACRE = 100
FULL_STOCKING_PER_ACRE = 400
MINIMUM_STOCKING_PER_ACRE = 200
STOCKING_CHECK_YEAR = 6

ERROR_RANGE = 0.15  # share; Part Three, 4.4
LOW_PRICE_USD, HIGH_PRICE_USD = 20.0, 40.0  # a tonne; Part Three, Table 5
DATA_AGE_MONTHS = 12  # Appendix B, 2


def milestone_name(milestone: int) -> str:
    return say("Year {milestone}", milestone=milestone) if milestone else say("After planting")


def milestone_clause(method: str, milestone: int) -> str:
    section = {"single-tree": "2.1.1", "clustered": "2.2.1", "area": "2.3.1"}[method]
    return f"{section}.{'ABCDE'[MILESTONES.index(milestone)]}"
