"""The protocol's figures, each with its unit and clause."""

from datetime import date
from typing import NamedTuple

from quantification.messages import say

EARLIEST_COMMENCEMENT = date(2006, 12, 31)  # 3.2
CREDITING_YEARS = 25  # 3.3
ROLLING_YEARS = 5  # years in the average net tree gain, 3.4.1
HOLD_YEARS = 5  # how long held credits can wait, 3.4.1
MIN_SPACING_M = 5  # 4
LEAKAGE_FALL_PCT = 10  # 5.2
AGE_CLASS_YEARS = 5  # the widest age class of a stratum, 6.1.2
CITY_DRIVING_SHARE = 0.55  # of miles, 6.2
DEFAULT_KG_CO2_PER_TREE_YEAR = 4.17  # 6.4
MONITORING_YEARS = 100  # after the last issuance, 8
VERIFICATION_YEARS = 6  # 9.3
STATEMENT_DUE = (10, 1)  # month and day of the following year, 9.3

# Table 6.1: the largest sampling error (%) → the deduction (%). A larger error loses everything.
DEDUCTION_PCT = {5: 0.0, 10: 10.0, 15: 20.0, 20: 30.0}
FULL_DEDUCTION_PCT = 100.0

# 8.1
PROGRAM_AREAS = {
    "planting": say("Tree planting"),
    "young-tree-care": say("Young tree care"),
    "mature-tree-care": say("Mature tree care"),
    "removal": say("Tree removal"),
    "administration": say("Administration and other"),
}


class Fuel(NamedTuple):
    label: str
    kg_co2: float


# Table 6.2: kg CO2 a gallon, or a therm of natural gas.
NATURAL_GAS = "natural-gas"
FUELS = {
    "motor-gasoline": Fuel(say("Motor gasoline"), 8.78),
    "diesel-1": Fuel(say("Diesel no. 1"), 10.18),
    "diesel-2": Fuel(say("Diesel no. 2"), 10.21),
    "diesel-4": Fuel(say("Diesel no. 4"), 10.96),
    "aviation-gasoline": Fuel(say("Aviation gasoline"), 8.31),
    "biodiesel": Fuel(say("Biodiesel (B100)"), 9.45),
    "crude-oil": Fuel(say("Crude oil"), 10.28),
    "ethane": Fuel(say("Ethane"), 6.01),
    "ethanol": Fuel(say("Ethanol (E100)"), 5.75),
    "isobutane": Fuel(say("Isobutane"), 6.29),
    "jet-fuel": Fuel(say("Jet fuel (A or A-1)"), 9.75),
    "kerosene": Fuel(say("Kerosene"), 10.15),
    "lpg": Fuel(say("Liquefied petroleum gas"), 5.79),
    "methanol": Fuel(say("Methanol"), 4.15),
    "n-butane": Fuel(say("n-Butane"), 6.58),
    "propane": Fuel(say("Propane"), 5.59),
    "residual-fuel-oil-5": Fuel(say("Residual fuel oil no. 5"), 10.21),
    "residual-fuel-oil-6": Fuel(say("Residual fuel oil no. 6"), 11.27),
    NATURAL_GAS: Fuel(say("Natural gas"), 5.30),
}


class Machine(NamedTuple):
    label: str
    load_factor: float
    kg_co2_per_hp_hour: float
    above_hp: float
    up_to_hp: float


# Table 6.3. Its two chain saws have the same factors.
MACHINES = {
    "aerial-lift": Machine(say("Aerial lift"), 0.505, 0.783, 25, 50),
    "backhoe": Machine(say("Backhoe"), 0.465, 0.775, 0, 120),
    "chain-saw": Machine(say("Chain saw"), 0.500, 0.429, 0, 7),
    "chipper": Machine(say("Chipper"), 0.370, 0.783, 0, 50),
}

# Table 6.4: diameter class (inches), then (machine, horsepower) → hours a tree in each class.
DBH_CLASSES = ("1-6", "7-12", "13-18", "19-24", "25-30", "31-36", "36+")
HOURS_PER_TREE: dict[str, dict[tuple[str, float], tuple[float, ...]]] = {
    "pruning": {
        ("chain-saw", 2.3): (0.05, 0.1, 0.2, 0.5, 1.0, 1.5, 1.5),
        ("chain-saw", 3.7): (0, 0, 0, 0, 0, 0.2, 0.2),
        ("aerial-lift", 43): (0, 0.2, 0.5, 1.0, 2.0, 3.0, 4.0),
        ("chipper", 99): (0.05, 0.1, 0.2, 0.3, 0.35, 0.4, 0.4),
    },
    "removal": {
        ("chain-saw", 2.3): (0.3, 0.3, 0.5, 1.5, 1.8, 2.2, 2.2),
        ("chain-saw", 3.7): (0, 0.2, 0.5, 1.0, 1.5, 1.8, 2.3),
        ("chain-saw", 7.5): (0, 0, 0.1, 0.5, 0.8, 1.0, 1.5),
        ("aerial-lift", 43): (0.2, 0.4, 0.75, 2.2, 3.0, 5.5, 7.5),
        ("chipper", 99): (0.1, 0.25, 0.4, 0.75, 1.0, 2.0, 2.5),
    },
}
