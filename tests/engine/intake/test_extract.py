"""What is published, and the blank workbook."""

import pytest
from python_calamine import CalamineWorkbook

from quantification.cases import FolderSources
from quantification.errors import InputError
from quantification.intake.blank import blank_workbook
from quantification.intake.columns import CANOPY_POINTS, TREES
from quantification.intake.extract import load_extract
from quantification.intake.reader import preview, read_table
from quantification.protocols.arb_urban.tables import SAMPLE
from quantification.protocols.car_mexico.tables import PLOTS
from quantification.protocols.cfc_planting.tables import PLANTING_LIST, SITE_SAMPLE
from quantification.protocols.inputs import TableRef
from tests.engine.intake.support import read, save, xlsx

CONTENT = "id,species,dbh_cm,owner\n1,Quercus alba,10,private name\n2,Acer,,\n"


def test_an_extract_has_only_the_specs_columns_and_always_the_same_bytes(tmp_path):
    for name in "ab":
        read(tmp_path, CONTENT).extract.write(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert load_extract(tmp_path / "a", TREES).table.column_names == [
        *(c.name for c in TREES.columns),
        "row",
        "set_aside",
    ]


def test_a_case_may_name_an_extract_but_an_upload_may_not_be_one(tmp_path):
    extract, path = read(tmp_path, CONTENT).extract, tmp_path / "trees.parquet"
    extract.write(path)
    loaded = FolderSources(tmp_path).extract(TableRef(file=path.name), TREES)
    assert loaded.table.to_pylist() == extract.table.to_pylist()
    with pytest.raises(InputError, match="a Parquet file, not a table"):
        read_table(path, TREES)
    with pytest.raises(InputError, match="its columns differ"):
        load_extract(path, CANOPY_POINTS)
    with pytest.raises(InputError, match="not a readable Parquet"):
        load_extract(tmp_path / "upload", TREES)


@pytest.mark.parametrize(
    "spec", [TREES, CANOPY_POINTS, SAMPLE, PLOTS, PLANTING_LIST, SITE_SAMPLE], ids=lambda s: s.name
)
def test_the_blank_workbook_reads_back_with_no_question(tmp_path, spec):
    path = save(tmp_path, blank_workbook(spec))
    assert preview(path, spec).questions == []
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    examples = {"species": "Acer", "date": "2024-12-31", "text": "A"}
    sheets["Table"].append([next(iter(c.choices), examples.get(c.kind, c.maximum or 2)) for c in spec.columns])
    reading = read(tmp_path, xlsx(**sheets), spec)
    assert reading.extract.counted().notna().all(axis=None)
    assert reading.summary.counted == 1
