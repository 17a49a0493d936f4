"""Files that are past a limit or are no table. Each is read by a process that has a cap on its memory."""

import io
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from quantification.errors import InputError
from quantification.intake.columns import TREES
from quantification.intake.reader import read_table
from tests.engine.intake.support import read, save, xlsx

CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
from quantification.errors import InputError
from quantification.intake.columns import TREES
from quantification.intake.reader import read_table
for path in sorted(Path(sys.argv[1]).iterdir()):
    try:
        print(path.name + ":", read_table(path, TREES).summary.rows, "rows")
    except InputError as error:
        print(error)
"""
HEADER = b"species,dbh_cm\n"
WORKBOOK = xlsx(Trees=[["species", "dbh_cm"], ["Acer", 10]])


def too_large(path):
    with path.open("wb") as file:
        file.write(HEADER)
        file.truncate(500 * 10**6 + 1)


def zip_bomb(path):
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as member:
        for _ in range(101):
            member.write(bytes(10**7))


def far_corner(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["species", "dbh_cm"])
        sheet.write("XFD1048576", 1)


def zipped_table():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("trees.csv", HEADER)
    return content.getvalue()


CASES = {
    "large": (too_large, "larger than 500 MB"),
    "long": (lambda path: path.write_bytes(HEADER + b"A,1\n" * 10_000_001), "more than 10,000,000 rows"),
    "longer": (lambda path: path.write_bytes(HEADER + b"A,1\n" * 20_000_000), "more than 10,000,000 rows"),
    "wide": (HEADER[:-1] + b",x" * 499 + b"\nAcer,1\n", "more than 500 columns"),
    "widest-allowed": (HEADER[:-1] + b",x" * 498 + b"\nAcer,1" + b"," * 498 + b"\n" * 10**5, ": 1 rows"),
    "wide-workbook": (xlsx(Trees=[["species", "dbh_cm", *["x"] * 499], ["Acer", 1]]), "more than 500 columns"),
    "one-line": (lambda path: path.write_bytes(HEADER + b"a" * 10**7), "over a million characters"),
    "bomb": (zip_bomb, "more than 1 GB"),
    "far-corner": (far_corner, "stray cell"),
    "truncated": (WORKBOOK[: len(WORKBOOK) // 2], "damaged or incomplete"),
    "truncated-xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100), "damaged"),
    "photo.csv": (b"\xff\xd8\xff\xe0\x00\x10JFIF\x00" + bytes(range(256)), "a photo"),
    "page.xls": (b"<html><table><tr><td>species</td></tr></table></html>", "a web page"),
    "zipped": (zipped_table(), "a zip archive, not a workbook"),
    "zeros": (HEADER + b"Acer,1\n" * 1000 + bytes(100), "row 1002: The file is damaged"),
    "empty": (b"", "is empty"),
    "header-only": (HEADER, "no rows"),
}


@pytest.fixture(scope="module")
def messages(tmp_path_factory):
    pytest.importorskip("resource")
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in CASES.items():
        content(folder / name) if callable(content) else (folder / name).write_bytes(content)
    done = subprocess.run([sys.executable, "-c", CAPPED, folder], capture_output=True, text=True)
    for path in folder.iterdir():
        path.unlink()
    assert (done.returncode, done.stderr) == (0, "")
    return dict(zip(sorted(CASES), done.stdout.splitlines(), strict=True))


@pytest.mark.parametrize("name", CASES)
def test_the_message_names_the_file_and_the_cause(messages, name):
    assert messages[name].startswith(name)
    assert CASES[name][1] in messages[name]


def test_a_wrong_date_format_is_told_from_the_first_rows(tmp_path):
    path = save(tmp_path, "species,dbh_cm,planted\n" + "Acer,10,2021-W07\n" * 200_000)
    shares = []
    with pytest.raises(InputError, match=r'row 2, column "planted": "2021-W07" cannot be read as a date'):
        read_table(path, TREES, progress=shares.append)
    assert shares == []


def test_progress_rises_to_one_and_can_cancel(tmp_path):
    class CancelledError(Exception):
        pass

    def cancel(share):
        raise CancelledError

    path, shares = save(tmp_path, HEADER + b"Acer,10\n" * 500_000), []
    read_table(path, TREES, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0] < 0.7, shares[-1]) == (True, 1)
    with pytest.raises(CancelledError):
        read_table(path, TREES, progress=cancel)


def test_a_column_of_ids_chosen_as_the_status(tmp_path):
    content = "tag,species,dbh_cm\n" + "".join(f"T{number},Acer,1\n" for number in range(200))
    with pytest.raises(InputError, match='column "tag": This column has too many different values'):
        read(tmp_path, content, columns={"status": "tag"})
