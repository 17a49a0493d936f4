import pytest

from quantification.errors import InputError
from tests.engine.arb_urban.support import CITY, UTILITY, line
from tests.support.cases import codes

VAN = {"fuel": "motor-gasoline", "miles": 1770, "city_mpg": 15, "highway_mpg": 21}
TABLE_6_2 = {
    "aviation-gasoline": 8.31,
    "biodiesel": 9.45,
    "crude-oil": 10.28,
    "diesel-1": 10.18,
    "diesel-2": 10.21,
    "diesel-4": 10.96,
    "ethane": 6.01,
    "ethanol": 5.75,
    "isobutane": 6.29,
    "jet-fuel": 9.75,
    "kerosene": 10.15,
    "lpg": 5.79,
    "methanol": 4.15,
    "motor-gasoline": 8.78,
    "n-butane": 6.58,
    "propane": 5.59,
    "residual-fuel-oil-5": 10.21,
    "residual-fuel-oil-6": 11.27,
}


@pytest.fixture
def emit(town):
    """The first year of a project of four trees."""
    return lambda project=UTILITY, **inputs: town.run(project, town.census(2010, *[40] * 4, **{"fuel": []} | inputs))[0]


def kg(outcome, source=""):
    return line(outcome, f"{source}emissions_tco2e").value * 1000


@pytest.mark.parametrize(("fuel", "factor"), TABLE_6_2.items())
def test_each_fuel(emit, fuel, factor):
    assert kg(emit(fuel=[{"fuel": fuel, "gallons": 100}])) == pytest.approx(100 * factor)


def test_gas_goes_by_therms_and_fuel_by_where_it_was_burned(emit):
    outcome = emit(
        fuel=[{"fuel": "natural-gas", "therms": 100}, {"fuel": "propane", "gallons": 10, "used_by": "equipment"}]
    )
    assert (kg(outcome, "vehicle_"), kg(outcome, "equipment_")) == pytest.approx((530, 55.9))
    assert outcome.figures["reductions_tco2e"] == pytest.approx(60 * 3.67 - 0.5859)


def test_mileage_at_the_default_mix_and_at_the_fleets_own(emit):
    default, own = emit(vehicles=[VAN]), emit(vehicles=[VAN | {"city_share": 1}])
    assert (kg(default), kg(own)) == pytest.approx((100 * 8.78, 118 * 8.78))
    assert ["city-share" in codes(outcome, "finding") for outcome in (default, own)] == [False, True]


def test_only_the_marked_rows_are_prorated(emit):
    fuel = [{"fuel": "diesel-2", "gallons": 1000, "prorated": True}, {"fuel": "diesel-2", "gallons": 1}]
    outcome = emit(fuel=fuel, vehicles=[VAN | {"prorated": True}], trees_managed=400)
    assert kg(outcome) == pytest.approx(11 * 10.21 + 8.78)


@pytest.mark.parametrize(
    ("machine", "hp", "expected", "in_range"),
    [
        ("aerial-lift", 45, 10 * 0.505 * 45 * 0.783, True),
        ("aerial-lift", 25, 10 * 0.505 * 25 * 0.783, False),
        ("backhoe", 120, 10 * 0.465 * 120 * 0.775, True),
        ("chain-saw", 7, 10 * 0.5 * 7 * 0.429, True),
        ("chipper", 51, 10 * 0.37 * 51 * 0.783, False),
    ],
)
def test_equipment_hours(emit, machine, hp, expected, in_range):
    outcome = emit(equipment=[{"type": machine, "hours": 10, "hp": hp}])
    assert kg(outcome, "equipment_") == pytest.approx(expected)
    assert ("horsepower" not in codes(outcome, "finding")) == in_range


@pytest.mark.parametrize(
    ("dbh_class", "pruning", "removal"),
    [
        ("1-6", (0.05, 0, 0, 0, 0.05), (0.3, 0, 0, 0.2, 0.1)),
        ("7-12", (0.1, 0, 0, 0.2, 0.1), (0.3, 0.2, 0, 0.4, 0.25)),
        ("13-18", (0.2, 0, 0, 0.5, 0.2), (0.5, 0.5, 0.1, 0.75, 0.4)),
        ("19-24", (0.5, 0, 0, 1.0, 0.3), (1.5, 1.0, 0.5, 2.2, 0.75)),
        ("25-30", (1.0, 0, 0, 2.0, 0.35), (1.8, 1.5, 0.8, 3.0, 1.0)),
        ("31-36", (1.5, 0.2, 0, 3.0, 0.4), (2.2, 1.8, 1.0, 5.5, 2.0)),
        ("36+", (1.5, 0.2, 0, 4.0, 0.4), (2.2, 2.3, 1.5, 7.5, 2.5)),
    ],
)
def test_typical_hours_of_table_6_4(emit, dbh_class, pruning, removal):
    kg_an_hour = [hp * 0.5 * 0.429 for hp in (2.3, 3.7, 7.5)] + [43 * 0.505 * 0.783, 99 * 0.37 * 0.783]
    for activity, hours in (("pruning", pruning), ("removal", removal)):
        outcome = emit(tree_work=[{"activity": activity, "dbh_class": dbh_class, "trees": 3}])
        assert kg(outcome) == pytest.approx(3 * sum(h * rate for h, rate in zip(hours, kg_an_hour, strict=True)))


def test_the_default_adds_to_records(emit):
    outcome = emit(CITY, default_emissions=True, vehicles=[VAN])
    assert kg(outcome) == pytest.approx(4 * 4.17 + 878)
    assert "default-emissions" not in codes(outcome, "blocker")


def test_the_default_covers_each_year_of_a_measurement(town):
    _, later = town.run(CITY, town.census(2010, 40, 40, 40), town.census(2013, 70, 70, default_emissions=True))
    assert kg(later) == pytest.approx((3 + 3 + 2) * 4.17)


@pytest.mark.parametrize("project", [UTILITY, CITY | {"entity": "campus"}])
def test_only_a_municipality_may_use_the_default(emit, project):
    with pytest.raises(InputError, match=r'default_emissions: .*"municipality" \(6.4\)'):
        emit(project, default_emissions=True)


def test_emissions_of_zero_are_a_finding(emit):
    assert "no-emissions" in codes(emit(fuel=[{"fuel": "lpg", "gallons": 0}]), "finding")


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({}, "fuel"),
        ({"fuel": [{"fuel": "lpg", "gallons": -1}]}, "fuel.0.gallons"),
        ({"fuel": [{"fuel": "lpg", "gallons": float("nan")}]}, "fuel.0.gallons"),
        ({"fuel": [{"fuel": "lpg"}]}, "fuel.0.gallons"),
        ({"fuel": [{"fuel": "coal", "gallons": 1}]}, "fuel.0.fuel"),
        ({"fuel": [{"fuel": "natural-gas", "gallons": 1}]}, "fuel.0.gallons"),
        ({"vehicles": [VAN | {"city_mpg": 0}]}, "vehicles.0.city_mpg"),
        ({"vehicles": [VAN | {"city_share": 55}]}, "vehicles.0.city_share"),
        ({"vehicles": [VAN | {"mils": 5}]}, "vehicles.0.mils"),
        ({"vehicles": [VAN | {"prorated": True}]}, "trees_managed"),
        ({"vehicles": [VAN | {"prorated": True}], "trees_managed": 3}, "trees_managed"),
        ({"vehicles": [VAN], "trees_managed": 400}, "trees_managed"),
    ],
)
def test_bad_emissions_name_their_field(emit, inputs, field):
    with pytest.raises(InputError) as raised:
        emit(**inputs)
    assert [problem.field for problem in raised.value.problems] == [f"periods.0.{field}"]
