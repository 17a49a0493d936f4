from collections import Counter

import pytest

from quantification.intake.columns import CANOPY_POINTS, TREES
from quantification.intake.options import NeedsAnswer, ReadOptions, with_answer
from quantification.intake.reader import preview, read_table
from quantification.protocols.car_mexico.tables import PLOTS
from tests.engine.intake.support import column, offered
from tests.support.paths import real_file


@pytest.mark.parametrize(
    ("name", "unit", "rows", "counted"),
    [
        ("trees-nyc-2015-census.csv", "in", 143, 140),
        ("trees-san-francisco-dpw.csv", "in", 9831, 9593),
        ("trees-binghamton-treekeeper.csv", "in", 16875, 10514),
        ("trees-coe-college-itree-eco-results.csv", None, 300, 300),
        ("trees-paris-planting-list.csv", None, 5734, 5709),
        ("trees-longueuil.xlsx", "cm", 59402, 46662),
    ],
)
def test_tree_files_need_no_help_but_the_unit(name, unit, rows, counted):
    if unit:
        with pytest.raises(NeedsAnswer) as raised:
            read_table(real_file(name), TREES)
        assert [question.key for question in raised.value.questions] == [["dbh_unit"]]
    summary = read_table(real_file(name), TREES, ReadOptions(dbh_unit=unit)).summary
    assert (summary.rows, summary.counted, sum(summary.set_aside.values())) == (rows, counted, rows - counted)
    assert summary.species_matched > 0.9 * counted


def test_the_date_of_a_record_is_no_planting_date():
    columns = preview(real_file("trees-nyc-2015-census.csv"), TREES).columns
    assert (columns["planted_on"], columns["dbh_cm"]) == (None, "tree_dbh")


def test_projected_coordinates_and_height_ranges_are_not_used():
    trees = read_table(
        real_file("trees-binghamton-treekeeper.csv"), TREES, ReadOptions(dbh_unit="in")
    ).extract.counted()
    assert trees["latitude"].between(42, 42.2).all()
    assert trees["height_m"].isna().all()


def test_girth_split_names_and_points_in_one_cell():
    trees = read_table(real_file("trees-paris-planting-list.csv"), TREES).extract.counted()
    assert trees["dbh_cm"].median() == pytest.approx(6.366, abs=0.001)
    assert trees["species"].mode()[0] == "Platanus x acerifolia"
    assert trees["latitude"].between(48, 49).all()
    assert trees["longitude"].between(2, 3).all()


def test_canopy_points():
    reading = read_table(real_file("canopy-lake-eymir-derived-points.csv"), CANOPY_POINTS)
    assert Counter(column(reading, "cover")) == {"tree": 29, "other": 21}


def test_mexican_plots_through_the_review():
    path = real_file("plots-mexico-las-alazanas-siplafor.xlsx")
    assert {"F02", "F03"} <= set(offered(preview(path, PLOTS).questions[0])[:4])
    options = ReadOptions(sheet="F02", dbh_unit="cm", height_unit="m", columns={"vigor": "40.DO"})
    with pytest.raises(NeedsAnswer) as raised:
        read_table(path, PLOTS, options)
    assert {question.key[-1] for question in raised.value.questions} == {"6", "7", "8", "9"}
    for code, meaning in {"4": "3", "5": "3", "6": "3", "7": "4", "8": "5", "9": "stump"}.items():
        options = with_answer(options, ["values", "vigor", code], meaning)
    for question in read_table(path, PLOTS, options).summary.unsettled:
        options = with_answer(options, question.key, question.choices[0].value)
    reading = read_table(path, PLOTS, options)
    stems = reading.extract.counted()
    assert (len(stems), stems["plot"].nunique(), reading.summary.unsettled) == (2256, 58, [])
    assert options.values["species"]["11"] == "Pinus pseudostrobus"
    assert options.values["species"]["101"] == "101", "the key sheet lacks this code"
    assert stems["dbh_cm"].isna().sum() == 167


def test_remeasured_plots_through_the_review():
    path = real_file("plots-maryland-tempest-remeasured.csv")
    (question,) = preview(path, TREES).questions
    options = with_answer(ReadOptions(dbh_unit="cm"), question.key, "DBH_2019")
    seen = preview(path, TREES, options)
    assert (seen.columns["status"], seen.columns["measured_on"]) == ("Status_2019", "Date_2019")
    assert {question.key[-1] for question in seen.questions} == {"LI", "DS"}
    options = options.model_copy(update={"values": {"status": {"LI": "alive", "DS": "dead"}}})
    reading = read_table(path, TREES, options)
    assert Counter(column(reading, "status")) == {"alive": 449, "dead": 22, None: 62}
    suggested = {question.key[-1]: offered(question) for question in reading.summary.unsettled}
    assert suggested["LIST2"][0] == "Liquidambar styraciflua"
    assert "Prunus serotina" in suggested["PRSE2"], "this code is another cherry in the i-Tree list"
