"""One table, written in many ways, gives one result."""

import csv
import io
import math
from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from quantification.errors import InputError
from tests.engine.intake.support import column, ods, read, xlsx

SEEDED = {"derandomize": True, "deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
NAMES = {
    "Acer rubrum": ["ACER RUBRUM", "Red maple", "maple, red (Acer rubrum)", "ACRU", "Érable rouge"],
    "Quercus": ["Quercus sp.", "oak", "Chêne", "Quercus spp. :: Encino"],
    "Pinus strobus": ["pinus strobus", "Eastern white pine", "Pinus strobus L."],
}
STATUSES = {
    "alive": ["Alive", "vivo", "VIVANT"],
    "dead": ["dead", "Muerto", "mort"],
    "stump": ["Stump", "tocón", "souche"],
}
HEADERS = [
    ["Tree ID", "Species", "DBH", "Girth", "Height", "Status", "Date planted", "Latitude", "Longitude"],
    [
        "Árbol",
        "Especie",
        "Diámetro",
        "Circunferencia",
        "Altura",
        "Estatus",
        "Fecha de plantación",
        "Latitud",
        "Longitud",
    ],
    ["Identifiant", "Espèce", "Diamètre", "Circonférence", "Hauteur", "Statut", "Planté le", "Latitude", "Longitude"],
]
DATES = {"%Y-%m-%d": None, "%d %b %Y": None, "%d/%m/%Y": "day-first", "%m/%d/%Y %H:%M": "month-first"}
PER_CM = {"cm": 1, "mm": 10, "in": 1 / 2.54}

tree = st.fixed_dictionaries(
    {
        "species": st.sampled_from(list(NAMES)),
        "dbh_cm": st.integers(1, 4200).map(lambda tenths: tenths / 10),
        "height_m": st.none() | st.integers(2, 80).map(lambda halves: halves / 2),
        "status": st.sampled_from(list(STATUSES)),
        "planted_on": st.dates(date(1950, 1, 1), date(2025, 12, 31)),
        "latitude": st.integers(1, 60_00000).map(lambda n: n / 1e5),
        "longitude": st.integers(-170_00000, 170_00000).map(lambda n: n / 1e5),
    }
)


def spell(draw, trees):
    """The rows as someone might have typed them, and the answers that they would have to give."""

    def pick(options):
        return draw(st.sampled_from(list(options)))

    ident, species, dbh, girth, height, *others = pick(HEADERS)
    unit, feet, as_girth, dates = pick(PER_CM), pick([False, True]), pick([False, True]), pick(DATES)
    scale = PER_CM[unit] * (math.pi if as_girth else 1)
    header = [ident, species, f"{girth if as_girth else dbh} ({unit})", f"{height} ({'ft' if feet else 'm'})", *others]
    rows = [[pick([str, str.upper, str.lower, " {}\xa0".format])(text) for text in header]]
    for number, each in enumerate(trees, 1):
        tall = each["height_m"] / (0.3048 if feet else 1) if each["height_m"] else pick(["", "N/A"])
        words = pick(STATUSES[each["status"]]), each["planted_on"].strftime(dates)
        rows.append(
            [
                number,
                pick(NAMES[each["species"]]),
                each["dbh_cm"] * scale,
                tall,
                *words,
                each["latitude"],
                each["longitude"],
            ]
        )
        rows += pick([[], [], [[""] * len(header)]])
    rows += pick([[], [["Total", "", 123.5, "", "", "", "", ""]]])
    order = draw(st.permutations(range(len(header))))
    titles = pick([[], [["Inventaire, année 2024"], []]])
    return titles + [[row[index] for index in order] for row in rows], {"date_order": DATES[dates]}


def as_text(draw, rows):
    delimiter, mark = draw(st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"]))
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=delimiter,
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    writer.writerows(
        [repr(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850"]))
    return text.getvalue().encode(encoding)


def assert_same(reading, trees):
    usable = [each["status"] != "stump" and each["dbh_cm"] <= 400 for each in trees]
    assert [reason is None for reason in column(reading, "set_aside")] == usable
    assert column(reading, "tree_id") == [str(number + 1) for number in range(len(trees))]
    assert column(reading, "dbh_cm") == [
        each["dbh_cm"] if use else None for each, use in zip(trees, usable, strict=True)
    ]
    for name in trees[0].keys() - {"dbh_cm"}:
        assert column(reading, name) == [each[name] for each in trees], name


@settings(max_examples=120, **SEEDED)
@given(st.lists(tree, min_size=1, max_size=6), st.data())
def test_text_files(tmp_path, trees, data):
    rows, options = spell(data.draw, trees)
    assert_same(read(tmp_path, as_text(data.draw, rows), **options), trees)


@pytest.mark.parametrize("write", [ods, lambda rows: xlsx(Trees=rows)], ids=["ods", "xlsx"])
@settings(max_examples=12, **SEEDED)
@given(st.lists(tree, min_size=1, max_size=6), st.data())
def test_workbooks(tmp_path, write, trees, data):
    rows, options = spell(data.draw, trees)
    assert_same(read(tmp_path, write(rows), **options), trees)


@settings(max_examples=150, **SEEDED)
@given(
    st.lists(
        st.lists(st.text('0129.,;+-/ "\n°eN%=é٣') | st.sampled_from(["Acer", "1", "stump"]), max_size=9), max_size=5
    )
)
def test_any_text_is_read_or_refused_with_a_message(tmp_path, rows):
    content = "\n".join(["id,species,dbh_cm,height_m,stem,date,lat,lon", *map(",".join, rows)])
    try:
        reading = read(tmp_path, content, decimal_mark=".", date_order="day-first")
    except InputError as error:
        assert all(problem.file == "trees.csv" and problem.message for problem in error.problems)
    else:
        assert reading.extract.counted()["dbh_cm"].between(0, 400, inclusive="right").all()


def test_a_guessed_or_mixed_encoding_is_noted(tmp_path):
    mixed = read(tmp_path, "species,dbh_cm\nChêne,1\n".encode() + "Frêne,1\n".encode("cp1252"))
    assert column(mixed, "species") == ["Quercus", "Fraxinus"]
    assert "stray bytes" in mixed.summary.notes[0]
    russian = "species,dbh_cm\nДуб черешчатый,1\n".encode("cp1251")
    assert "does not state its encoding" in read(tmp_path, russian).summary.notes[0]
    assert column(read(tmp_path, russian, encoding="cp1251"), "species") == ["Дуб черешчатый"]
    for wrong in ("utf-8", "klingon", "hex"):
        with pytest.raises(InputError, match=wrong):
            read(tmp_path, russian, encoding=wrong)
