"""Multiplies the one history in SQL. The chain is sealed afresh, so the result passes `tallywood audit`.

A copy keeps the original's ids but for their first eight digits. Stored files are shared: each copy's trees are
indexed in a place of its own, but its files are the original's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

from benchmarks.scaling.history import PROJECTS
from registry.core import guards
from registry.ledger.models import GENESIS, SEALED, WHOLE_REGISTRY

# The cast whose pages are timed has this many copies at every size, spread evenly through the registry's life.
MEASURED_CAST, ITS_COPIES = 0, 26
FEWEST_CASTS, COPIES_A_CAST = 25, 5
UUID = "[0-9a-f]{8}((-[0-9a-f]{4}){3}-[0-9a-f]{12})"
# Table → its rows that each cast has once.
OF_CAST = {
    **dict.fromkeys(["auth_group", "accounts_organisation", "accounts_membership", "ledger_admission"], "true"),
    **dict.fromkeys(["verification_bodyapproval", "reporting_remembered"], "true"),
    "accounts_user": "NOT is_staff",
    "account_emailaddress": "user_id IN (SELECT id FROM accounts_user WHERE NOT is_staff)",
    "ledger_account": "programme IS NULL",
}
SHARED_APPS = {"auth", "contenttypes", "sessions", "references"}
SHARED = {
    *("core_storedfile", "core_pulse", "feeds_feedhead", "proof_signingkey", "projects_projectnumber"),
    *("ledger_chainhead", "ledger_balance", "core_deployment"),
}
_NUMBER = f"to_char(split_part(prefix, '-', 3)::int + {PROJECTS} * n, 'FM99990000')"
RENAMED = {
    "auth_group.name": "n || ' ' || name",
    "accounts_organisation.name": "name || ' ' || n",
    "accounts_user.email": "n || '.' || email",
    "account_emailaddress.email": "n || '.' || email",
    "projects_project.name": "name || ' of district ' || n",
    "projects_project.number": f"number + {PROJECTS} * n",
    "ledger_batch.prefix": f"regexp_replace(prefix, '[0-9]+', {_NUMBER})",
    "reporting_footprint.cell": "(cell + n * 100003::bigint) % 2000000000",
    "core_change.position": "position + n * (SELECT max(position) FROM seed_core_change)",
}


def sql(statement: str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else []


def multiply(projects: int, last_event_of_cast: int) -> None:
    copies = projects // PROJECTS
    casts = max(FEWEST_CASTS, copies // COPIES_A_CAST)
    own_rows = OF_CAST | {
        "core_auditevent": f"id > {last_event_of_cast}",
        "core_change": f"event_id > {last_event_of_cast}",
    }
    guards.lift()
    with transaction.atomic(), _without_indexes():
        _number(copies, casts)
        tables = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
        tables = {name: model for name, model in tables.items() if _is_copied(model)}
        for name in tables:
            sql(f"CREATE TEMP TABLE seed_{name} AS SELECT * FROM {name} WHERE {own_rows.get(name, 'true')}")
        for name in tables:
            sql(f"DELETE FROM {name} WHERE {OF_CAST[name]}" if name in OF_CAST else f"TRUNCATE {name}")
        ids = _Ids(tables)
        for name, model in tables.items():
            if name != "ledger_entry":
                sql(f"INSERT INTO {name} ({', '.join(_columns(model))}) {ids.copies_of(model)}")
        _seal_entries(ids.copies_of(tables["ledger_entry"]), tables["ledger_entry"])
        _move_heads(projects)
        _sum_balances()
    guards.install()
    sql("VACUUM ANALYZE")


def _is_copied(model: type[models.Model]) -> bool:
    table = model._meta.db_table
    if table in OF_CAST:
        return True
    return model._meta.app_label not in SHARED_APPS and table not in SHARED and model._base_manager.exists()


def _columns(model: type[models.Model]) -> list[str]:
    return [f'"{field.column}"' for field in model._meta.concrete_fields]


@contextmanager
def _without_indexes() -> Iterator[None]:
    """Building them afterwards is quicker, and checks every key of the copies."""
    sql("SET LOCAL maintenance_work_mem = '256MB'; SET LOCAL work_mem = '256MB'; SET LOCAL jit = off")
    constraints = sql(
        "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint "
        "WHERE connamespace = 'public'::regnamespace AND contype IN ('f', 'p', 'u') ORDER BY contype"
    )
    for table, name, _ in constraints:
        sql(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
    indexes = sql("SELECT quote_ident(indexname), indexdef FROM pg_indexes WHERE schemaname = 'public'")
    sql(f"DROP INDEX {', '.join(name for name, _ in indexes)}")
    yield
    for _, definition in indexes:
        sql(definition)
    for table, name, definition in reversed(constraints):
        sql(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")


def _number(copies: int, casts: int) -> None:
    """Both tables give each copy its cast, the first digits of its ids and its age. The oldest is five years old."""
    measured = ", ".join(str(turn * copies // ITS_COPIES) for turn in range(ITS_COPIES))
    cast = f"CASE WHEN n IN ({measured}) THEN {MEASURED_CAST} ELSE 1 + n % {casts - 1} END"
    age = f"interval '5 years' * ({copies} - n) / {copies}"
    digits = "lpad(to_hex(({} + 1) * 2654435761 % 4294967296), 8, '0')".format
    cast_age = "interval '5 years' + n * interval '1 hour'"
    for table, count, its_cast, its_age in (("copies", copies, cast, age), ("casts", casts, "n", cast_age)):
        sql(
            f"CREATE TEMP TABLE {table} AS SELECT n, {its_cast} AS cast_n, {its_age} AS age, {digits('n')} AS digits, "
            f"{digits(f'({its_cast})')} AS cast_digits FROM generate_series(0, {count - 1}) n; ANALYZE {table}"
        )


class _Ids:
    """Writes the query that gives a table's copies."""

    def __init__(self, tables: dict[str, type[models.Model]]) -> None:
        self.tables = tables
        self.of_cast = self._array("SELECT id FROM seed_accounts_user UNION SELECT id FROM seed_accounts_organisation")
        self.shared = self._array("SELECT id FROM accounts_user UNION SELECT id FROM ledger_account")

    @staticmethod
    def _array(query: str) -> str:
        return f"'{{{','.join(str(id) for (id,) in sql(query))}}}'::uuid[]"

    def copies_of(self, model: type[models.Model]) -> str:
        table = model._meta.db_table
        values = ", ".join(f'{self._value(table, field)} AS "{field.column}"' for field in model._meta.concrete_fields)
        # One copy after another, each in the original's order, as they would lie on disk.
        seed = f'SELECT * FROM seed_{table} WHERE n >= 0 ORDER BY "{model._meta.pk.column}" OFFSET 0'
        return f"SELECT {values} FROM {'casts' if table in OF_CAST else 'copies'}, LATERAL ({seed}) seed"

    def _value(self, table: str, field: Any) -> str:
        column, target = f'seed."{field.column}"', field
        while target.is_relation:
            target = target.target_field
        home = target.model._meta.db_table
        if renamed := RENAMED.get(f"{table}.{field.column}"):
            return renamed
        if home not in self.tables:
            return column
        if isinstance(target, models.UUIDField):
            digits = f"CASE WHEN {column} = ANY({self.of_cast}) THEN cast_digits ELSE digits END"
            renamed = f"({digits} || substr({column}::text, 9))::uuid"
            return f"CASE WHEN {column} = ANY({self.shared}) THEN {column} ELSE {renamed} END"
        if isinstance(target, models.IntegerField) and target.primary_key:
            ((last,),) = sql(f'SELECT coalesce(max("{target.column}"), 0) FROM seed_{home}')
            return f"{column} + {last} * {'cast_n' if home in OF_CAST else 'n'}"
        if isinstance(target, models.DateTimeField):
            return f"{column} - age"
        if sql(f"SELECT 1 FROM seed_{table} seed WHERE {column}::text ~ '{UUID}' LIMIT 1"):
            marked = rf"regexp_replace({column}, '{UUID}', '<digits>\1', 'g')"
            sql(f'UPDATE seed_{table} seed SET "{field.column}" = {marked}')
            return f"replace({column}, '<digits>', digits)"
        return column


def _json(column: str) -> str:
    if column == "e.created_at":
        column = """to_char(e.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"+00:00"')"""
    return f"coalesce(to_json({column})::text, 'null')"


def _sha256(text: str) -> str:
    return f"encode(sha256(convert_to({text}, 'UTF8')), 'hex')"


def _seal_entries(copies: str, entry: type[models.Model]) -> None:
    link = _sha256("""'["' || $1 || '",' || $2 || ']'""")
    sql(f"CREATE FUNCTION pg_temp.link(text, text) RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN {link}; END $$")
    sql(f"CREATE AGGREGATE pg_temp.chain(text) (sfunc = pg_temp.link, stype = text, initcond = '{GENESIS}')")
    retirement = ", ".join(_json(name) for name in ("id", "beneficiary", "purpose", "retired_on"))
    digest = _sha256(f"'[' || concat_ws(',', {retirement}) || ']'")
    sql(f"CREATE TEMP TABLE retired AS SELECT id, {digest} AS particulars FROM ledger_retirement")
    sql("ANALYZE retired, ledger_batch, seed_ledger_entry")
    particulars = "coalesce(r.particulars, '')"
    names = [name.replace("batch__", "b.") if "__" in name else f"e.{name}" for name in SEALED[1:]]
    sealed = ", ".join(_json(particulars if name == "e.particulars" else name) for name in names)
    kept = ", ".join(name for name in _columns(entry) if name not in ('"particulars"', '"previous_hash"', '"hash"'))
    sql(f"""
        INSERT INTO ledger_entry ({kept}, particulars, previous_hash, hash)
        SELECT {kept}, retired, lag(link, 1, '{GENESIS}') OVER (ORDER BY sequence), link FROM (
            SELECT e.*, {particulars} AS retired,
                pg_temp.chain(concat_ws(',', {sealed})) OVER (ORDER BY e.sequence ROWS UNBOUNDED PRECEDING) AS link
            FROM ({copies} OFFSET 0) e
            JOIN ledger_batch b ON b.id = e.batch_id LEFT JOIN retired r ON r.id = e.cause_id
        ) sealed
    """)
    sql("DROP AGGREGATE pg_temp.chain(text)")


def _sum_balances() -> None:
    sql(f"""
        TRUNCATE ledger_balance;
        INSERT INTO ledger_balance (account_id, status, credits)
        SELECT coalesce(account_id, '{WHOLE_REGISTRY}'), status, sum(last - first + 1) FROM ledger_block
        GROUP BY GROUPING SETS ((account_id, status), (status))
    """)


def _move_heads(projects: int) -> None:
    last_entry = "SELECT sequence, hash FROM ledger_entry ORDER BY sequence DESC LIMIT 1"
    sql(f"UPDATE ledger_chainhead SET (sequence, hash) = ({last_entry})")
    sql("UPDATE feeds_feedhead SET position = (SELECT max(position) FROM core_change)")
    sql(f"INSERT INTO projects_projectnumber SELECT generate_series({PROJECTS + 1}, {projects})")
    for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models(include_auto_created=True)):
        sql(statement)
