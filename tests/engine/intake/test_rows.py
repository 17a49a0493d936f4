"""Which rows count, and how often."""

from dataclasses import replace
from itertools import permutations

import pytest

from quantification.errors import InputError
from quantification.intake.columns import DBH, PLOT, SPECIES, STATUS, TREE_ID
from quantification.intake.spec import TableSpec
from quantification.protocols.cfc_planting.tables import PLANTING_LIST, SITE_SAMPLE
from tests.engine.intake.support import column, questions, read

PLOTS = TableSpec("plots", "Plots", (PLOT, TREE_ID, SPECIES, DBH, STATUS), bad_rows="refuse", keep_empty_sites=True)


def counted(reading):
    return reading.extract.counted()["dbh_cm"].tolist()


def test_every_row_counts_or_has_a_reason(tmp_path):
    content = (
        "id,species,dbh_cm,status,address\n"
        "1,Acer,400,dead,\n2,Acer,900,,\nB7,,,vacant\n4,Stump (Stump),30,,\n5,Acer,0,,\n,,,,9 Elm St\n"
        "7,Acer,-5,,\n8,Acer,12,5,,9 Elm St\n"
    )
    reading = read(tmp_path, content, values={"status": {"5": "(none)"}})
    assert counted(reading) == [400]
    assert [tuple(row.values()) for row in reading.set_aside_rows.to_pylist()] == [
        (3, "2", "dbh_cm", "900", "diameter out of range"),
        (4, "B7", "status", "vacant", "vacant site"),
        (5, "4", "species", "Stump (Stump)", "stump"),
        (6, "5", "dbh_cm", "0", "no diameter"),
        (7, None, "dbh_cm", None, "no diameter"),
        (8, "7", "dbh_cm", "-5", "diameter out of range"),
        (9, "8", None, "9 Elm St", "more cells than headers"),
    ]
    assert column(reading, "dbh_cm")[1:4] == [None] * 3
    assert column(reading, "status")[3] == "stump"


def test_a_stump_that_shows_only_in_the_condition(tmp_path):
    content = "species,dbh_cm,status,condition\nAcer,30,Active,Stump\nAcer,20,Active,Good\n"
    assert counted(read(tmp_path, content)) == [20]


def test_a_stump_beside_its_species(tmp_path):
    names = ["Acer rubrum (stump)", "Oak - removed", "Acer (stump sprout)", "Oak (to be removed)"]
    reading = read(tmp_path, "species,dbh_cm\n" + "".join(f"{name},10\n" for name in names))
    assert column(reading, "set_aside") == ["stump", "vacant site", None, None]


@pytest.mark.parametrize(
    ("written", "reason"),
    [
        ("Stump to be removed", "stump"),
        ("Stump - do not replant", "stump"),
        ("Vacant site (not plantable)", "vacant site"),
        ("Not a stump", None),
        ("Stump: no", None),
        ("Tocón con rebrote", None),
        ("Oak (not yet removed)", None),
        ("Oak (should be removed)", None),
    ],
)
def test_a_remark_after_a_stump_does_not_make_it_a_tree(tmp_path, written, reason):
    assert column(read(tmp_path, f"species,dbh_cm\n{written},10\n"), "set_aside") == [reason]


def test_a_condition_overrules_a_status_that_calls_the_site_active(tmp_path):
    content = "site id,status,condition\nA,Active,Dead\nB,Active,Stump\nC,Active,Good\nD,Removed,Dead\n"
    reading = read(tmp_path, content, SITE_SAMPLE)
    assert column(reading, "status") == ["dead", "removed", "alive", "removed"]
    assert reading.summary.notes == ['Read as dead, as "condition" says: row 2.']
    planted = read(tmp_path, "species,status,health,site type\nAcer,Planted,Dead,Planting site\n", PLANTING_LIST)
    assert (column(planted, "status"), column(planted, "set_aside")) == (["dead"], [None])
    census = read(tmp_path, "species,dbh_cm,status,condition\nAcer,30,Active,Dead\n")
    assert (column(census, "status"), counted(census)) == (["dead"], [30])


def test_a_tree_on_a_vacant_lot_counts(tmp_path):
    assert counted(read(tmp_path, "species,dbh_cm,site type\nAcer,30,Vacant lot\nAcer,20,Park\nAcer,9,Vacant\n")) == [
        30,
        20,
    ]


@pytest.mark.parametrize("header", ["Tree status", "Condition class", "Estado fitosanitario"])
@pytest.mark.parametrize("written", ["Dead", "5 - Dead", "Dead (0%)"])
def test_other_ways_to_call_an_active_sites_tree_dead(tmp_path, header, written):
    content = f"site id,status,{header}\nA,Active,{written}\nB,Active,25% dead\n"
    assert column(read(tmp_path, content, SITE_SAMPLE), "status") == ["dead", "alive"]


@pytest.mark.parametrize(
    ("header", "code"), [("Live/Dead", "2"), ("STATUSCD", "2"), ("Dead?", "Y"), ("Vivo", "no"), ("Condition", "D")]
)
def test_a_status_in_codes_is_asked_about(tmp_path, header, code):
    content = f"plot,species,dbh_cm,{header}\nA,Acer,10,{code}\n"
    assert ("values", "status", code) in questions(tmp_path, content, PLOTS)


def test_a_grade_or_a_share_of_the_crown_is_no_status(tmp_path):
    content = "species,dbh_cm,Condition,% Dead\nAcer,10,A,0\nAcer,20,B,25\nAcer,30,D,50\n"
    assert counted(read(tmp_path, content)) == [10, 20, 30]


def test_a_column_of_deaths_beside_a_status_is_named_as_unread(tmp_path):
    (note,) = read(tmp_path, "species,dbh_cm,Status,Dead\nAcer,10,Active,Y\n").summary.notes
    assert note == '"Dead" was not read: a tree is dead only if its status or condition says so.'


def test_totals_footnotes_and_repeated_headers_are_no_rows(tmp_path):
    content = (
        "Address,Species,DBH (cm)\nTotal Wine,Acer,10\n4 Elm St,Subtotal Acer,10\n\n"
        "Address,Species,DBH (cm)\n5 Elm St,Acer,20\nTotal,Acer,30\nAverage,,15\n,,\nSource: the parks office\n"
    )
    reading = read(tmp_path, content)
    assert (reading.summary.rows, counted(reading)) == (2, [10, 20])
    assert reading.summary.notes == [
        "Left out as a note below the table: row 10.",
        "Left out as a total: 3 rows (3, 7, 8).",
        "Left out as a repeat of the header: row 5.",
    ]


@pytest.mark.parametrize("label", ["Avg", "Average DBH", "DAP promedio", "Media", "Max", "Mínimo:", "Std Dev", "Count"])
@pytest.mark.parametrize("row", ["{},,12", ",{},12"])
def test_a_statistic_is_no_tree(tmp_path, label, row):
    reading = read(tmp_path, f"id,species,dbh_cm\n1,Acer,10\n2,Acer,14\n{row.format(label)}\n")
    assert (counted(reading), reading.summary.notes) == ([10, 14], ["Left out as a total: row 4."])


def test_a_spreadsheets_averages_by_group_are_no_trees(tmp_path):
    content = "plot,species,dbh_cm\n1,Acer,10\n1,Acer Average,10\n1 Average,,10\nAverage,Acer,10\n2,Acer,14\n"
    assert counted(read(tmp_path, content, PLOTS)) == [10, 14]


def test_a_statistics_name_beside_a_species_or_an_id_is_a_value(tmp_path):
    content = "remark,id,species,dbh_cm\nAverage,,Acer,1\nMax,,XYZ,2\nMedian,3,,3\n,MIN-4,,4\n,,Taxus media,5\n"
    assert counted(read(tmp_path, content)) == [1, 2, 3, 4, 5]
    assert counted(read(tmp_path, "species,genus,dbh_cm\nmaximum,Rhododendron,6\n")) == [6]


@pytest.mark.parametrize(
    "second", ["id,Species,DBH (cm),Height (ft)", "id,Species,Height (ft),DBH (in)", "Species,Trees,Mean DBH"]
)
def test_another_table_below_is_not_read_by_the_first_ones_headers(tmp_path, second):
    first = "id,Species,DBH (in),Height (ft)\n1,Acer,10,20\n\n"
    with pytest.raises(InputError, match=r"row 4.*Another table starts here"):
        read(tmp_path, f"{first}{second}\n2,Acer,40,12\n")
    assert counted(read(tmp_path, f"{first}id,Species,dbh_in,\n2,Acer,5,\n")) == [25.4, 12.7]


def test_a_header_merged_across_its_parts(tmp_path):
    reading = read(tmp_path, "Especie,Diámetro (cm),,Altura,\n,Copa,Normal,Fuste (m),Total (m)\nPinus,300,30,5,20\n")
    assert (column(reading, "dbh_cm"), column(reading, "height_m")) == ([30], [20])
    assert counted(read(tmp_path, "Species,DBH (cm)\n,1,2,3\nAcer,8,6,\nSpecies,DBH (cm)\n,1,2,3\nAcer,7\n")) == [10, 7]
    assert counted(read(tmp_path, "Species,DBH (cm),\n,12,leans\nAcer,7,\n")) == [12, 7]


def test_a_bare_sum_is_no_tree(tmp_path):
    assert counted(read(tmp_path, "species,dbh_cm\nAcer,10\nAcer,20\n,30\n")) == [10, 20]
    assert counted(read(tmp_path, "species,dbh_cm\nAcer,10\nAcer,20\n,31\n")) == [10, 20, 31]


def test_stems_in_columns_or_one_cell(tmp_path):
    reading = read(
        tmp_path, "Species,DBH 1 (in),DBH 1: Height (ft),DBH 2 (in)\nAcer,6,4.5,8\nAcer,5,4.5,\nAcer,5,4.5,x\n"
    )
    assert (counted(reading), column(reading, "height_m")) == ([25.4, 12.7], [None] * 3)
    assert counted(read(tmp_path, 'species,dbh_cm\nAcer,"6, 8"\nAcer,3+4\nAcer,7\nAcer,300;300\n')) == [10, 5, 7]


def test_numbered_diameters_that_look_like_visits_are_asked_about(tmp_path):
    content = "species,DBH1 (cm),DBH2 (cm)\n" + "Acer,6,8\n" * 5
    assert list(questions(tmp_path, content)) == [("numbered_diameters",)]
    assert counted(read(tmp_path, content, numbered_diameters="stems")) == [10] * 5
    assert counted(read(tmp_path, content, numbered_diameters="ignore")) == [6] * 5
    assert counted(read(tmp_path, content, columns={"dbh_cm": "DBH2 (cm)"})) == [8] * 5


def test_cross_readings_of_one_stem_are_asked_about(tmp_path):
    assert list(questions(tmp_path, "especie,DAP1 (cm),DAP2 (cm)\n" + "Pinus,31,29\n" * 5)) == [("numbered_diameters",)]
    assert counted(read(tmp_path, "especie,DAP1 (cm),DAP2 (cm)\n" + "Pinus,8,6\n" * 5)) == [10] * 5


def test_numbered_stems_in_rows(tmp_path):
    content = "id,stem,species,dbh_cm,height_m\n1,1,Acer,6,9\n,2,,8,7\n2,1,Acer,5,4\n2,1,Acer,5,4\n"
    reading = read(tmp_path, content)
    assert reading.extract.counted()[["species", "dbh_cm", "height_m"]].values.tolist() == [
        ["Acer", 10, 9],
        ["Acer", 5, 4],
    ]
    assert reading.summary.set_aside == {"duplicate row": 1, "stem of another row": 1}


def test_rows_pasted_twice(tmp_path):
    rows = [f"{number},Acer,{number}\n" for number in range(1, 21)]
    reading = read(tmp_path, "id,species,dbh_cm\n" + "".join(rows * 2))
    assert (reading.summary.counted, reading.summary.set_aside) == (20, {"duplicate row": 20})
    without_ids = read(tmp_path, "block,species,dbh_cm\n" + "".join(rows * 2))
    assert without_ids.summary.counted == 40
    assert "repeats its first half" in without_ids.summary.notes[0]


def test_a_repeated_id_counts_once_in_any_order_until_it_is_explained(tmp_path):
    for rows in permutations(["A,Acer,8\n", "A,Acer,6\n", "B,Acer,1\n"]):
        content = "id,species,dbh_cm\n" + "".join(rows)
        reading = read(tmp_path, content)
        assert (sorted(counted(reading)), reading.summary.set_aside) == ([1, 6], {"repeated id": 1})
    assert [question.key for question in reading.summary.unsettled] == [["repeated_ids"]]
    assert sorted(counted(read(tmp_path, content, repeated_ids="stems"))) == [1, 10]
    assert sorted(counted(read(tmp_path, content, repeated_ids="separate"))) == [1, 6, 8]


def test_stems_of_two_species_or_past_the_limit_are_not_combined(tmp_path):
    content = "id,species,dbh_cm\n1,Acer,8\n1,Pinus,6\n2,Acer,300\n2,Acer,300\n"
    assert counted(read(tmp_path, content, repeated_ids="stems")) == [8]


def test_the_latest_visit_counts(tmp_path):
    content = (
        "id,species,dbh_cm,status,date\n"
        "A,Acer,12,,2024-05-01\nA,Acer,10,,2023-05-01\nB7,Acer,30,alive,2023-05-01\nB7,,,vacant,2024-05-01\n"
    )
    reading = read(tmp_path, content)
    assert (counted(reading), reading.summary.set_aside) == ([12], {"earlier measurement": 2, "vacant site": 1})


def test_a_tree_found_dead_does_not_count_by_its_earlier_visit(tmp_path):
    reading = read(tmp_path, "id,species,dbh_cm,status,date\nA,Acer,30,alive,2023-05-01\nA,Acer,,dead,2024-05-01\n")
    assert column(reading, "set_aside") == ["earlier measurement", "no diameter"]


def test_a_plots_dead_stems_are_not_added_to_its_live_ones(tmp_path):
    rows = ["A,1,1,Acer,6,alive", "A,1,2,Acer,8,", "A,1,3,Acer,3,dead", "A,1,4,Acer,4,dead"]
    reading = read(tmp_path, "\n".join(["plot,tree,stem,species,dbh_cm,status", *rows, ""]), PLOTS)
    trees = reading.extract.counted()
    assert (trees["dbh_cm"].tolist(), (trees["status"] == "dead").tolist()) == ([10, 5], [False, True])


def test_ids_that_mostly_clash_must_be_explained(tmp_path):
    content = "id,species,dbh_cm\n" + "".join(f"{number % 3},Acer,{number}\n" for number in range(1, 40))
    assert list(questions(tmp_path, content)) == [("repeated_ids",)]


def test_ids_stay_text(tmp_path):
    content = 'id,species,dbh_cm\n007,Acer,1\n7.0,Acer,1\n="08",Acer,1\nN/A,Acer,1\nN/A,Acer,1\n'
    reading = read(tmp_path, content)
    assert (column(reading, "tree_id"), reading.summary.counted) == (["007", "7", "08", None, None], 5)


def test_plots_written_once_and_empty_plots(tmp_path):
    content = "plot,tree,species,dbh_cm,status\nA,1,Acer,10,\n,2,Acer,20,stump\nB,,,,\nC,1,Acer,30,\n"
    reading = read(tmp_path, content, PLOTS)
    assert (column(reading, "plot"), column(reading, "dbh_cm")) == (["A", "A", "B", "C"], [10, None, None, 30])
    assert reading.summary.counted == 4


def test_plots_numbered_afresh_in_each_stand_are_not_merged(tmp_path):
    start = "stand,plot,species,dbh_cm\nA,1,Acer,10\na,1,Acer,11\n,2,Acer,12\n"
    with pytest.raises(InputError, match=r'row 5, column "stand": The plot "1" is in "B"'):
        read(tmp_path, start + "B,1,Acer,13\n", PLOTS)
    assert column(read(tmp_path, start + "B,3,Acer,13\n", PLOTS), "plot") == ["1", "1", "2", "3"]


def test_a_parcel_is_not_taken_for_the_plot_beside_it(tmp_path):
    content = "parcela,sitio,especie,dap_cm\n7,1,Pinus,10\n7,2,Pinus,10\n"
    assert list(questions(tmp_path, content, PLOTS)) == [("columns", "plot")]
    assert column(read(tmp_path, content, PLOTS, columns={"plot": "sitio"}), "plot") == ["1", "2"]


def test_a_column_under_its_own_label_may_count_up(tmp_path):
    rows = "".join(f"Acer,{number}\n" for number in range(1, 7))
    assert column(read(tmp_path, "species,Number of sites\n" + rows, PLANTING_LIST), "count") == [1, 2, 3, 4, 5, 6]
    assert ("columns", "count") in questions(tmp_path, "species,count\n" + rows, PLANTING_LIST)


def test_an_empty_last_plot_is_no_footnote(tmp_path):
    content = "plot,species,dbh_cm\nNorth: 1,Acer,10\nNorth: 2,,\n"
    assert column(read(tmp_path, content, PLOTS), "plot") == ["North: 1", "North: 2"]


def test_a_sample_refuses_bad_rows(tmp_path):
    content = "plot,tree,species,dbh_cm\n,1,Acer,10\nA,2,Acer,9999\nA,3,Acer,\n"
    with pytest.raises(InputError) as raised:
        read(tmp_path, content, PLOTS)
    places = [(problem.file, problem.row, problem.column) for problem in raised.value.problems]
    assert places == [("trees.csv", 2, "plot"), ("trees.csv", 3, "dbh_cm"), ("trees.csv", 4, "dbh_cm")]
    assert '"9999" cannot be used' in str(raised.value)
    assert read(tmp_path, content, replace(PLOTS, bad_rows="set-aside")).summary.counted == 0
    assert ("repeated_ids",) in questions(tmp_path, "plot,tree,species,dbh_cm\nA,1,Acer,10\nA,1,Acer,10\n", PLOTS)


@pytest.mark.parametrize("block_chars", [997, 100_000])
def test_line_breaks_in_cells_across_blocks(tmp_path, monkeypatch, block_chars):
    monkeypatch.setattr("quantification.intake.files.blocks.BLOCK_CHARS", block_chars)
    content = "id,species,dbh_cm,notes\n" + "".join(f'{n},Acer,10,"leans,\n\nbadly"\n' for n in range(20_000))
    reading = read(tmp_path, content)
    assert column(reading, "tree_id") == [str(n) for n in range(20_000)]
    assert (reading.summary.counted, column(reading, "row")[-1]) == (20_000, 20_001)


@pytest.mark.parametrize("later", ["3,Acer,10,\n", '3,Acer,10,gap of 3"\n'])
def test_a_stray_quote_does_not_swallow_rows(tmp_path, later):
    with pytest.raises(InputError, match="row 3: A quotation mark"):
        read(tmp_path, 'id,species,dbh_cm,notes\n1,Acer,10,\n2,Acer,10,"leans\n' + later + "4,Acer,10,\n")


def test_a_file_that_stops_in_mid_row_says_so(tmp_path):
    assert "cut off" in read(tmp_path, "id,species,dbh_cm,height_m\n1,Acer,10,5\n2,Acer,1").summary.notes[0]
