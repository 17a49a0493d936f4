"""Files, stored under their SHA-256."""

import hashlib
import io
import logging
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import IO, Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse

from quantification.errors import InputError
from quantification.messages import say
from registry.core.errors import StorageFailed
from registry.core.models import StoredFile

logger = logging.getLogger(__name__)

MEGABYTE = 1_000_000
CHUNK = 1 << 20


def location(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def store(content: IO[bytes] | File[Any]) -> StoredFile:
    """Call this before a transaction, not in it: a large file would hold the lock. An unused file does no harm."""
    content.seek(0)
    digest = hashlib.sha256()
    size = 0
    while chunk := content.read(CHUNK):
        digest.update(chunk)
        size += len(chunk)
    sha256 = digest.hexdigest()
    try:
        if not exists(sha256):
            content.seek(0)
            default_storage.save(location(sha256), content)
    except Exception as error:
        # Each storage has errors of its own.
        logger.exception("The file %s could not be stored.", sha256)
        raise StorageFailed from error
    return StoredFile.objects.get_or_create(sha256=sha256, defaults={"size": size})[0]


def store_bytes(content: bytes) -> StoredFile:
    return store(io.BytesIO(content))


def store_upload(upload: UploadedFile, *, limit_mb: int, field: str = "file") -> tuple[StoredFile, str]:
    """The stored file, and the name that its owner gave it."""
    given = PureWindowsPath(upload.name or "").name
    name = "".join(letter for letter in given if not unicodedata.category(letter).startswith("C"))[-200:] or "file"
    if not upload.size:
        raise InputError(say("The file is empty."), field=field, file=name)
    if upload.size > limit_mb * MEGABYTE:
        message = say(
            "The file has {size:,.1f} MB, and the limit is {limit_mb} MB.",
            size=upload.size / MEGABYTE,
            limit_mb=limit_mb,
        )
        raise InputError(message, field=field, file=name)
    return store(upload), name


def exists(sha256: str) -> bool:
    return default_storage.exists(location(sha256))


def read(sha256: str) -> bytes:
    with default_storage.open(location(sha256)) as stored:
        return stored.read()


@contextmanager
def local_path(sha256: str) -> Iterator[Path]:
    """A path to read the file at, wherever it is stored."""
    if isinstance(default_storage, FileSystemStorage):
        yield Path(default_storage.path(location(sha256)))
        return
    with tempfile.NamedTemporaryFile() as copy, default_storage.open(location(sha256)) as stored:
        shutil.copyfileobj(stored, copy, CHUNK)
        copy.flush()
        yield Path(copy.name)


def attachment(content: Any, name: str) -> FileResponse:
    """Bytes or an open file, always of no type, so that a browser never runs what a user wrote."""
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    return FileResponse(file, as_attachment=True, filename=name, content_type="application/octet-stream")


def download(sha256: str, name: str) -> FileResponse:
    return attachment(default_storage.open(location(sha256)), name)
