"""Removing what has expired or been given up, also on a portal that nobody is using."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from sqlmodel import delete, select

from api.services.blobs import sweep_blobs
from api.services.portal import Portal
from api.store.idempotency import IdempotencyRecord
from api.store.oauth import AccessTokenRow, AuthorizationCodeRow, RefreshTokenRow, SpentAssertion
from api.store.people import AttemptCount, BrowserSession, InvitationRow, PasswordResetRow

# Consents and disclosures expire too, but stay on record.
_EXPIRING: tuple[Any, ...] = (
    AccessTokenRow,
    AttemptCount,
    AuthorizationCodeRow,
    BrowserSession,
    IdempotencyRecord,
    InvitationRow,
    PasswordResetRow,
    RefreshTokenRow,
    SpentAssertion,
)
# An expired code or assertion must still be recognised if it is replayed.
_KEPT_AFTER_EXPIRY = timedelta(days=1)
_ROWS_AT_ONCE = 500
_PAUSE_SECONDS = 600

log = logging.getLogger(__name__)


def tidy(portal: Portal) -> None:
    """In short transactions that wait for no row, so that any number of servers can do it at once."""
    for table in _EXPIRING:
        while _remove_expired(portal, table) == _ROWS_AT_ONCE:
            pass
    while sweep_blobs(portal):
        pass


def _remove_expired(portal: Portal, table: Any) -> int:
    (key,) = table.__table__.primary_key
    expired = select(key).where(table.expires_at < portal.now() - _KEPT_AFTER_EXPIRY)
    some = expired.limit(_ROWS_AT_ONCE).with_for_update(skip_locked=True)
    with portal.db.write() as session:
        return session.connection().execute(delete(table).where(key.in_(some))).rowcount


@contextmanager
def housekeeping(portal: Portal, pause_seconds: float = _PAUSE_SECONDS) -> Iterator[None]:
    """Tidy now and then, in a thread."""
    stopped = threading.Event()

    def keep_house() -> None:
        while not stopped.wait(pause_seconds):
            try:
                tidy(portal)
            except Exception:
                log.exception("Expired records could not be removed this time")

    threading.Thread(target=keep_house, name="housekeeping", daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
