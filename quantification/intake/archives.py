"""Zip archives (workbooks, KMZ files, shapefiles), checked before anything is read from them."""

import copy
import io
import zipfile
import zlib
from pathlib import Path

from quantification.errors import InputError
from quantification.messages import say

MAX_UNPACKED_BYTES = 10**9
# Room for some ten thousand files. Each costs far more in memory than in the archive's index.
MAX_INDEX_BYTES = 2**20

_CHUNK_BYTES = 2**18
_ENCRYPTED = 0x1
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError)
_DAMAGED = say("The file is damaged or incomplete, and cannot be unpacked. Save or download it again.")


def open_zip(path: Path, *, name: str) -> zipfile.ZipFile:
    """Open an archive whose members are all whole, and as large as they claim. The caller closes it.

    Other libraries may then be given the same path, even those that do not hold a member to its stated size."""
    members = list_zip(path, name=name)
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(say("The file unpacks to more than 1 GB, which is the limit."), file=name)
    archive = zipfile.ZipFile(path)
    try:
        for member in members:
            _verify(archive, member, name)
    except BaseException:
        archive.close()
        raise
    return archive


def list_zip(path: Path, *, name: str) -> list[zipfile.ZipInfo]:
    """What the archive says that it holds. Nothing is unpacked."""
    try:
        with _SmallReads(path) as file, zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except _IndexTooLargeError:
        raise InputError(say("The archive holds too many files. Pack only the ones needed."), file=name) from None
    except FileNotFoundError:
        raise InputError(say("There is no such file."), file=name) from None
    except _DAMAGE:
        raise InputError(_DAMAGED, file=name) from None


class _IndexTooLargeError(Exception):
    pass


class _SmallReads(io.FileIO):
    """zipfile takes in the whole index with one read, so this is where its size can be refused."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > MAX_INDEX_BYTES:
            raise _IndexTooLargeError
        return super().read(size)


def _verify(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> None:
    if member.flag_bits & _ENCRYPTED:
        raise InputError(say("The file is protected by a password. Save it without one."), file=name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile cannot unpack the other methods a piece at a time.
        raise InputError(say("The archive uses an unusual compression. Zip it again with the standard one."), file=name)
    # zipfile stops at the stated size, so asking for one byte more is what shows a header to be false.
    probe = copy.copy(member)
    probe.file_size += 1
    unpacked = 0
    try:
        with archive.open(probe) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                unpacked += len(chunk)
    except _DAMAGE:
        raise InputError(_DAMAGED, file=name) from None
    if unpacked != member.file_size:
        raise InputError(_DAMAGED, file=name)
