"""The OAuth 2 endpoints. Their errors have OAuth's own shape (RFC 6749, 5.2), which client libraries expect."""

from typing import Annotated, Any
from urllib.parse import parse_qsl

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import JSONResponse

from api.rest.accounts import address_of
from api.rest.dependencies import PortalDep
from api.services import keys, tokens
from api.services.fields import View
from api.services.portal import Portal

router = APIRouter(tags=["OAuth"])

_FORM = "application/x-www-form-urlencoded"
_LONGEST_FORM = 16 * 1024
_CLIENT_FIELDS = ("client_id", "client_secret", "client_assertion_type", "client_assertion")


class Token(View):
    access_token: str
    token_type: str
    expires_in: int
    scope: str
    refresh_token: str | None = None


class TokenStatus(View):
    active: bool
    scope: str | None = None
    client_id: str | None = None
    organisation_id: str | None = None
    sub: str | None = None
    exp: int | None = None


class OAuthError(View):
    error: str
    error_description: str | None = None


class KeySet(View):
    keys: list[dict[str, str]]


def _contract(title: str, required: str, *optional: str) -> dict[str, Any]:
    properties = {name: {"type": "string"} for name in (required, *optional, *_CLIENT_FIELDS)}
    schema = {"type": "object", "title": title, "required": [required], "properties": properties}
    return {
        "openapi_extra": {"requestBody": {"required": True, "content": {_FORM: {"schema": schema}}}},
        "responses": {"4XX": {"model": OAuthError, "description": "The request was refused."}},
    }


async def _form(request: Request) -> list[tuple[str, str]] | None:
    body = await request.body()
    if len(body) > _LONGEST_FORM or not request.headers.get("Content-Type", "").lower().startswith(_FORM):
        return None
    return parse_qsl(body.decode(errors="replace").strip(), keep_blank_values=True)


Form = Annotated[list[tuple[str, str]] | None, Depends(_form)]


def _respond(portal: Portal, endpoint: tokens.Endpoint, request: Request, form: Form) -> Response:
    if form is None:
        answer = tokens.refusal(400, "invalid_request", f"Send the parameters as {_FORM}, in at most 16 KB.")
    else:
        answer = tokens.answer(portal, endpoint, form, request.headers.get("Authorization"), address_of(request))
    return JSONResponse(answer.body, answer.status, answer.headers | {"Cache-Control": "no-store"})


@router.post(
    "/oauth/token",
    response_model=Token,
    **_contract("TokenRequest", "grant_type", "scope", "code", "redirect_uri", "code_verifier", "refresh_token"),
)
def issue_token(portal: PortalDep, request: Request, form: Form) -> Response:
    """Get an access token. Send the client's id and secret as HTTP Basic credentials or in the form."""
    return _respond(portal, "token", request, form)


@router.post("/oauth/revoke", **_contract("RevocationRequest", "token", "token_type_hint"))
def revoke_token(portal: PortalDep, request: Request, form: Form) -> Response:
    """Revoke one of the client's access tokens, or a refresh token with its whole family (RFC 7009)."""
    return _respond(portal, "revocation", request, form)


@router.post(
    "/oauth/introspect", response_model=TokenStatus, **_contract("IntrospectionRequest", "token", "token_type_hint")
)
def introspect_token(portal: PortalDep, request: Request, form: Form) -> Response:
    """Whether one of the client's own tokens is good now (RFC 7662)."""
    return _respond(portal, "introspection", request, form)


@router.get("/.well-known/oauth-authorization-server")
def get_oauth_metadata(portal: PortalDep) -> tokens.ServerMetadata:
    """The endpoints, grants and scopes of this server (RFC 8414)."""
    return tokens.metadata(portal)


@router.get("/.well-known/jwks.json")
def get_public_keys(portal: PortalDep) -> KeySet:
    """The keys that check access tokens and signed summaries, newest first. A retired key stays here for good."""
    return KeySet(**keys.jwks(portal))
