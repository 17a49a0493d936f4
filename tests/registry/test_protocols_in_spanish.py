"""Text that a protocol puts together from parts stays translatable once it is stored."""

import json

from django.utils import translation

from quantification.engine import Outcome
from quantification.messages.storing import dump, tagged, untag
from tests.engine.arb_urban.support import UTILITY, Town, check
from tests.engine.car_mexico.support import area, period, project, run, stated


def stored(outcome):
    return Outcome.model_validate(json.loads(json.dumps(tagged(dump(outcome))), object_hook=untag))


def test_an_areas_name_stays_as_typed_beside_its_translated_check():
    (outcome,) = run(project(area("Stock")), period(2020, areas={"Stock": stated(1100, error=21.5)}))
    with translation.override("es"):
        message = str(check(stored(outcome), "sampling-error").message)
    assert message == "Stock: el error de muestreo es de 21,50%, por encima del límite de 20%."


def test_a_finding_on_spending_names_its_program_area_in_spanish(tmp_path):
    town = Town(tmp_path)
    facts = UTILITY | {"initial_spending": {"removal": 1000}}
    (outcome,) = town.run(facts, town.census(2010, 110, spending={"removal": 800}))
    with translation.override("es-mx"):
        message = str(check(stored(outcome), "leakage").message)
    assert message.startswith("Derribo de árboles: el gasto fuera del proyecto en 2010 es 20.0% menor")
