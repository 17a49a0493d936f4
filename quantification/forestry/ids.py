"""Ids as small numbers, so that two inventories can be matched by look-ups in arrays."""

from dataclasses import dataclass
from string import digits

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.forestry.spatial import CHUNK

# Any number of this many digits fits a 64-bit integer.
_MOST_DIGITS = 18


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

    def repeat_in(self, numbers: np.ndarray) -> bool:
        """Whether any id is among these twice. Several times quicker than `uses`."""
        return bool(np.count_nonzero(self.among(numbers)) < np.count_nonzero(numbers))


def number_ids(now: pa.ChunkedArray, before: pa.ChunkedArray | None) -> Ids:
    """Both columns are text, of one type. Ids get the same number only if they are written alike."""
    ids = pa.chunked_array(now.chunks + ([] if before is None else before.chunks), now.type)
    serials = serial_numbers(ids)
    if serials is None:
        numbers = _hashed(ids)
    elif serials.max() > 2 * len(ids):
        numbers = _hashed(pa.chunked_array([pa.array(serials, mask=serials == 0)]))
    else:
        # Trees numbered in sequence need no hashing, which takes most of the time and memory.
        numbers = serials.astype(np.int32)
    pa.default_memory_pool().release_unused()
    return Ids(numbers[: len(now)], numbers[len(now) :], int(numbers.max(initial=0)) + 1)


def serial_numbers(ids: pa.ChunkedArray) -> np.ndarray | None:
    """For ids that differ only in a number at their end, as 17 or T-000017 do: a positive number for each way of
    writing one, and 0 for no id. None for any other ids."""
    serials = np.zeros(len(ids), np.int64)
    prefix, fewest_digits, most_padded, least = None, _MOST_DIGITS, 0, 10**_MOST_DIGITS
    for start in range(0, len(ids), CHUNK):
        part = ids.slice(start, CHUNK)
        if part.null_count == len(part):
            continue
        if prefix is None:
            prefix = pc.first(part).as_py().rstrip(digits)
        if (ends := _digits_after(prefix, part)) is None:
            return None
        lengths, numbers = pc.binary_length(ends), ends.cast(pa.int64())
        fewest_digits = min(fewest_digits, pc.min(lengths).as_py())
        most_padded = max(most_padded, pc.max(lengths.filter(pc.starts_with(ends, "0"))).as_py() or 0)
        # 007 and 7 are different ids. Zeros that only fill the shortest ids out cannot make two such.
        if most_padded > fewest_digits:
            return None
        least = min(least, pc.min(numbers).as_py())
        serials[start : start + CHUNK] = numbers.fill_null(-1).to_numpy()
    if prefix is None:
        return None
    serials -= least - 1
    serials[ids.is_null().to_numpy()] = 0
    return serials


def _digits_after(prefix: str, ids: pa.ChunkedArray) -> pa.ChunkedArray | None:
    if prefix:
        if not pc.all(pc.starts_with(ids, prefix)).as_py():
            return None
        ids = pc.binary_replace_slice(ids, 0, len(prefix.encode()), "")
    are_numbers = pc.all(pc.ascii_is_decimal(ids)).as_py() and pc.max(pc.binary_length(ids)).as_py() <= _MOST_DIGITS
    return ids if are_numbers else None


def _hashed(ids: pa.ChunkedArray) -> np.ndarray:
    codes = pa.chunked_array([chunk.indices for chunk in pc.dictionary_encode(ids).chunks], pa.int32())
    return codes.fill_null(-1).to_numpy() + 1
