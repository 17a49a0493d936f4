"""What a later release wrote is refused, and never misread."""

import pyarrow as pa
import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from quantification.cases import parse_case
from quantification.errors import InputError
from quantification.intake import parquet
from quantification.intake.extract import Extract
from tests.support import stories


def test_a_later_parquet_table(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(parquet, "FORMAT", 2)
        parquet.write_parquet(pa.table({"row": [2]}), tmp_path / "trees.parquet")
    with pytest.raises(InputError, match="has format 2, and this Tallywood reads format 1"):
        Extract.load(tmp_path / "trees.parquet")


def test_a_later_case():
    case = {"protocol": "arb-urban-2010", "project": stories.UTILITY, "periods": [{"year": 2020, "trees": "trees.csv"}]}
    assert parse_case(case | {"format": 1}) == parse_case(case)
    with pytest.raises(InputError, match="has format 2, and this Tallywood reads format 1"):
        parse_case(case | {"format": 2, "new_key": True})


def test_a_later_database(db):
    MigrationRecorder(connection).record_applied("ledger", "9999_later")
    with pytest.raises(InputError, match=r"a later Tallywood.*ledger\.9999_later"):
        call_command("migrate", verbosity=0)
