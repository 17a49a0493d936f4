"""The whole registry in the shapes that other databases read. mappings.toml says what goes where."""

import io
import json
import tomllib
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any

from django.http import Http404, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from registry.core.exports import csv_chunks, csv_download
from registry.public.interop.rows import SOURCES


@cache
def shapes() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("mappings.toml").read_text(encoding="utf-8"))


def _shape(name: str) -> dict[str, Any]:
    if name not in shapes():
        raise Http404("There is no such export.")
    return shapes()[name]


def _table(shape: dict[str, Any], name: str) -> tuple[list[str], Iterator[list[Any]]]:
    if name not in shape["tables"]:
        raise Http404("This export has no such table.")
    columns, source = shape["tables"][name]["columns"], SOURCES[shape["tables"][name]["rows"]]
    rows = ([_written(_value(rule, facts, shape["lists"])) for rule in columns.values()] for facts in source())
    return list(columns), rows


def _value(rule: str | dict[str, Any], facts: dict[str, Any], lists: dict[str, Any]) -> Any:
    if isinstance(rule, str):
        return facts[rule]
    if "value" in rule:
        return rule["value"]
    fact = facts[rule["fact"]]
    if "list" in rule:
        words = lists[rule["list"]]
        return words[fact] if fact in words else words["*"]
    return fact[: rule["limit"]]


def _written(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False) if isinstance(value, bool | list) else value


def table_download(shape: str, table: str) -> StreamingHttpResponse:
    return csv_download(f"{shape}-{table}.csv", *_table(_shape(shape), table))


def zip_download(shape: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{shape}.zip") or ""}
    return StreamingHttpResponse(_zip_chunks(_shape(shape)), content_type="application/zip", headers=headers)


class _Pipe(io.RawIOBase):
    """Cannot seek, so zipfile writes straight ahead, and what it has written can be sent and forgotten."""

    def __init__(self) -> None:
        self._written = bytearray()

    def write(self, data: Any) -> int:
        self._written += data
        return len(data)

    def drain(self) -> bytes:
        data, self._written = bytes(self._written), bytearray()
        return data


def _zip_chunks(shape: dict[str, Any]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        # Records are never deleted. With the tables that refer to others read first, no reference dangles.
        for table in reversed(shape["tables"]):
            member = zipfile.ZipInfo(f"{table}.csv", timezone.now().timetuple()[:6])
            member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(member, "w", force_zip64=True) as file:
                for chunk in csv_chunks(*_table(shape, table)):
                    file.write(chunk)
                    yield pipe.drain()
    yield pipe.drain()
