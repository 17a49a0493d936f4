"""The sheets of a made-up earlier registry."""

import csv
import io
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.core.exports import new_workbook
from tests.support import stories

CREDIT_COLUMNS = ["Project", "Serial prefix", "First number", "Last number", "Vintage", "Status", "Holder"]
PROJECT_COLUMNS = ["Project", "Name", "Protocol", "Country", "Operator", "Accepted on", "Hectares"]
KEY_COLUMNS = ["Project", "Key", "Value"]


def key_rows(project, data, path=""):
    """Nested data as a person writes it on the Facts or State sheet, with lists numbered from 1."""
    rows = []
    for key, value in enumerate(data, 1) if isinstance(data, list) else data.items():
        if isinstance(value, list) and value and not isinstance(value[0], dict):
            rows.append([project, f"{path}{key}", "; ".join(map(str, value))])
        elif isinstance(value, dict | list):
            rows += key_rows(project, value, f"{path}{key}.")
        elif value not in (None, ""):
            rows.append([project, f"{path}{key}", value])
    return rows


def earlier_registry():
    """A utility's 100 hackberries, credited for 2020, and a planting of 1,000 sites credited after planting."""
    shade = {"last_year": 2020, "stock_tc": 47.666, "sites": {"designated": 100, "standing": 100}}
    street = {"milestone": 0, "planting": {"sites": {"BDL": 1000}, "index_kg": {"BDL": 3978.85}}}
    return {
        "Organisations": [
            ["Name", "Kind", "Admin e-mail", "Already here"],
            ["Árboles del Río", "Operator", "admin@arboles.example", ""],
            ["Total Offsets", "holder", "", ""],
        ],
        "Projects": [
            [*PROJECT_COLUMNS, "Status", "Boundary file"],
            ["OLD-1", "Old shade trees", "arb-urban-2010", "US", "Árboles del Río", date(2020, 2, 1), 100, "", ""],
            ["OLD-2", "Old street trees", "cfc-planting-11", "us", "árboles del río", date(2010, 5, 1), 12.5, "", ""],
        ],
        "Facts": [KEY_COLUMNS, *key_rows("OLD-1", stories.UTILITY), *key_rows("OLD-2", stories.PLANTING)],
        "State": [
            KEY_COLUMNS,
            *key_rows("OLD-1", shade),
            *key_rows("OLD-2", street | {"population": {"sample_size": 200}}),
        ],
        "Credits": [
            [*CREDIT_COLUMNS, "Retired on", "Beneficiary"],
            ["OLD-1", "UF-20", 1001, 1100, 2020, "Held", "Árboles del Río", "", ""],
            ["OLD-1", "UF-20", 1101, 1170, 2020, "Retired", "Total Offsets", date(2022, 3, 1), "=A city"],
            ["OLD-1", "UF-20", 1171, 1174, 2020, "Cancelled", "Árboles del Río", "", ""],
            ["OLD-2", "ST-10", 1, 302, 2010, "Held", "Total Offsets", "", ""],
            ["OLD-2", "ST-10", 303, 318, 2010, "Pooled", "", "", ""],
        ],
        "Pools": [["Programme", "Balance"], ["CFC", 16]],
    }


def as_workbook(sheets):
    content = io.BytesIO()
    with new_workbook(content) as workbook:
        dated = workbook.add_format({"num_format": "dd/mm/yyyy"})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                for index, cell in enumerate(row):
                    sheet.write(number, index, cell, dated if isinstance(cell, date) else None)
    return [SimpleUploadedFile("registry.xlsx", content.getvalue())]


def as_csv_files(sheets, *, delimiter=",", encoding="utf-8"):
    files = []
    for name, rows in sheets.items():
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
        files.append(SimpleUploadedFile(f"{name.lower()}.csv", text.getvalue().encode(encoding)))
    return files
