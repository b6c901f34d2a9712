"""Doing a thing once, however often it is asked for with the same Idempotency-Key."""

import hashlib
import hmac
import json
import secrets
import zlib
from collections.abc import Callable
from datetime import timedelta

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from sqlmodel import Session, col, delete, select, update

from api.services.caller import Caller, RequestKey
from api.services.errors import Conflict, Invalid, Stale
from api.services.portal import Portal
from api.store.database import upsert
from api.store.idempotency import IdempotencyRecord

_NONCE_BYTES = 12


def once(portal: Portal, caller: Caller, request: RequestKey, act: Callable[[], bytes]) -> tuple[bytes, bool]:
    """The answer of `act`, and whether it is a replay. The key and the answer commit with what `act` writes.

    A repeat runs `act` again to the end of its first write and undoes that, so every access rule is checked afresh.
    """
    secret = json.dumps([caller.organisation_id, caller.client_id, caller.person_id, request.key]).encode()
    key_hash = hmac.new(secret, b"name", hashlib.sha256).hexdigest()
    # An answer may hold a secret that is otherwise stored only as a hash, so it is sealed with the caller's key.
    cipher = AESGCM(hmac.digest(secret, b"seal", hashlib.sha256))
    try:
        with portal.db.one_transaction(lambda session: _claim(portal, session, key_hash, request)) as transaction:
            answer = act()
            if transaction.session:
                nonce = secrets.token_bytes(_NONCE_BYTES)
                sealed = nonce + cipher.encrypt(nonce, zlib.compress(answer), None)
                own = update(IdempotencyRecord).where(col(IdempotencyRecord.key_hash) == key_hash)
                transaction.session.exec(own.values(sealed_answer=sealed))
            return answer, False
    except (Conflict, Stale, Invalid):
        with portal.db.read() as session:
            first = session.get(IdempotencyRecord, key_hash)
        if first is None or first.expires_at <= portal.now():
            raise
    if first.request_hash != request.request_hash:
        message = "This Idempotency-Key was used for a different request. Use a new key for each new request."
        raise Invalid.at("Idempotency-Key", "idempotency_key_reused", message)
    nonce, sealed = first.sealed_answer[:_NONCE_BYTES], first.sealed_answer[_NONCE_BYTES:]
    return zlib.decompress(cipher.decrypt(nonce, sealed, None)), True


def _claim(portal: Portal, session: Session, key_hash: str, request: RequestKey) -> None:
    now = portal.now()
    name, expired = col(IdempotencyRecord.key_hash), col(IdempotencyRecord.expires_at) <= now
    values = {
        "request_hash": request.request_hash,
        "sealed_answer": b"",
        "expires_at": now + timedelta(seconds=portal.settings.idempotency_seconds),
    }
    claim = upsert(session, IdempotencyRecord).values(key_hash=key_hash, **values)
    claim = claim.on_conflict_do_update(index_elements=["key_hash"], set_=values, where=expired)
    if session.connection().execute(claim.returning(name)).first() is None:
        raise Conflict("This Idempotency-Key has been used.")
    forgotten = select(name).where(expired).limit(100).with_for_update(skip_locked=True)
    session.connection().execute(delete(IdempotencyRecord).where(name.in_(forgotten)))
