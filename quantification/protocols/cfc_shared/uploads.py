"""A period's uploaded tables."""

from typing import Any

import pandas as pd

from quantification.errors import InputError
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.protocols.base import Step
from quantification.protocols.inputs import TableRef


def read_upload(
    step: Step[Any, Any, Any], ref: TableRef | None, spec: TableSpec, field: str
) -> tuple[TableRef, pd.DataFrame]:
    """A table that the period must have, and its rows. Every error names `field`."""
    if ref is None:
        raise InputError(say('Upload the table "{table}".', table=spec.title), field=field)
    try:
        return ref, step.table(ref, spec)
    except InputError as error:
        raise error.under(field) from None
