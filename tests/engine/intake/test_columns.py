"""Finding the table, and which column holds what."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from quantification.errors import InputError
from quantification.intake.columns import CANOPY_POINTS, SPECIES, TREE_ID, TREES
from quantification.intake.options import NOTHING, ReadOptions, with_answer
from quantification.intake.reader import preview, read_table
from quantification.intake.spec import Column, TableSpec
from tests.engine.intake.support import column, offered, questions, read, save, xlsx

HEADER = ["Species", "DBH (cm)"]
COUNTS = TableSpec(
    "list", "List", (TREE_ID, replace(SPECIES, required=False), Column("count", "Count", "integer", ("number",)))
)


@pytest.mark.parametrize(
    ("header", "cm"),
    [
        ("\ufeff DBH\xa0(cm) ", 10),
        ("DBH in cm", 10),
        ("DBH_IN", 25.4),
        ("DBH_IN_2021", 25.4),
        ("DBH (in) 2021", 25.4),
        ("DBH in 2021 (cm)", 10),
        ("dbhInches", 25.4),
        ("DBHCM", 10),
        ('"Diameter ("")"', 25.4),
        ("Trunk diameter at 4.5 ft (in)", 25.4),
        ("Diámetro a 1.30 m (cm)", 10),
        ("DHP (mm)", 1),
        ("Circonférence en cm", 3.18309886),
    ],
)
def test_units_in_headers(tmp_path, header, cm):
    assert column(read(tmp_path, f"{header},species\n10,Acer\n"), "dbh_cm") == [cm]


@pytest.mark.parametrize("header", ["DBH", "DBH (in/cm)", "Diameter at 1.3 m", "DBH in 2021"])
def test_a_unit_is_never_guessed(tmp_path, header):
    asked = questions(tmp_path, f"species,{header},height\nAcer,10,5\n")
    assert list(asked) == [("dbh_unit",), ("height_unit",)]


@pytest.mark.parametrize("header", ["Crown diameter (cm)", "Diameter at 30 cm", "DBH (0.1 in)", "stump_diam"])
def test_other_diameters_are_not_taken_and_the_error_lists_the_headers(tmp_path, header):
    question = questions(tmp_path, f"species,{header}\nAcer,10\n")["columns", "dbh_cm"]
    assert f'The headers found are "species", "{header}"' in question.text


def test_a_chosen_unit_cannot_overrule_the_header(tmp_path):
    with pytest.raises(InputError, match=r'column "dbh_cm": The header says centimetres, but inches were chosen'):
        read(tmp_path, "species,dbh_cm\nAcer,10\n", dbh_unit="in")


def test_units_below_the_header_or_in_the_cells(tmp_path):
    assert column(read(tmp_path, "species,DBH,Height\n,(in),(ft)\nAcer,10,10\n"), "height_m") == [3.048]
    assert read(tmp_path, "species,dbh_cm,lat,lon\n-,-,deg,deg\nAcer,10,1,1\n").summary.rows == 1
    assert column(read(tmp_path, 'species,DBH\nAcer,10"\nAcer,10 cm\n'), "dbh_cm") == [25.4, 10]


def test_a_column_of_units_must_agree(tmp_path):
    with pytest.raises(InputError, match='row 3, column "Unit": This row\'s unit is "cm"'):
        read(tmp_path, "species,DBH,Unit\nAcer,10,inches\nAcer,10,cm\n", dbh_unit="in")


def test_a_count_that_is_not_read_is_noted(tmp_path):
    notes = read(tmp_path, "species,dbh_cm,Quantity\nAcer,10,25\n").summary.notes
    assert notes == ['"Quantity" was not read: each row counts as one tree.']


def test_look_alike_columns_are_left_alone(tmp_path):
    content = (
        "Tree,Latin name,Día,Diámetro (cm),Trunk height (m),Estado,X,Y\nRed maple,Acer rubrum,3,10,2,Jalisco,1.5,20\n"
    )
    assert read(tmp_path, content).summary.columns == {"species": "Latin name", "dbh_cm": "Diámetro (cm)"}


def test_a_serial_number_is_no_count(tmp_path):
    rows = "".join(f"{number},Acer\n" for number in range(1, 9))
    assert read(tmp_path, "Tree number,Species\n" + rows, COUNTS).summary.columns["tree_id"] == "Tree number"
    assert NOTHING in offered(questions(tmp_path, "Number,Species\n" + rows, COUNTS)["columns", "count"])


def test_one_column_a_year(tmp_path):
    content = "species,DBH 2020 (cm),Status 2020,DBH 2021 (cm),Status 2021\nAcer,10,alive,11,dead\n"
    assert list(questions(tmp_path, content)) == [("columns", "dbh_cm")]
    reading = read(tmp_path, content, columns={"dbh_cm": "DBH 2021 (cm)"})
    assert (column(reading, "dbh_cm"), column(reading, "status")) == ([11], ["dead"])


def test_equal_headers_are_asked_about(tmp_path):
    content = "species,DBH (cm),DBH (cm)\nAcer,10,11\n"
    second = offered(questions(tmp_path, content)["columns", "dbh_cm"])[1]
    assert column(read(tmp_path, content, columns={"dbh_cm": second}), "dbh_cm") == [11]


def test_a_file_with_no_headers_and_no_species(tmp_path):
    options = {"header_row": 0, "dbh_unit": "cm", "dbh_measure": "girth"}
    reading = read(
        tmp_path, "7,31.4159265359\n8,62.8318530718\n", columns={"dbh_cm": "Column B", "species": None}, **options
    )
    assert (column(reading, "dbh_cm"), column(reading, "row")) == ([10, 20], [1, 2])


def test_the_sheet_is_found_or_asked_for(tmp_path):
    notes = [["Surveyed in May"]]
    assert read(tmp_path, xlsx(Notes=notes, North=[HEADER, ["Acer", 10]], Spare=[HEADER])).summary.sheet == "North"
    content = xlsx(Notes=notes, North=[HEADER, ["Acer", 10]], South=[HEADER, ["Acer", 20]])
    assert offered(questions(tmp_path, content)["sheet",]) == ["North", "South", "Notes"]
    assert ("sheet",) in questions(tmp_path, content, sheet="East")
    reading = read(tmp_path, content, sheet="South")
    assert column(reading, "dbh_cm") == [20]
    assert reading.summary.notes == ['Other sheets were not read: "Notes", "North".']


def test_rows_are_numbered_as_the_spreadsheet_shows_them(tmp_path):
    content = xlsx(Trees=[[], [], ["", *HEADER], [], ["", "Acer", 10]])
    assert column(read(tmp_path, content), "row") == [5]


def test_old_excel_format():
    reading = read_table(Path(__file__).with_name("two-trees.xls"), TREES)
    assert (column(reading, "dbh_cm"), column(reading, "row")) == ([25.4, 6.35], [4, 5])
    assert column(reading, "planted_on") == [date(2020, 3, 4), date(2021, 11, 30)]


def test_canopy_classes(tmp_path):
    content = "Id,Cover Class\n1,Tree\n2,No Tree\n3,Non-tree\n4,\n5,Tree/Shrub\n6,Impervious Road\n"
    reading = read(tmp_path, content, CANOPY_POINTS)
    assert column(reading, "cover") == ["tree", "other", "other", None, "tree", "other"]
    assert reading.summary.set_aside == {"missing value": 1}
    asked = questions(tmp_path, "Id,Cover Class\n1,Tree pit\n2,Tree/Grass\n3,tree pit\n", CANOPY_POINTS)
    assert {key[-1]: question.rows for key, question in asked.items()} == {"Tree pit": 2, "Tree/Grass": 1}


def test_preview_of_a_file_that_needs_answers(tmp_path):
    path = save(tmp_path, "Our trees\n\nSpecies;Size\n" + "Acer;10\n" * 50)
    seen = preview(path, TREES)
    assert (seen.header_row, seen.headers, seen.rows) == (3, ["Species", "Size"], [["Acer", "10"]] * 10)
    assert (seen.columns["species"], seen.columns["dbh_cm"]) == ("Species", None)
    options = with_answer(ReadOptions(), seen.questions[0].key, "Size")
    assert [question.key for question in preview(path, TREES, options).questions] == [["dbh_unit"]]
    seen = preview(path, TREES, with_answer(options, ["dbh_unit"], "in"))
    assert (seen.questions, seen.units, seen.problems) == ([], {"dbh_cm": "in"}, [])


@pytest.mark.parametrize("options", [{"columns": {"nonsense": "DBH"}}, {"dbh_unit": "in"}])
def test_preview_reports_a_wrong_answer_so_that_it_can_be_changed(tmp_path, options):
    seen = preview(save(tmp_path, "species,dbh_cm\nAcer,10\n"), TREES, ReadOptions(**options))
    assert (len(seen.problems), seen.headers) == (1, ["species", "dbh_cm"])


def test_preview_of_a_long_workbook(tmp_path):
    path = save(tmp_path, xlsx(Trees=[HEADER, *(["Acer", number] for number in range(1, 20_000))], Key=[["A"]]))
    seen = preview(path, TREES)
    assert (seen.sheets, seen.rows[9], seen.questions) == (["Trees", "Key"], ["Acer", "10"], [])


def test_a_header_row_past_the_end_is_asked_again(tmp_path):
    seen = preview(save(tmp_path, "species,dbh_cm\nAcer,10\n"), TREES, ReadOptions(header_row=99))
    assert (seen.header_row, offered(seen.questions[0])) == (1, ["1", "2", "0"])


def test_with_answer():
    options = with_answer(ReadOptions(), ["values", "status", "LI"], "alive")
    options = with_answer(with_answer(options, ["header_row"], "3"), ["columns", "height_m"], NOTHING)
    assert options == ReadOptions(values={"status": {"LI": "alive"}}, header_row=3, columns={"height_m": None})
    assert with_answer(options, ["values", "status", "LI"], "").values == {}
    for key, value in ((["dbh_unit"], "furlongs"), (["colour"], "red"), (["values", "status"], "alive")):
        with pytest.raises(InputError):
            with_answer(options, key, value)
