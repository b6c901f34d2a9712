"""The ES256 keys that sign access tokens and documents."""

import json
from datetime import datetime
from functools import lru_cache
from typing import Any

from joserfc.jwk import ECKey
from sqlmodel import Session, col, select, update

from api.store.database import upsert
from api.store.keys import SigningKeyRow

ALGORITHM = "ES256"


@lru_cache(maxsize=64)
def load(jwk: str) -> ECKey:
    return ECKey.import_key(json.loads(jwk))


def current(session: Session) -> ECKey | None:
    """The key that signs now. A new database has none."""
    jwk = session.exec(select(SigningKeyRow.private_jwk).order_by(col(SigningKeyRow.number).desc()).limit(1)).first()
    return load(jwk) if jwk else None


def current_or_first(session: Session, now: datetime) -> ECKey:
    return current(session) or _add(session, 1, now)


def rotate(session: Session, now: datetime) -> ECKey:
    """Sign with a new key from now on. What the old ones signed can still be checked, but they can sign no more."""
    number = max(session.exec(select(SigningKeyRow.number)), default=0) + 1
    session.exec(update(SigningKeyRow).where(col(SigningKeyRow.number) < number).values(private_jwk=None))
    return _add(session, number, now)


def public_keys(session: Session) -> list[dict[str, Any]]:
    """Every key that has not been withdrawn, newest first."""
    trusted = select(SigningKeyRow.public_jwk).where(col(SigningKeyRow.withdrawn_at).is_(None))
    return [json.loads(jwk) for jwk in session.exec(trusted.order_by(col(SigningKeyRow.number).desc()))]


def withdraw(session: Session, key_id: str, now: datetime) -> None:
    """For a retired key: nothing that it signed counts any more."""
    session.exec(update(SigningKeyRow).where(col(SigningKeyRow.id) == key_id).values(withdrawn_at=now))


def _add(session: Session, number: int, now: datetime) -> ECKey:
    """Of servers that add the same number together, all get the key of the first."""
    key = ECKey.generate_key("P-256", {"use": "sig", "alg": ALGORITHM}, auto_kid=True)
    public, private = (json.dumps(key.as_dict(private=secret)) for secret in (False, True))
    row = {"id": key.kid, "number": number, "public_jwk": public, "private_jwk": private, "created_at": now}
    session.connection().execute(upsert(session, SigningKeyRow).values(row).on_conflict_do_nothing())
    return current(session) or key
