"""The short cuts for large tables give what the plain way gives."""

import numpy as np
import pyarrow as pa
import pytest

from quantification.forestry.ids import number_ids
from quantification.forestry.spatial import CHUNK, M_PER_DEGREE, in_chunks, nearest_neighbour_m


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
    ],
)
def test_ids_share_a_number_only_if_written_alike(now, before):
    ids = number_ids(*(pa.chunked_array([column], pa.string()) for column in (now, before)))
    pairs = {(None, 0), *zip(now, ids.now, strict=True), *zip(before, ids.before, strict=True)}
    assert len(pairs) == len({text for text, _ in pairs}) == len({number for _, number in pairs})
    assert max(number for _, number in pairs) < ids.size <= 2 * len(now + before) + 2


@pytest.mark.parametrize("size", [0, 1, CHUNK, 2 * CHUNK + 1])
def test_chunks_cover_every_row(size):
    rows = np.arange(size)
    assert np.array_equal(in_chunks(lambda part: rows[part] * 2, size), rows * 2)


def test_a_lone_tree_far_from_a_dense_stand_has_its_distance():
    east_m = np.append(np.arange(1000.0), 1999)
    distances = nearest_neighbour_m(np.zeros(1001), 10 + east_m / M_PER_DEGREE)
    assert distances == pytest.approx([1] * 1000 + [1000], abs=1e-3)
