import struct
import zipfile
import zlib

import pytest

from quantification.errors import InputError
from quantification.intake.archives import open_zip
from tests.engine.places.files import stored, zipped

SHEET = b"<row>1</row>" * 10_000


def restate(archive, *, size=None, crc=None, flags=None):
    """Rewrite what the first member's two headers say."""
    data = bytearray(archive)
    for start in (6, data.index(b"PK\x01\x02") + 8):
        for value, layout, offset in ((flags, "<H", 0), (crc, "<I", 8), (size, "<I", 16)):
            if value is not None:
                struct.pack_into(layout, data, start + offset, value)
    return bytes(data)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_sound_archive_opens(tmp_path, method):
    path = stored(tmp_path, zipped({"folder/": b"", "empty": b"", "sheet": SHEET}, method))
    with open_zip(path, name="trees.xlsx") as archive:
        assert archive.read("sheet") == SHEET


SOUND = zipped({"sheet": SHEET})
REFUSED = {
    "cut short": (SOUND[:-30], "damaged"),
    "no archive": (b"species,dbh\n", "damaged"),
    "empty": (b"", "damaged"),
    "changed bytes": (SOUND[:60] + b"\xff\xff" + SOUND[62:], "damaged"),
    "too large": (restate(SOUND, size=10**9 + 1), "more than 1 GB"),
    "larger than it says": (restate(SOUND, size=12), "damaged"),
    "larger than it says, with a checksum to match": (restate(SOUND, size=12, crc=zlib.crc32(SHEET[:12])), "damaged"),
    "one byte larger, with a checksum to match": (restate(SOUND, size=12, crc=zlib.crc32(SHEET[:13])), "damaged"),
    "smaller than it says": (restate(SOUND, size=10**6), "damaged"),
    "encrypted": (restate(SOUND, flags=1), "password"),
    "bzip2": (zipped({"sheet": SHEET}, zipfile.ZIP_BZIP2), "unusual compression"),
    "endless index": (zipped({f"{number:0900}": b"" for number in range(1200)}), "too many files"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"^trees\.xlsx: .*{cause}"):
        open_zip(stored(tmp_path, content), name="trees.xlsx")


def test_the_limit_is_on_all_members_together(tmp_path):
    path = stored(tmp_path, restate(zipped({"a": b"", "b": SHEET}), size=10**9 - len(SHEET) + 1))
    with pytest.raises(InputError, match="more than 1 GB"):
        open_zip(path, name="trees.xlsx")
