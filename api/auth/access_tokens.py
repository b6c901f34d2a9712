"""Access tokens: signed as RFC 9068 says, and good only while the database agrees."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from joserfc import jwt
from joserfc.errors import JoseError
from sqlalchemy import Select, and_, bindparam, or_, select
from sqlalchemy.orm import aliased
from sqlmodel import Session, col

from api.auth import keys
from api.auth.expiry import sweep
from api.auth.secrets import digest
from api.settings import Settings
from api.store.keys import SigningKeyRow
from api.store.oauth import AccessTokenRow, ApiClientRow, ConsentRow
from api.store.organisations import Organisation
from api.store.people import Membership, Person

_TYPE = "at+jwt"


def audience(settings: Settings) -> str:
    return f"{settings.base_url}/v1"


def issue(
    session: Session, settings: Settings, now: datetime, client: ApiClientRow, consent: ConsentRow | None, scope: str
) -> str:
    key = keys.current_or_first(session, now)
    expires_at = now + timedelta(seconds=settings.access_token_seconds)
    organisation_id = consent.organisation_id if consent else client.organisation_id
    claims = {
        "iss": settings.base_url,
        "aud": audience(settings),
        "sub": consent.person_id if consent else client.id,
        "client_id": client.id,
        "organisation_id": organisation_id,
        "scope": scope,
        "iat": int(now.timestamp()),
        "exp": int(expires_at.timestamp()),
        "jti": secrets.token_urlsafe(16),
    }
    token = jwt.encode({"typ": _TYPE, "alg": keys.ALGORITHM, "kid": key.kid}, claims, key)
    sweep(session, AccessTokenRow, now)
    session.add(
        AccessTokenRow(
            digest=digest(token),
            client_id=client.id,
            organisation_id=organisation_id,
            consent_id=consent.id if consent else None,
            key_id=str(key.kid),
            expires_at=expires_at,
        )
    )
    return token


_maker = aliased(Organisation)
_is_member = and_(
    col(Membership.person_id) == ConsentRow.person_id, col(Membership.organisation_id) == ConsentRow.organisation_id
)
_HOLDERS: Select[*tuple[Any, ...]] = (
    select(
        col(AccessTokenRow.digest),
        col(SigningKeyRow.public_jwk),
        col(Organisation.id).label("organisation_id"),
        col(Organisation.name).label("organisation_name"),
        col(Organisation.roles),
        col(Organisation.eori),
        col(Organisation.approved_at).is_not(None).label("approved"),
        col(ApiClientRow.id).label("client_id"),
        col(ApiClientRow.name).label("client_name"),
        col(ApiClientRow.scopes).label("client_scopes"),
        col(Person.id).label("person_id"),
        col(Person.name).label("person_name"),
        col(Membership.role).label("member_role"),
    )
    .select_from(AccessTokenRow)
    .join(SigningKeyRow, col(SigningKeyRow.id) == AccessTokenRow.key_id)
    .join(ApiClientRow, col(ApiClientRow.id) == AccessTokenRow.client_id)
    .join(_maker, col(_maker.id) == ApiClientRow.organisation_id)
    .join(Organisation, col(Organisation.id) == AccessTokenRow.organisation_id)
    .outerjoin(ConsentRow, and_(col(ConsentRow.id) == AccessTokenRow.consent_id, col(ConsentRow.revoked_at).is_(None)))
    .outerjoin(Membership, _is_member)
    .outerjoin(Person, col(Person.id) == Membership.person_id)
    .where(
        col(SigningKeyRow.withdrawn_at).is_(None),
        col(ApiClientRow.revoked_at).is_(None),
        col(_maker.suspended_at).is_(None),
        col(Organisation.suspended_at).is_(None),
        or_(col(AccessTokenRow.consent_id).is_(None), col(Person.id).is_not(None)),
    )
)
_OF_MANY = _HOLDERS.where(col(AccessTokenRow.digest).in_(bindparam("digests")))
# Nearly every request asks for one, and a query with a list is put together anew each time.
_OF_ONE = _HOLDERS.where(col(AccessTokenRow.digest) == bindparam("digests"))


@dataclass(frozen=True)
class Bearer:
    """A good token's claims, and its holder as the database has it now."""

    claims: dict[str, Any]
    holder: Any


def check(session: Session, settings: Settings, now: datetime, token: str) -> Bearer | None:
    return check_all(session, settings, now, [token]).get(token)


def check_all(session: Session, settings: Settings, now: datetime, tokens: Iterable[str]) -> dict[str, Bearer]:
    """The good ones. One query, by their digests: a text that this portal did not issue is never even parsed."""
    by_digest = {digest(token): token for token in tokens}
    query, digests = (_OF_ONE, next(iter(by_digest))) if len(by_digest) == 1 else (_OF_MANY, list(by_digest))
    parties = (settings.base_url, audience(settings))
    bearers = {}
    for holder in session.connection().execute(query, {"digests": digests}).all():
        token = by_digest[holder.digest]
        claims = _signed_claims(token, holder.public_jwk)
        if claims and claims["exp"] > now.timestamp() and (claims["iss"], claims["aud"]) == parties:
            bearers[token] = Bearer(claims, holder)
    return bearers


@lru_cache(maxsize=4096)
def _signed_claims(token: str, public_jwk: str) -> dict[str, Any] | None:
    try:
        decoded = jwt.decode(token, keys.load(public_jwk), algorithms=[keys.ALGORITHM])
    except (JoseError, ValueError):
        return None
    return decoded.claims if decoded.header.get("typ") == _TYPE else None
