"""What a reading says can be read in any language, and what is hashed is the same in all."""

import io
import json
import zipfile

from django.utils import translation

from quantification.intake.blank import blank_workbook
from quantification.intake.columns import TREES
from quantification.intake.extract import Reason
from quantification.intake.reading import Summary
from quantification.messages.storing import dump, tagged, untag
from tests.engine.intake.support import column, questions, read

TABLE = "id,species,dbh_cm,height_m\n1,Acer rubrum,10,tall\n2,Acer rubrum,,5\n3,Acer rubum,12,5\n"


def test_a_stored_summary_reads_in_spanish(tmp_path):
    stored = json.dumps(tagged(dump(read(tmp_path, TABLE).summary)))
    summary = Summary.model_validate(json.loads(stored, object_hook=untag))
    with translation.override("es"):
        assert str(summary.notes[0]).startswith('"height_m" se dejó en blanco donde no se pudo usar: fila 2. Debe ser')
        assert "(1 fila). ¿Qué especie es?" in str(summary.unsettled[0].text)
        assert str(Reason.NO_DIAMETER.label) == "sin diámetro"


def test_a_question_names_its_column_in_spanish(tmp_path):
    asked = questions(tmp_path, "species,size\nAcer rubrum,10\n")["columns", "dbh_cm"]
    with translation.override("es"):
        assert str(asked.text).endswith('¿Cuál contiene "Diámetro a la altura del pecho"?')


def test_the_language_changes_nothing_that_is_stored(tmp_path):
    english = read(tmp_path, TABLE)
    with translation.override("es"):
        spanish = read(tmp_path, TABLE)
    assert column(spanish, "set_aside") == [None, "no diameter", None]
    assert spanish.extract.table.equals(english.extract.table)
    assert spanish.set_aside_rows.equals(english.set_aside_rows)
    assert tagged(dump(spanish.summary)) == tagged(dump(english.summary))


def test_a_blank_workbook_explains_in_spanish_the_headers_that_it_keeps():
    with translation.override("es"), zipfile.ZipFile(io.BytesIO(blank_workbook(TREES))) as book:
        texts = book.read("xl/sharedStrings.xml").decode()
    assert ">Diameter at breast height (cm)<" in texts
    assert ">Diámetro a la altura del pecho. Hasta 400 cm." in texts
