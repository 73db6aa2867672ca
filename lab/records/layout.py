"""A database's tables against those that the migrations make."""

from collections.abc import Collection

from sqlite_utils import Database

from lab.records import schema


def migration_names() -> list[str]:
    return [migration.name for migration in schema.migrations.pending(Database(memory=True))]


def _columns_after(migrations: Collection[str]) -> dict[str, list[str]]:
    """Return the columns of each table that these migrations make."""
    empty = Database(memory=True)
    for migration in schema.migrations.pending(empty):
        if migration.name in migrations:
            migration.fn(empty)
    return {table.name: list(table.columns_dict) for table in empty.tables}


def stand_in_for_new_tables(db: Database, applied: Collection[str]) -> None:
    """Let an older database be read without an upgrade: migrations only add tables, and those would be empty."""
    old = _columns_after(applied)
    for table, columns in _columns_after(migration_names()).items():
        if table not in old:
            db.execute(f"CREATE TEMP TABLE {table} ({', '.join(columns)})")


def lacking_columns(db: Database) -> list[str]:
    """Return each column, as "table.column", that the database should have by its format and does not."""
    applied = [migration.name for migration in schema.migrations.applied(db)]
    lacking = []
    for table, columns in _columns_after(applied).items():
        present = db.table(table).columns_dict
        lacking += [f"{table}.{column}" for column in columns if column not in present]
    return lacking
