"""Forgetting what has expired, a little at a time, so that no scheduled job is needed."""

from datetime import datetime
from typing import Any

from sqlmodel import Session, delete, select

_AT_ONCE = 100


def sweep(session: Session, table: Any, before: datetime) -> None:
    """Delete some expired rows of a table with `digest` and `expires_at`, without waiting for any that are in use."""
    expired = select(table.digest).where(table.expires_at < before).limit(_AT_ONCE).with_for_update(skip_locked=True)
    session.connection().execute(delete(table).where(table.digest.in_(expired)))
