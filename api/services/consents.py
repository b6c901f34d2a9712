"""A person allowing an application to act for them (the authorization code grant), and taking that back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

from authlib.common.urls import add_params_to_uri
from authlib.oauth2 import OAuth2Error
from sqlmodel import Session, col, select

from api.auth.server import Request, Server
from api.services.caller import Caller, Scope
from api.services.errors import Forbidden, Invalid, NotFound
from api.services.events import EventType, record
from api.services.fields import View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.tokens import oauth_server, revoke_consent
from api.store.columns import new_id
from api.store.oauth import ApiClientRow, ConsentRow
from api.store.organisations import Organisation
from api.store.people import Person

Parameters = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Question:
    """What the person is asked. `scopes` are those of the request that the person has to give."""

    client_name: str
    maker_name: str
    scopes: list[Scope]
    origin: str
    refusal: str | None


@dataclass(frozen=True)
class Return:
    """Send the browser back to the application."""

    url: str = field(repr=False)


class Consent(View):
    id: str
    client_id: str
    client_name: str
    person_id: str
    person_name: str
    scopes: list[str]
    created_at: datetime


def ask(portal: Portal, caller: Caller, parameters: Parameters) -> Question | Return:
    with portal.db.write() as session:
        server = oauth_server(portal, session)
        try:
            return _question(session, caller, _grant(server, parameters))
        except OAuth2Error as error:
            return _return(portal, server.handle_error_response(None, error))


def decide(portal: Portal, caller: Caller, parameters: Parameters, *, allow: bool) -> Return:
    with portal.db.write() as session:
        server = oauth_server(portal, session)
        try:
            grant = _grant(server, parameters)
        except OAuth2Error as error:
            return _return(portal, server.handle_error_response(None, error))
        question = _question(session, caller, grant)
        if allow and question.refusal:
            raise Forbidden(question.refusal)
        consent = _add_consent(portal, session, caller, grant.client.row, question.scopes) if allow else None
        return _return(portal, server.create_authorization_response(grant.request, consent, grant))


def _grant(server: Server, parameters: Parameters) -> Any:
    """Until the client and its redirect address are known to be good, a fault is shown here and not sent there."""
    given = {name: value for name, value in parameters if value}
    if len({name for name, _ in parameters}) < len(parameters):
        raise Invalid("The application's request repeats a parameter.")
    client = server.query_client(given.get("client_id", ""))
    if client is None or server.session.get_one(Organisation, client.row.organisation_id).suspended_at:
        raise Invalid("The application that sent you here is not known to this portal (client_id).")
    if not client.check_redirect_uri(given.get("redirect_uri", "")):
        raise Invalid("The application wants to send you to an address that it has not registered (redirect_uri).")
    if given.get("response_type") != "code":
        # Authlib would quote the value in its error, and fails on characters that an error may not hold.
        given["response_type"] = "other"
    return server.get_consent_grant(Request("GET", given))  # type: ignore[no-untyped-call]


def _question(session: Session, caller: Caller, grant: Any) -> Question:
    client = grant.client.row
    maker = session.get_one(Organisation, client.organisation_id)
    scopes = [scope for scope in Scope if scope in grant.request.scope.split() and caller.may(scope)]
    refusal = None
    if not scopes:
        refusal = f"You have none of the permissions that it asks for at {caller.organisation_name}."
    # Otherwise anyone could sign up under a trusted name and ask for a plant's data.
    if maker.id != caller.organisation_id and not maker.approved:
        refusal = "The portal's administrator has not approved the organisation that registered it."
    address = urlsplit(grant.redirect_uri)
    return Question(client.name, maker.name, scopes, f"{address.scheme}://{address.netloc}", refusal)


def _add_consent(
    portal: Portal, session: Session, caller: Caller, client: ApiClientRow, scopes: list[Scope]
) -> ConsentRow:
    if caller.person_id is None or caller.client_id:
        raise Forbidden("Only a signed-in person can allow an application.")
    consent = ConsentRow(
        id=new_id("consent"),
        client_id=client.id,
        person_id=caller.person_id,
        organisation_id=caller.organisation_id,
        scope=" ".join(sorted(scopes)),
        created_at=portal.now(),
        expires_at=portal.now() + timedelta(seconds=portal.settings.authorization_code_seconds),
    )
    session.add(consent)
    session.flush()
    data = {"client_id": client.id, "name": client.name, "scopes": consent.scope.split()}
    record(portal, session, EventType.CONSENT_GIVEN, by=caller, to=[caller.organisation_id], data=data)
    return consent


def _return(portal: Portal, answer: Any) -> Return:
    """Naming the issuer (RFC 9207) lets a client that uses several servers tell which one has answered."""
    return Return(add_params_to_uri(answer.headers["Location"], [("iss", portal.settings.base_url)]))


def list_consents(portal: Portal, caller: Caller, page: PageRequest, *, own: bool = False) -> Page[Consent]:
    """The applications that can act in the organisation: all of them for an owner, otherwise the person's own."""
    query = (
        select(ConsentRow, ApiClientRow.name, Person.name)
        .join(ApiClientRow)
        .join(Person)
        .where(*_visible(caller, own=own), ConsentRow.expires_at > portal.now())
        .where(col(ConsentRow.revoked_at).is_(None), col(ApiClientRow.revoked_at).is_(None))
    )
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, ConsentRow.id, descending=True)
    items = [
        Consent(**row.model_dump(), scopes=row.scope.split(), client_name=client_name, person_name=person_name)
        for row, client_name, person_name in rows
    ]
    return Page[Consent](items=items, next_cursor=cursor)


def withdraw_consent(portal: Portal, caller: Caller, consent_id: str) -> None:
    with portal.db.write() as session:
        consent = session.exec(select(ConsentRow).where(*_visible(caller), ConsentRow.id == consent_id)).first()
        if consent is None:
            raise NotFound
        revoke_consent(portal, session, consent, "withdrawn", caller)


def _visible(caller: Caller, *, own: bool = False) -> list[Any]:
    if caller.client_id:
        caller.require(None, Scope.ORGANISATION_WRITE)
    theirs = [] if caller.may(Scope.ORGANISATION_WRITE) and not own else [ConsentRow.person_id == caller.person_id]
    return [ConsentRow.organisation_id == caller.organisation_id, *theirs]
