"""The script that workbook.py runs. It writes each sheet as CSV, and prints their list or a word for the failure."""

import csv
import io
import json
import sys
import zipfile
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 3 * 10**9
CSV_BYTES = 10**9
CPU_SECONDS = 600
# Enough for a preview, and for a sheet that is the key to species codes.
FIRST_ROWS = 2000
FIRST_BYTES = 2**20


def cap_resources() -> None:
    if sys.platform == "win32":
        return
    import resource

    caps = {
        resource.RLIMIT_AS: MEMORY_BYTES,
        resource.RLIMIT_CPU: CPU_SECONDS,
        resource.RLIMIT_CORE: 0,
    }
    for kind, cap in caps.items():
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY or cap < soft:
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (cap, hard))


def shortened(path: Path) -> BinaryIO:
    """An XLSX file with only the start of each long sheet, since the library reads all of a sheet before any row."""
    if not zipfile.is_zipfile(path):
        return path.open("rb")
    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for member in source.infolist():
            with source.open(member) as stream:
                is_sheet = member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml")
                content = stream.read(FIRST_BYTES if is_sheet else -1)
                if len(content) < member.file_size:
                    start, row_end, _ = content.rpartition(b"</row>")
                    content = start + b"</row></sheetData></worksheet>" if row_end else content + stream.read()
            target.writestr(member.filename, content)
    copy.seek(0)
    return copy


def unpack(path: str, folder: str, whole: bool, sheet: str | None) -> list[tuple[str, str, bool]]:
    with Path(path).open("rb") if whole else shortened(Path(path)) as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets, room = [], CSV_BYTES
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        cells = workbook.get_sheet_by_index(index)
        target = Path(folder) / f"{index}.csv"
        with target.open("w", encoding="utf-8", newline="") as text:
            writer = csv.writer(text, lineterminator="\n")
            most = None if whole and sheet in (None, about.name) else FIRST_ROWS
            for row in islice(cells.iter_rows(), most) if cells.start else ():
                room -= writer.writerow([int(v) if type(v) is float and v.is_integer() else v for v in row])
                if room < 0:
                    raise MemoryError
        sheets.append((str(target), about.name, about.visible != SheetVisibleEnum.Visible))
    return sheets


if __name__ == "__main__":
    cap_resources()
    try:
        print(json.dumps(unpack(**json.loads(sys.argv[1]))))
    except PasswordError:
        print('"password"')
    except CalamineError as error:
        print('"too large"' if "limit" in str(error) else '"damaged"')
