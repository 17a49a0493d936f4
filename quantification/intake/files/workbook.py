"""XLSX, XLS and ODS files, unpacked to CSV by a process of their own.

The workbook library lays a sheet out in full, so one stray cell in a far corner can ask for gigabytes and abort its
process. A child with a memory cap turns that into a refusal, and can be stopped when a job is cancelled."""

import json
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from quantification.intake.archives import open_zip
from quantification.intake.files.sheet import Sheet
from quantification.intake.inquiry import Inquiry
from quantification.messages import say

_UNPACKER = Path(__file__).with_name("workbook_to_csv.py")
_FAILURES = {
    "password": say("The workbook is protected by a password. Save it without one."),
    "damaged": say("The workbook is damaged or incomplete, or is no workbook. Save it again as XLSX or CSV."),
    "too large": say(
        "The workbook is too large to open, or damaged. Look for a stray cell far to the right of the table or below "
        "it (a table may have 500 columns), or save the sheet as CSV."
    ),
}


@contextmanager
def open_workbook(path: Path, inquiry: Inquiry, *, whole: bool, alive: Callable[[], None]) -> Iterator[list[Sheet]]:
    with path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    if zipped:
        with open_zip(path, name=inquiry.file) as archive:
            _require_workbook(archive, inquiry)
    with TemporaryDirectory(prefix="tallywood-") as temporary:
        request = {"path": str(path), "folder": temporary, "whole": whole, "sheet": inquiry.options.sheet}
        result = _unpack(request, alive)
        if isinstance(result, str):
            raise inquiry.error(_FAILURES[result])
        yield [Sheet(Path(csv), inquiry.file, name, hidden) for csv, name, hidden in result]


def _require_workbook(archive: zipfile.ZipFile, inquiry: Inquiry) -> None:
    if not any(name == "content.xml" or name.lower().startswith("xl") for name in archive.namelist()):
        raise inquiry.error(say("This is a zip archive, not a workbook. Unpack it, and use the table that it holds."))


def _unpack(request: dict[str, object], alive: Callable[[], None]) -> str | list[tuple[str, str, bool]]:
    command = [sys.executable, "-P", str(_UNPACKER), json.dumps(request)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        try:
            while True:
                try:
                    output, _ = child.communicate(timeout=0.5)
                except subprocess.TimeoutExpired:
                    alive()
                else:
                    return json.loads(output) if child.returncode == 0 else "too large"
        finally:
            child.kill()
