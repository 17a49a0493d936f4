"""The data folder: the embedded database and broker, stored files, and the secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from quantification.errors import InputError


def data_folder() -> Path:
    folder = Path(os.environ.get("TALLYWOOD_DATA") or "tallywood-data").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The data folder {folder} cannot be made: {error.strerror}. Set TALLYWOOD_DATA.") from None
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # A link appears whole or not at all, so processes that start together agree on one key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
