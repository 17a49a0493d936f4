import pytest

from quantification.pictures import UNEXPLAINED, Flow, down_to_credits
from registry.core.charts.bars import waterfall
from registry.core.charts.columns import yearly_chart
from registry.core.charts.lines import line_chart
from registry.core.charts.plot import BOTTOM, TOP, Scale, Series

A, B, C = (Series(key, key.upper()) for key in "abc")


def test_columns_are_to_scale_and_their_labels_fit():
    chart = yearly_chart([A, B, C], {year: {"a": 30, "b": 10, "c": 0} for year in range(2001, 2021)})
    assert (chart.series, [label for _, label in chart.gridlines]) == ([A, B], ["0", "10", "20", "30", "40"])
    low, high = chart.boxes[:2]
    assert (low.y + low.height, low.height / high.height, high.y) == (BOTTOM, 3, TOP)
    assert [label for _, label in chart.labels] == ["2001", "2004", "2007", "2010", "2013", "2016", "2019"]
    assert yearly_chart([A], {2020: {"a": 0}}) is None


def test_years_stand_at_their_true_distances():
    by_year = {2020: {"a": 1}, 2021: {"a": 2}, 2024: {"a": 3}}
    for first, second, third in (yearly_chart([A], by_year).boxes, line_chart([A], by_year).points):
        assert third.x - second.x == pytest.approx(3 * (second.x - first.x), abs=0.05)


def test_a_scale_takes_in_values_below_zero():
    scale = Scale.over([-15, 25])
    assert [label for _, label in scale.gridlines] == ["-20", "-10", "0", "10", "20", "30"]
    assert (scale.y(-20), scale.y(30)) == (BOTTOM, TOP)
    assert [label for _, label in Scale.over([1_900_000]).gridlines] == ["0", "0.5 M", "1 M", "1.5 M", "2 M"]


def test_a_waterfall_steps_from_the_gross_figure_down_to_the_operators_credits():
    steps = [Flow(label="Gross", tco2e=200), Flow(label="Nothing", tco2e=0), Flow(label="Fuel", tco2e=-99.5)]
    bars = waterfall(down_to_credits(steps, 100.5, gross=100, pool=10))
    assert [(bar.kind, bar.value) for bar in bars] == [
        ("total", 200),
        ("loss", -99.5),
        ("loss", -0.5),
        ("total", 100),
        ("loss", -10),
        ("total", 90),
    ]
    gross, fuel = bars[:2]
    assert (fuel.x + fuel.width, fuel.width) == pytest.approx((gross.width, gross.width * 99.5 / 200), abs=0.02)


def test_steps_that_do_not_add_up_show_their_gap():
    flows = down_to_credits([Flow(label="Gross", tco2e=200)], 150, gross=150, pool=0)
    assert [(flow.label, flow.tco2e) for flow in flows][1] == (UNEXPLAINED, -50)
