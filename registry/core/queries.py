"""Ways to write a condition so that the database reads an index, and not a whole table."""

from typing import Any

from django.db.models import F, Q, QuerySet, Subquery
from django.db.models.lookups import In, IsNull


class _InArray(In):
    """PostgreSQL works out an ARRAY first, and then looks its values up. An IN it may turn into a join, and scan."""

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        column, before = self.process_lhs(compiler, connection)
        subquery, after = self.process_rhs(compiler, connection)
        return f"{column} = ANY(ARRAY{subquery})", (*before, *after)


def among(path: str, few: QuerySet[Any]) -> Q:
    """Like `path__in`, for a subquery of one column that gives a small part of a table, such as one tenant's."""
    return Q(_InArray(F(path), few.query))


def any_of(model: Any, first: Q, *others: Q) -> Q:
    """Like OR, but each condition is looked up by its own index.

    With OR and a LIMIT the planner walks the list's order, which reads the whole table for a tenant with few rows."""
    ids = [model.objects.filter(condition).order_by().values("pk") for condition in (first, *others)]
    return among("pk", ids[0].union(*ids[1:]))


def exists_for_row(rows: QuerySet[Any]) -> IsNull:
    """Like Exists, but asked row by row. PostgreSQL may answer an EXISTS for all rows at once, to show one page."""
    return IsNull(Subquery(rows.order_by().values("pk")[:1]), False)
