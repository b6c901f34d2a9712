"""Alembic's entry point. `api.store.schema.migrate` gives it a connection that is locked and in a transaction."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import TypeDecorator

from api.store.schema import metadata


def render_item(kind: str, item: Any, _: object) -> str | Literal[False]:
    """Write plain column types, so that a migration never depends on application code that may change."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    return False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata(),
    render_as_batch=True,
    render_item=render_item,
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
