"""The whole schema, and bringing a database up to it."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, inspect, text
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


def migrate(db: Database) -> None:
    """Apply the missing migrations, all or none. Servers that start together take turns."""
    config = alembic_config()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with _migration_transaction(db) as connection:
        current = revision(connection)
        if current is not None and current not in known:
            raise SchemaError(f"The database is at revision {current}, from a newer release. Run that release.")
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        migrated = revision(connection) != current
        if migrated and db.is_sqlite and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise SchemaError("A migration would have left rows that refer to nothing, so it was undone.")


def revision(connection: Connection) -> str | None:
    """The last migration that was applied."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    applied: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return applied


@contextmanager
def _migration_transaction(db: Database) -> Iterator[Connection]:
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
