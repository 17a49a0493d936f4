"""The tables that an operator uploads."""

from dataclasses import replace

from quantification.intake.columns import TREES
from quantification.intake.spec import Column

CENSUS = TREES
STARTING_CENSUS = replace(TREES, name="starting-trees", title="Tree inventory at commencement")
STRATUM = Column(
    "stratum",
    "Stratum",
    "text",
    ("strata", "stratum name", "stratum id", "estrato"),
    required=True,
    help="The name of the site's stratum, as entered in the report.",
)
# No id column: a site that one sample has and the next lacks is no loss.
SAMPLE = replace(
    TREES,
    name="tree-sample",
    title="Sample of tree sites",
    columns=(STRATUM, *TREES.columns),
    id_column=None,
    bad_rows="refuse",
    keep_empty_sites=True,
)
