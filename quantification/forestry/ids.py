"""Ids as small numbers, so that two inventories can be matched by look-ups in arrays."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# Any number of this many digits fits a 32-bit integer.
_MOST_DIGITS = 9


@dataclass(frozen=True)
class Ids:
    """Each row's id as a number below `size` that both inventories share. 0 is no id."""

    now: np.ndarray
    before: np.ndarray
    size: int

    def uses(self, numbers: np.ndarray) -> np.ndarray:
        """How often each id is among these."""
        counts = np.zeros(self.size, np.int32)
        np.add.at(counts, numbers, np.int32(1))
        counts[0] = 0
        return counts

    def among(self, numbers: np.ndarray) -> np.ndarray:
        """Whether each id is among these."""
        found = np.zeros(self.size, bool)
        found[numbers] = True
        found[0] = False
        return found


def number_ids(now: pa.ChunkedArray, before: pa.ChunkedArray | None) -> Ids:
    """Both columns are text, of one type. Ids get the same number only if they are written alike."""
    ids = pa.chunked_array(now.chunks + ([] if before is None else before.chunks), now.type)
    if _are_plain_numbers(ids):
        ids = ids.cast(pa.int32())
    # Trees numbered from 1 need no hashing, which takes most of the time and memory.
    if ids.type != pa.int32() or pc.max(ids).as_py() > 2 * len(ids):
        ids = pa.chunked_array([chunk.indices for chunk in pc.dictionary_encode(ids).chunks], pa.int32())
    numbers = ids.fill_null(-1).to_numpy() + 1
    del ids
    pa.default_memory_pool().release_unused()
    return Ids(numbers[: len(now)], numbers[len(now) :], int(numbers.max(initial=0)) + 1)


def _are_plain_numbers(ids: pa.ChunkedArray) -> bool:
    """Without leading zeros, for 007 and 7 are different ids."""
    if not pc.all(pc.ascii_is_decimal(ids)).as_py():
        return False
    digits = pc.binary_length(ids)
    padded = pc.and_(pc.starts_with(ids, "0"), pc.greater(digits, 1))
    return pc.max(digits).as_py() <= _MOST_DIGITS and not pc.any(padded).as_py()
