"""An organisation's API clients: created, scoped, rotated and revoked by its owners."""

import json
from collections.abc import Collection, Iterator
from datetime import timedelta
from typing import Any

from sqlmodel import Session, col, delete, select

from api.auth.public_keys import read_public_key
from api.auth.secrets import digest, new_secret
from api.services.api_client_views import (
    ApiClient,
    ApiClientChanges,
    ApiClientWithSecret,
    NewApiClient,
    SecretRotation,
)
from api.services.caller import Caller, Scope, scopes_for
from api.services.errors import Conflict, Fault, Forbidden, Invalid, NotFound
from api.services.events import EventType, record
from api.services.members import withdraw_invitations_by
from api.services.organisations import CLIENT_SECRET_PREFIX
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.store.columns import new_id
from api.store.oauth import AccessTokenRow, ApiClientRow


def list_clients(portal: Portal, caller: Caller, page: PageRequest) -> Page[ApiClient]:
    """Newest first."""
    caller.require(None, Scope.ORGANISATION_WRITE)
    query = select(ApiClientRow).where(ApiClientRow.organisation_id == caller.organisation_id)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, ApiClientRow.id, descending=True)
    return Page[ApiClient](items=[_view(row) for row in rows], next_cursor=cursor)


def get_client(portal: Portal, caller: Caller, client_id: str) -> ApiClient:
    with portal.db.read() as session:
        return _view(_own(session, caller, client_id))


def create_client(portal: Portal, caller: Caller, new: NewApiClient) -> ApiClientWithSecret:
    caller.require(None, Scope.ORGANISATION_WRITE)
    secret = new_secret(CLIENT_SECRET_PREFIX) if new.authentication == "client_secret" else None
    row = ApiClientRow(
        id=new_id("client"),
        organisation_id=caller.organisation_id,
        grant_types=sorted(set(new.grant_types)),
        authentication=new.authentication,
        secret_digest=secret and digest(secret),
        created_at=portal.now(),
        **_stored(new.model_dump(exclude={"grant_types", "authentication"})),
    )
    _check(caller, row, row.scopes)
    with portal.db.write() as session:
        session.add(row)
        _record(portal, session, EventType.CLIENT_CREATED, caller, row)
    return ApiClientWithSecret(**dict(_view(row)), client_id=row.id, client_secret=secret)


def update_client(portal: Portal, caller: Caller, client_id: str, changes: ApiClientChanges) -> ApiClient:
    """A scope that is taken away is gone from the client's tokens at once. Removing a key ends those tokens."""
    with portal.db.write() as session:
        row = _changeable(session, caller, client_id)
        scopes_before, keys_before = set(row.scopes), row.public_keys
        row.sqlmodel_update(_stored(changes.model_dump(exclude_none=True)))
        _check(caller, row, set(row.scopes) - scopes_before)
        if any(key not in row.public_keys for key in keys_before):
            _end_access_tokens(session, row)
        _record(portal, session, EventType.CLIENT_CHANGED, caller, row)
        return _view(row)


def rotate_secret(portal: Portal, caller: Caller, client_id: str, rotation: SecretRotation) -> ApiClientWithSecret:
    secret, overlap = new_secret(CLIENT_SECRET_PREFIX), timedelta(seconds=rotation.overlap_seconds)
    with portal.db.write() as session:
        row = _changeable(session, caller, client_id)
        if row.authentication != "client_secret":
            raise Conflict("This client has no secret.", "no_secret")
        row.previous_secret_digest = row.secret_digest if overlap else None
        row.previous_secret_expires_at = portal.now() + overlap if overlap else None
        row.secret_digest = digest(secret)
        if not overlap:
            _end_access_tokens(session, row)
        _record(portal, session, EventType.CLIENT_SECRET_ROTATED, caller, row)
    return ApiClientWithSecret(**dict(_view(row)), client_id=row.id, client_secret=secret)


def revoke_client(portal: Portal, caller: Caller, client_id: str) -> None:
    """For good, with all its tokens."""
    with portal.db.write() as session:
        row = _own(session, caller, client_id, lock=True)
        if row.revoked_at is None:
            row.revoked_at = portal.now()
            withdraw_invitations_by(session, row.organisation_id, row.id)
            _record(portal, session, EventType.CLIENT_REVOKED, caller, row)


def _own(session: Session, caller: Caller, client_id: str, *, lock: bool = False) -> ApiClientRow:
    caller.require(None, Scope.ORGANISATION_WRITE)
    row = session.get(ApiClientRow, client_id, with_for_update={"key_share": True} if lock else None)
    if row is None or row.organisation_id != caller.organisation_id:
        raise NotFound
    return row


def _changeable(session: Session, caller: Caller, client_id: str) -> ApiClientRow:
    row = _own(session, caller, client_id, lock=True)
    if row.revoked_at:
        raise Conflict("This client has been revoked. Create a new one.", "revoked")
    _check_no_gain(caller, row)
    return row


def _check_no_gain(caller: Caller, row: ApiClientRow) -> None:
    """A client with few scopes must not gain more by making, or taking over, another."""
    if lacking := scopes_for(caller.roles).intersection(row.scopes) - caller.scopes:
        message = f"This client would have scopes that you do not: {', '.join(sorted(lacking))}."
        raise Forbidden(message, "insufficient_scope")


def _stored(fields: dict[str, Any]) -> dict[str, Any]:
    if "scopes" in fields:
        fields["scopes"] = sorted({scope.value for scope in fields["scopes"]})
    for index, text in enumerate(fields.get("public_keys", ())):
        try:
            fields["public_keys"][index] = read_public_key(text)
        except ValueError as error:
            raise Invalid.at(f"public_keys[{index}]", "bad_key", str(error)) from None
    return fields


def _check(caller: Caller, row: ApiClientRow, added_scopes: Collection[str]) -> None:
    if faults := [Fault(path, "inconsistent", message) for path, message in _faults(caller, row, added_scopes)]:
        raise Invalid(faults=faults)
    _check_no_gain(caller, row)


def _faults(caller: Caller, row: ApiClientRow, added_scopes: Collection[str]) -> Iterator[tuple[str, str]]:
    alone, for_people = "client_credentials" in row.grant_types, "authorization_code" in row.grant_types
    if alone and (foreign := set(added_scopes) - scopes_for(caller.roles)):
        yield "scopes", f"Your organisation's roles do not have these scopes: {', '.join(sorted(foreign))}."
    if alone and row.authentication == "none":
        yield "authentication", "A client that acts by itself needs a secret or a key."
    if "refresh_token" in row.grant_types and not for_people:
        yield "grant_types", "refresh_token goes with authorization_code."
    if for_people and not row.redirect_uris:
        yield "redirect_uris", "Give the address to which people return once they have agreed."
    if row.redirect_uris and not for_people:
        yield "redirect_uris", "Only a client that acts for people (authorization_code) has redirect addresses."
    if row.authentication == "private_key_jwt" and not row.public_keys:
        yield "public_keys", "Give the client's public key."
    if row.authentication != "private_key_jwt" and row.public_keys:
        yield "public_keys", "Only a client that signs in with a key (private_key_jwt) has public keys."


def _end_access_tokens(session: Session, row: ApiClientRow) -> None:
    session.exec(delete(AccessTokenRow).where(col(AccessTokenRow.client_id) == row.id))


def _view(row: ApiClientRow) -> ApiClient:
    shown = {"status": "revoked" if row.revoked_at else "active", "public_keys": list(map(json.dumps, row.public_keys))}
    return ApiClient(**{name: getattr(row, name) for name in ApiClient.model_fields.keys() - shown}, **shown)


def _record(portal: Portal, session: Session, event_type: EventType, by: Caller, row: ApiClientRow) -> None:
    data = {"client_id": row.id, "name": row.name, "scopes": row.scopes}
    record(portal, session, event_type, by=by, to=[row.organisation_id], data=data)
