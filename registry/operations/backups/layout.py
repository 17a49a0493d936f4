"""What a backup holds, and how a row is written in it."""

import base64
import json
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import models
from django.db.migrations.state import ProjectState
from pydantic import BaseModel

from quantification.messages.storing import tagged, untag
from registry.core.fields import ExactJSONField

FORMAT = 1
MANIFEST = "manifest.json"
SECRET_KEY = "secret_key"
FILES = "files/"


class Manifest(BaseModel):
    format: int
    engine: str
    # The rows are in the shape that these migrations give. A later release restores to that shape, then migrates.
    migrations: list[tuple[str, str]]
    rows: dict[str, int]
    files: int


def tables_of(state: ProjectState) -> Iterator[tuple[str, type[models.Model], list[Any]]]:
    """(name in the zip, model, its columns in the order written)."""
    for model in state.apps.get_models(include_auto_created=True):
        if not model._meta.proxy:
            columns = sorted(model._meta.local_concrete_fields, key=lambda field: field.column)
            yield f"database/{model._meta.db_table}.jsonl", model, columns


def encode(row: Sequence[Any]) -> bytes:
    return json.dumps(tagged(row), default=_as_text).encode() + b"\n"


def _as_text(value: Any) -> str:
    """Not Django's encoder, which cuts times to milliseconds and so would break the ledger's hashes."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | UUID | Decimal):
        return str(value)
    raise TypeError(f"A backup has no form for a {type(value).__name__}.")


def decode(line: bytes, columns: Sequence[Any]) -> list[Any]:
    return [
        value if value is None or isinstance(column, ExactJSONField | models.JSONField) else column.to_python(value)
        for value, column in zip(json.loads(line, object_hook=untag), columns, strict=True)
    ]
