"""A crew's own species numbers may not be the Forest Service's."""

from tests.engine.cfc_preservation.support import WOOD, by_plots
from tests.support.cases import quantify


def test_a_number_read_as_a_species_code_goes_to_the_verifier(tmp_path):
    (tmp_path / "plots.csv").write_text("plot,species,dbh_cm\n1,10,30\n2,Acer rubrum,25\n")
    (outcome,) = quantify("cfc-preservation-5", WOOD, by_plots("plots.csv"), folder=tmp_path)
    (finding,) = [check for check in outcome.checks if check.level == "finding"]
    assert finding.message.endswith("codes: 10 as Abies.")
