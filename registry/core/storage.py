import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage

DRAFT_PREFIX = "draft-"


class AtomicFileStorage(FileSystemStorage):
    """A file appears whole or not at all, so a crash never leaves a short file under a good hash."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: Any) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=DRAFT_PREFIX, dir=target.parent) as folder:
            draft = Path(folder) / "draft"
            with draft.open("wb") as written:
                shutil.copyfileobj(content, written, 1 << 20)
                written.flush()
                os.fsync(written.fileno())
            draft.replace(target)
        return name
