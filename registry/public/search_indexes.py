"""Trigram indexes for searches by part of a name. Only PostgreSQL has them, so no model declares them."""

import logging
from typing import Any

from django.db import DatabaseError, connections, transaction

logger = logging.getLogger(__name__)
SEARCHED = {
    "accounts_organisation": ["name"],
    "projects_project": ["name", "description"],
    "ledger_retirement": ["beneficiary"],
}


def install(using: str, **_: Any) -> None:
    connection = connections[using]
    if connection.vendor != "postgresql" or not SEARCHED.keys() <= set(connection.introspection.table_names()):
        return
    try:
        with transaction.atomic(using), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for table, columns in SEARCHED.items():
                for column in columns:
                    # The expression that `icontains` compares.
                    index = f"{table}_{column}_trigrams ON {table} USING gin (upper({column}::text) gin_trgm_ops)"
                    cursor.execute(f"CREATE INDEX IF NOT EXISTS {index}")
    except DatabaseError as error:
        logger.warning("Searches will work, but read whole tables, for pg_trgm cannot be used: %s", error)
