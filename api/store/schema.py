"""The whole schema, and bringing a database up to it."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, NullPool, Table, create_engine, inspect, text
from sqlmodel import SQLModel

import api.store
from api.store.database import Database

_MIGRATION_LOCK = int.from_bytes(b"cbam")


class SchemaError(Exception):
    """The database cannot be brought to this release's schema. It is left as it was."""


def metadata() -> MetaData:
    """Every table that a module of this package defines."""
    for module in pkgutil.iter_modules(api.store.__path__):
        import_module(f"api.store.{module.name}")
    return SQLModel.metadata


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", "migrations:.")
    return config


def revisions() -> list[str]:
    """The migrations of this release, newest first."""
    return [script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()]


def migrate(db: Database) -> None:
    """Apply the missing migrations, all or none. Servers that start together take turns."""
    with migration_transaction(db) as connection:
        current = known_revision(connection)
        upgrade(connection)
        if revision(connection) != current and has_dangling_rows(connection):
            raise SchemaError("A migration would have left rows that refer to nothing, so it was undone.")


def upgrade(connection: Connection, to: str = "head") -> None:
    config = alembic_config()
    config.attributes["connection"] = connection
    command.upgrade(config, to)


def has_dangling_rows(connection: Connection) -> bool:
    """PostgreSQL never lets them in. SQLite does while its foreign keys are off."""
    return connection.dialect.name == "sqlite" and bool(connection.exec_driver_sql("PRAGMA foreign_key_check").first())


def tables(connection: Connection) -> list[Table]:
    """The portal's tables as this database has them, parents first. Tables of other programs are left out."""
    if (current := known_revision(connection)) is None:
        return []
    model = create_engine("sqlite://", poolclass=NullPool)
    with model.begin() as scratch:
        upgrade(scratch, current)
        names = set(inspect(scratch).get_table_names()) - {"alembic_version"}
    found = MetaData()
    found.reflect(connection, only=sorted(names))
    return found.sorted_tables


def known_revision(connection: Connection) -> str | None:
    current = revision(connection)
    if current is not None and current not in revisions():
        raise SchemaError(f"The database is at revision {current}, from a newer release. Run that release.")
    return current


def revision(connection: Connection) -> str | None:
    """The last migration that was applied."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    applied: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return applied


@contextmanager
def migration_transaction(db: Database) -> Iterator[Connection]:
    if not db.is_sqlite:
        with db.engine.begin() as connection:
            connection.execute(text("SET LOCAL lock_timeout = 0"))
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
            yield connection
        return
    with db.engine.connect() as connection:
        # Altering a table on SQLite copies and drops it; with foreign keys on, the drop would empty its children.
        connection.detach()
        connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
        with connection.begin():
            yield connection
