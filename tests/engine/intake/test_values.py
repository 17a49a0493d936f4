"""Numbers, dates, coordinates and statuses."""

from datetime import date

import pytest

from quantification.errors import InputError
from quantification.intake.spec import Column, TableSpec
from tests.engine.intake.support import column, questions, read, xlsx

NUMBERS = TableSpec(
    "numbers",
    "Numbers",
    (
        Column("name", "Name", "text", required=True),
        Column("count", "Count", "integer", minimum=0),
        Column("defect", "Defect (%)", "number", minimum=0, maximum=100),
    ),
)


def trees(header, *cells):
    return f"species\tdbh_cm\t{header}\n" + "".join(f"Acer\t10\t{cell}\n" for cell in cells)


def diameters(*cells):
    return "species;dbh_cm\n" + "".join(f"Acer;{cell}\n" for cell in cells)


@pytest.mark.parametrize("written", ["30.5", "30,5", " 30.50 ", "+30.5", "3.05E+01", "3,05e1", "30.5 cm", "'30.5"])
def test_spellings_of_a_number(tmp_path, written):
    assert column(read(tmp_path, diameters(written)), "dbh_cm") == [30.5]


@pytest.mark.parametrize("written", ["6-12", "inf", "about 30", "30 kg", "1.2.3", "3 0", "1e999", "12/3", "30²"])
def test_what_is_no_number_is_set_aside(tmp_path, written):
    assert read(tmp_path, diameters(written)).summary.set_aside == {"unreadable value": 1}


def test_the_decimal_mark_is_shown_by_the_file_or_asked(tmp_path):
    assert questions(tmp_path, diameters("12", "1,234"))["decimal_mark",].row == 3
    assert column(read(tmp_path, diameters("1,234"), decimal_mark=","), "dbh_cm") == [1.234]
    assert read(tmp_path, diameters("1,234"), decimal_mark=".").summary.set_aside == {"diameter out of range": 1}
    assert column(read(tmp_path, diameters("1,234", "2,5")), "dbh_cm") == [1.234, 2.5]
    assert column(read(tmp_path, "species,dbh_cm\nAcer,1.234\n"), "dbh_cm") == [1.234]
    assert ("decimal_mark",) in questions(tmp_path, "name,count\na,2.000\n", NUMBERS)
    assert column(read(tmp_path, 'name,count,defect\na,"2,000",2.5\nb,3 000,\n', NUMBERS), "count") == [2000, 3000]


def test_a_workbooks_number_cells_ignore_the_decimal_mark(tmp_path):
    content = xlsx(Trees=[["species", "dbh_cm"], ["Acer", 1.234], ["Acer", "2,125"]])
    assert column(read(tmp_path, content, decimal_mark=","), "dbh_cm") == [1.234, 2.125]


def test_percentages(tmp_path):
    assert column(read(tmp_path, "name,defect\na,50%\nb,0.5\n", NUMBERS), "defect") == [50, 0.5]
    content = xlsx(Sheet=[["name", "defect"], ["a", 0.5], ["b", 0]])
    assert ("percent_scale",) in questions(tmp_path, content, NUMBERS)
    assert column(read(tmp_path, content, NUMBERS, percent_scale="0-1"), "defect") == [50, 0]


def test_a_bad_optional_number_is_not_read_as_a_blank(tmp_path):
    reading = read(tmp_path, "name,count,defect\na,1.5,\nb,1,150\nc,-1,\nd,,\n", NUMBERS)
    assert column(reading, "set_aside") == ["unreadable value", "value out of range", "value out of range", None]


@pytest.mark.parametrize(
    "written",
    [
        "2021-08-23",
        "2021/8/23",
        "20210823",
        "23/08/2021",
        "8/23/21",
        "23.08.2021",
        "8/23/2021 11:30:00 PM",
        "2021-08-23T23:59:00-07:00",
        "2021/08/23 00:00:00+00",
        "23-Aug-21",
        "Monday, August 23rd, 2021",
        "23 de agosto de 2021",
        "23 août 2021",
        "44431",
        "1629676800000",
    ],
)
def test_spellings_of_a_date(tmp_path, written):
    assert column(read(tmp_path, trees("planted", written)), "planted_on") == [date(2021, 8, 23)]


def test_day_or_month_first(tmp_path):
    def first(*cells, header="planted", **options):
        return column(read(tmp_path, trees(header, *cells), **options), "planted_on")[0]

    assert ("date_order",) in questions(tmp_path, trees("planted", "01/02/2024"))
    assert ("date_order",) in questions(tmp_path, trees("planted", "01/02/2024", "13/01/2024", "01/13/2024"))
    assert first("01/02/2024", date_order="day-first") == date(2024, 2, 1)
    assert first("01/02/2024", header="Planted (mm/dd/yyyy)") == date(2024, 1, 2)
    assert first(*["01/02/2024"] * 20_000, "01/13/2024") == date(2024, 1, 2), "the last row settles it"
    with pytest.raises(InputError, match=r'row 2.*"13/01/2024" is no date if it is read month first'):
        first("13/01/2024", date_order="month-first")


def test_a_tree_counts_without_an_unusable_height_date_or_place(tmp_path):
    content = (
        "species,dbh_cm,height_m,planted,lat,lon\n"
        "Acer,10,120,2020-02-29,45,-120\nAcer,10,121,2021-02-29,770748.5,1008714.2\nAcer,10,0,2020,0,0\n"
    )
    reading = read(tmp_path, content)
    assert reading.summary.counted == 3
    assert (column(reading, "height_m"), column(reading, "latitude")) == ([120, None, None], [45, None, None])
    assert column(reading, "planted_on") == [date(2020, 2, 29), None, date(2020, 1, 1)]
    assert [note.split('"')[1] for note in reading.summary.notes] == ["planted", "height_m", "planted", "lat"]


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("lat\tlong", "19,5\t-99,25"),
        ("lat\tlong", "19°30'N\t99° 15' 0\" O"),
        ("lat\tlong", "19d30m00s\t99d 15m 0s W"),
        ("lat\tlong", "19.5 N\t(99.25)"),
        ("X\tY", "-99.2500\t19.5000"),
        ("Location", "(19.5, -99.25)"),
        ("Coordonnées", "19,5; -99,25"),
        ("lon/lat", "-99.25 19.5"),
        ("the_geom", "POINT (-99.25 19.5)"),
        ("geo_shape", '{"coordinates": [-99.25, 19.5], "type": "Point"}'),
        ("GPS", "19°30'00.0\"N 99°15'00.0\"W"),
    ],
)
def test_spellings_of_a_place(tmp_path, header, written):
    reading = read(tmp_path, trees(header, written))
    assert (column(reading, "latitude"), column(reading, "longitude")) == ([19.5], [-99.25])


def test_swapped_coordinates_are_kept_for_the_checks_to_show(tmp_path):
    assert column(read(tmp_path, trees("lat\tlon", "-122.4\t37.7")), "latitude") == [-122.4]


def test_statuses(tmp_path):
    reading = read(tmp_path, trees("status", "Vivo", "MORT", "Tocón", "Removed", ""))
    assert column(reading, "status") == ["alive", "dead", "stump", "vacant", None]
    assert column(reading, "set_aside") == [None, None, "stump", "vacant site", None]


def test_all_questions_come_at_once(tmp_path):
    content = "species,dbh,status,planted\nAcer,10,LI,01/02/2024\nAcer,10,not alive,\n"
    assert set(questions(tmp_path, content)) == {
        ("dbh_unit",),
        ("date_order",),
        ("values", "status", "LI"),
        ("values", "status", "not alive"),
    }
    answers = {"status": {"li": "alive", "not alive": "(none)"}}
    reading = read(tmp_path, content, dbh_unit="in", date_order="day-first", values=answers)
    assert column(reading, "status") == ["alive", None]
