"""The token, revocation and introspection endpoints, and who the bearer of a token is."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Literal, cast

from sqlmodel import Session

from api.auth import access_tokens, throttle
from api.auth.clients import ASSERTION_ALGORITHMS, CONFIDENTIAL_METHOD_NAMES, METHOD_NAMES
from api.auth.server import CLIENT_ID, Answer, Request, Server
from api.services import throttling
from api.services.caller import Caller, Scope, scopes_for
from api.services.errors import Throttled, Unauthenticated
from api.services.events import EventType, record
from api.services.fields import View
from api.services.portal import Portal
from api.store.oauth import ApiClientRow, ConsentRow

GRANT_TYPES = ["client_credentials", "authorization_code", "refresh_token"]
Endpoint = Literal["token", "revocation", "introspection"]


def authenticate(portal: Portal, token: str) -> Caller:
    caller = authenticate_all(portal, [token]).get(token)
    if caller is None:
        raise Unauthenticated
    return caller


def authenticate_all(portal: Portal, tokens: Iterable[str]) -> dict[str, Caller]:
    """The bearer of each token that is good."""
    with portal.db.read() as session:
        bearers = access_tokens.check_all(session, portal.settings, portal.now(), tokens)
    return {token: _caller(bearer) for token, bearer in bearers.items()}


def _caller(bearer: access_tokens.Bearer) -> Caller:
    """A token never allows more than its client, its organisation and its person are allowed now."""
    holder = bearer.holder
    allowed = scopes_for(holder.roles, holder.member_role)
    return Caller(
        organisation_id=holder.organisation_id,
        organisation_name=holder.organisation_name,
        roles=frozenset(holder.roles),
        scopes=allowed.intersection(bearer.claims["scope"].split(), holder.client_scopes),
        eori=holder.eori if holder.approved else None,
        approved=holder.approved,
        person_id=holder.person_id,
        client_id=holder.client_id,
        member_role=holder.member_role,
        name=holder.person_name or holder.client_name,
    )


def answer(
    portal: Portal, endpoint: Endpoint, form: Sequence[tuple[str, str]], authorization: str | None, address: str
) -> Answer:
    """Refusals are answers too: the revocation that a reused token causes must be committed."""
    parameters = {name: value for name, value in form if value}
    if len({name for name, _ in form}) < len(form):
        return refusal(400, "invalid_request", "Send each parameter once.")
    if endpoint == "token" and parameters.get("grant_type") not in GRANT_TYPES:
        code = "unsupported_grant_type" if "grant_type" in parameters else "invalid_request"
        return refusal(400, code, f"Send grant_type, one of: {', '.join(GRANT_TYPES)}.")
    if endpoint != "token" and "token" not in parameters:
        return refusal(400, "invalid_request", "Send the token as the parameter token.")
    parameters.pop("token_type_hint", None)
    request = Request("POST", parameters, authorization)
    try:
        limits = _limits(portal, request.claimed_client_id(), address)
    except ValueError:
        return refusal(400, "invalid_request", "The client's credentials cannot be read, or name two clients.")
    try:
        throttling.refuse_if_reached(portal, limits)
    except Throttled as error:
        return refusal(429, error.code, error.message, {"Retry-After": str(error.retry_after)})
    return _answer(portal, endpoint, request, limits, address)


def _answer(portal: Portal, endpoint: Endpoint, request: Request, limits: list[throttle.Limit], address: str) -> Answer:
    with portal.db.write() as session:
        server = oauth_server(portal, session)
        respond = partial(server.create_endpoint_response, endpoint)
        outcome: Any = server.create_token_response(request) if endpoint == "token" else respond(request)
        if server.client is None:
            throttle.count(session, portal.settings, limits, server.now)
        else:
            server.client.row.last_address_digest = throttle.address_digest(address)
        return cast(Answer, outcome)


def _limits(portal: Portal, client_id: str, address: str) -> list[throttle.Limit]:
    with portal.db.read() as session:
        client = session.get(ApiClientRow, client_id) if CLIENT_ID.fullmatch(client_id) else None
    # A public client has no secret to guess, so failures in its name must not lock out its users.
    if client and client.authentication == "none":
        return [throttle.of_address(portal.settings, "token", address)]
    last_good = client.last_address_digest if client else None
    return throttle.limits(portal.settings, "token", client_id, address, last_good)


def refusal(status: int, code: str, description: str, headers: dict[str, str] | None = None) -> Answer:
    return Answer(status, {"error": code, "error_description": description}, headers or {})


def oauth_server(portal: Portal, session: Session) -> Server:
    return Server(session, portal.settings, portal.now(), partial(revoke_consent, portal, session))


def revoke_consent(portal: Portal, session: Session, consent: ConsentRow, cause: str, by: Caller | None = None) -> None:
    """End a consent, and with it every token of its family."""
    if consent.revoked_at is None:
        consent.revoked_at = portal.now()
        data = {"client_id": consent.client_id, "person_id": consent.person_id, "cause": cause}
        record(portal, session, EventType.CONSENT_REVOKED, by=by, to=[consent.organisation_id], data=data)


class ServerMetadata(View):
    """What an OAuth client needs to know of this server (RFC 8414)."""

    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    revocation_endpoint: str
    introspection_endpoint: str
    jwks_uri: str
    service_documentation: str
    scopes_supported: list[str]
    response_types_supported: list[str]
    response_modes_supported: list[str]
    grant_types_supported: list[str]
    code_challenge_methods_supported: list[str]
    authorization_response_iss_parameter_supported: bool
    token_endpoint_auth_methods_supported: list[str]
    token_endpoint_auth_signing_alg_values_supported: list[str]
    revocation_endpoint_auth_methods_supported: list[str]
    revocation_endpoint_auth_signing_alg_values_supported: list[str]
    introspection_endpoint_auth_methods_supported: list[str]
    introspection_endpoint_auth_signing_alg_values_supported: list[str]


def metadata(portal: Portal) -> ServerMetadata:
    issuer = portal.settings.base_url
    return ServerMetadata(
        issuer=issuer,
        authorization_endpoint=f"{issuer}/oauth/authorize",
        token_endpoint=f"{issuer}/oauth/token",
        revocation_endpoint=f"{issuer}/oauth/revoke",
        introspection_endpoint=f"{issuer}/oauth/introspect",
        jwks_uri=f"{issuer}/.well-known/jwks.json",
        service_documentation=f"{issuer}/docs",
        scopes_supported=[scope.value for scope in Scope],
        response_types_supported=["code"],
        response_modes_supported=["query"],
        grant_types_supported=GRANT_TYPES,
        code_challenge_methods_supported=["S256"],
        authorization_response_iss_parameter_supported=True,
        token_endpoint_auth_methods_supported=METHOD_NAMES,
        token_endpoint_auth_signing_alg_values_supported=ASSERTION_ALGORITHMS,
        revocation_endpoint_auth_methods_supported=METHOD_NAMES,
        revocation_endpoint_auth_signing_alg_values_supported=ASSERTION_ALGORITHMS,
        introspection_endpoint_auth_methods_supported=CONFIDENTIAL_METHOD_NAMES,
        introspection_endpoint_auth_signing_alg_values_supported=ASSERTION_ALGORITHMS,
    )
