"""What the two estimators ask of their facts."""

import pandas as pd

from quantification.errors import InputError
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.protocols.estimating import Workshop
from quantification.protocols.inputs import Ask, FieldError, InputModel, TableRef

# Each name is matched on its own, which is most of an estimate's time.
MOST_SPECIES = 2000


def require_asked(facts: InputModel, *, but: tuple[str, ...]) -> None:
    """Each fact is required where it applies. A form is checked without its file, so what rests on that waits."""
    for name, info in type(facts).model_fields.items():
        ask = next(each for each in info.metadata if isinstance(each, Ask))
        if name not in but and getattr(facts, name) is None and not ask.unmet(dict(facts), {}):
            raise FieldError(name, say("This is required."))


def read_trees(workshop: Workshop, ref: TableRef, spec: TableSpec, field: str) -> pd.DataFrame:
    """The rows of the visitor's file. Every error names `field`."""
    try:
        rows = workshop.read(ref, spec)
    except InputError as error:
        # The same error goes on, since it may hold questions for the page to ask.
        error.problems = error.under(field).problems
        raise
    if rows["species"].nunique() > MOST_SPECIES:
        message = say("An estimate takes at most {most:,} different species names.", most=MOST_SPECIES)
        raise InputError(message, field=field, file=ref.file)
    return rows
