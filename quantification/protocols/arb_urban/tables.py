"""The tables that an operator uploads."""

from dataclasses import replace

from quantification.intake.columns import TREES
from quantification.intake.spec import Column
from quantification.messages import say

CENSUS = TREES
STARTING_CENSUS = replace(TREES, name="starting-trees", title=say("Tree inventory at commencement"))
STRATUM = Column(
    "stratum",
    say("Stratum"),
    "text",
    ("strata", "stratum name", "stratum id", "estrato"),
    required=True,
    help=say("The name of the site's stratum, as entered in the report."),
)
# No id column: a site that one sample has and the next lacks is no loss.
SAMPLE = replace(
    TREES,
    name="tree-sample",
    title=say("Sample of tree sites"),
    columns=(STRATUM, *TREES.columns),
    id_column=None,
    bad_rows="refuse",
    keep_empty_sites=True,
)
