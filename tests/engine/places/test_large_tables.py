"""The short cuts for large tables give what the plain way gives."""

import random
from collections import Counter
from math import pi

import numpy as np
import pyarrow as pa
import pytest

from quantification.forestry.ids import number_ids, serial_numbers
from quantification.forestry.spatial import CHUNK, M_PER_DEGREE, in_chunks, nearest_neighbour_m
from quantification.intake.values.cells import is_among
from tests.engine.intake.support import column, read
from tests.engine.places.test_inventory_checks import UNPLACED, caught, check, tree


@pytest.mark.parametrize(
    ("now", "before"),
    [
        (["2", "0", None, "2"], ["1", "0", None]),
        (["7", "007"], ["07", "7"]),
        (["999999999", "5", None], ["5", "999999999"]),
        (["4294967297", "1"], ["1"]),
        (["1", "+1", "1.0", "١", "A"], ["-1", "a", "1"]),
        ([None], ["1"]),
        ([None], []),
        (["T-002", None, "T-1000", "T-000"], ["T-002", "T-999"]),
        (["T-7", "T-007"], ["T-07"]),
        (["T-1", "t-1", "T-"], ["T-1x", "1"]),
        (["Ñ1", "Ñ2"], ["Ñ2", "ÑÑ2"]),
        (["A1-1", "A1-11"], ["A11-1"]),
        (["20240000000001", "20240000000002"], ["20240000000002", None]),
        (["9" * 18, "9" * 19], ["9" * 19]),
    ],
)
def test_ids_share_a_number_only_if_written_alike(now, before):
    ids = number_ids(*(pa.chunked_array([column], pa.string()) for column in (now, before)))
    pairs = {(None, 0), *zip(now, ids.now, strict=True), *zip(before, ids.before, strict=True)}
    assert len(pairs) == len({text for text, _ in pairs}) == len({number for _, number in pairs})
    assert max(number for _, number in pairs) < ids.size <= 2 * len(now + before) + 2


@pytest.mark.parametrize("spelling", ["{}", "T-{:03}", "Árbol {}", "2024{:09}"])
def test_ids_in_sequence_need_no_hashing(spelling):
    numbers = np.random.default_rng(1).permutation(CHUNK + 5) + 1
    ids = pa.chunked_array([[None] * CHUNK, [spelling.format(number) for number in numbers]], pa.string())
    assert serial_numbers(ids).tolist() == [0] * CHUNK + numbers.tolist()


@pytest.mark.parametrize("last", ["T-7", "T-0007", "U-007", "T-007 b"])
def test_an_odd_id_far_down_is_still_another_id(last):
    ids = number_ids(pa.chunked_array([["T-007"] * CHUNK + [last]]), None)
    assert len(set(ids.now[:-1])) == 1
    assert ids.now[-1] not in (0, ids.now[0])


@pytest.mark.parametrize(("fourth", "reason"), [("T-01", "duplicate row"), ("T-1", None), ("T-03", None)])
def test_a_file_s_repeated_ids_are_found_among_blank_ones(tmp_path, fourth, reason):
    rows = "".join(f"{each},Acer,10\n" for each in ("T-01", "", "", fourth))
    assert column(read(tmp_path, "id,species,dbh_cm\n" + rows), "set_aside") == [None, None, None, reason]


def test_categories_are_looked_up_in_each_chunk_s_own_dictionary():
    chunks = [["a", None, "b"], [None], ["c", "b", "a"]]
    texts = pa.chunked_array([pa.array(chunk, pa.string()).dictionary_encode() for chunk in chunks])
    assert is_among(texts, ["a", "c"]).tolist() == [text in ("a", "c") for chunk in chunks for text in chunk]


def made_up_trees(chance):
    kinds = [{}] * 5 + [{"status": "stump", "set_aside": "stump"}, {"set_aside": "unreadable value"}]
    ids = [None, *(f"T-{number:03}" for number in range(300))]
    return [tree(chance.choice(ids), chance.choice([10, 12, 30]), **chance.choice(kinds)) for _ in range(300)]


def said_of(tree_id, trees):
    rows = [each for each in trees if each["tree_id"] == tree_id]
    standing = [each for each in rows if "set_aside" not in each]
    if tree_id is None or len(standing) > 1:
        return "ambiguous"
    if standing:
        return standing[0]["dbh_cm"]
    return "empty" if any("status" in each for each in rows) else "set aside" if rows else "absent"


@pytest.mark.parametrize("seed", range(3))
def test_inventories_are_reconciled_as_they_would_be_tree_by_tree(seed):
    chance = random.Random(seed)
    before, now = made_up_trees(chance), made_up_trees(chance)
    labels = (
        {"absent": "Gone from the file", "empty": "Dead or removed", "set aside": "Set aside now"},
        {"absent": "New", "empty": "New", "set aside": "Back after being set aside"},
    )
    counts, areas, shrank = Counter(), Counter(), []
    for side, (own, other) in enumerate([(before, now), (now, before)]):
        for each in (each for each in own if "set_aside" not in each):
            dbh, there = each["dbh_cm"], said_of(each["tree_id"], other)
            if "ambiguous" in (there, said_of(each["tree_id"], own)):
                label = "No id of their own"
            else:
                label = labels[side].get(there, "Unchanged" if there == dbh else "Remeasured")
            if side and label == "Remeasured" and there - dbh > 3:
                shrank.append(each["tree_id"])
            for group in (label, "All"):
                counts[group, side] += 1
                areas[group, side] += pi * (dbh / 200) ** 2
    report = check(now, UNPLACED, previous=before)
    assert {label: figures for label, *figures in report.breakdowns[0].rows} == {
        label: pytest.approx([counts[label, 0], counts[label, 1], areas[label, 0], areas[label, 1]], abs=6e-4)
        for label, _ in counts
    }
    assert caught(report)["diameter-shrank"] == shrank


@pytest.mark.parametrize("size", [0, 1, CHUNK, 2 * CHUNK + 1])
def test_chunks_cover_every_row(size):
    rows = np.arange(size)
    assert np.array_equal(in_chunks(lambda part: rows[part] * 2, size), rows * 2)


def test_a_lone_tree_far_from_a_dense_stand_has_its_distance():
    east_m = np.append(np.arange(1000.0), 1999)
    distances = nearest_neighbour_m(np.zeros(1001), 10 + east_m / M_PER_DEGREE)
    assert distances == pytest.approx([1] * 1000 + [1000], abs=1e-3)
