from collections.abc import Iterable

from quantification.reference.table import ReferenceSpec, ReferenceTable, shipped
from quantification.trace import ProvisionalFigure


def current_table(spec: ReferenceSpec) -> ReferenceTable:
    return shipped(spec)


def is_current(name: str, sha256: str) -> bool:
    """Whether a run that used this version of a table would use it again today."""
    return True


def unadopted(figures: Iterable[ProvisionalFigure]) -> list[ProvisionalFigure]:
    return list(figures)
