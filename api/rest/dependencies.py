"""What routes ask for: the portal, the caller, a page, a precondition, an uploaded body."""

import hashlib
from collections.abc import AsyncIterator
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import IO, Annotated, Any

from fastapi import Depends, Header, Query, Request, Security
from fastapi.openapi.models import OAuthFlowAuthorizationCode, OAuthFlowClientCredentials, OAuthFlows
from fastapi.security import OAuth2, SecurityScopes
from starlette.concurrency import run_in_threadpool

from api.rest.limits import allow_file
from api.rest.responses import BINARY, OCTETS
from api.services.caller import Caller, RequestKey, Scope
from api.services.errors import Invalid, Unauthenticated
from api.services.paging import DEFAULT_LIMIT, PageRequest
from api.services.portal import Portal
from api.services.tokens import authenticate
from api.settings import MB

MAX_KEY_LENGTH = 255
BINARY_BODY = {"requestBody": {"required": True, "content": {OCTETS: BINARY}}}

_SCOPES = {scope.value: scope.description for scope in Scope}
_oauth = OAuth2(
    scheme_name="OAuth2",
    auto_error=False,
    flows=OAuthFlows(
        clientCredentials=OAuthFlowClientCredentials(tokenUrl="/oauth/token", scopes=_SCOPES),
        authorizationCode=OAuthFlowAuthorizationCode(
            authorizationUrl="/oauth/authorize", tokenUrl="/oauth/token", scopes=_SCOPES
        ),
    ),
)


async def _portal(request: Request) -> Portal:
    portal: Portal = request.app.state.portal
    return portal


PortalDep = Annotated[Portal, Depends(_portal)]


async def _caller(
    request: Request, needed: SecurityScopes, authorization: Annotated[str | None, Depends(_oauth)]
) -> Caller:
    scheme, _, token = (authorization or "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise Unauthenticated("Send an access token from /oauth/token as `Authorization: Bearer …`.", "token_needed")
    caller: Caller = await run_in_threadpool(authenticate, request.app.state.portal, token.strip())
    for scope in needed.scopes:
        caller.require(None, Scope(scope), hide=bool(request.path_params))
    if request.method == "POST" and (key := request.headers.get("Idempotency-Key")) is not None:
        return replace(caller, request_key=await _request_key(request, key))
    return caller


def scoped(*scopes: Scope) -> Any:
    """The bearer of a token with these scopes: `caller: Annotated[Caller, scoped(Scope.REPORTS_READ)]`."""
    return Security(_caller, scopes=[scope.value for scope in scopes])


async def _request_key(request: Request, key: str) -> RequestKey:
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        message = f"An Idempotency-Key has 1 to {MAX_KEY_LENGTH} characters. A random UUID is a good one."
        raise Invalid.at("Idempotency-Key", "bad_idempotency_key", message)
    if getattr(request.state, "takes_file", False):
        allow_file(request.scope, request.app.state.portal.settings)
    digest = hashlib.sha256(repr((request.scope["path"], request.scope["query_string"])).encode())
    digest.update(await request.body())
    return RequestKey(key, digest.hexdigest())


async def _page(
    portal: PortalDep,
    cursor: Annotated[str | None, Query(max_length=2000, description="The `next_cursor` of the page before.")] = None,
    limit: Annotated[int, Query(ge=1, description="Items on a page; the server caps it.")] = DEFAULT_LIMIT,
) -> PageRequest:
    return PageRequest(cursor, min(limit, portal.settings.max_page_size))


PageDep = Annotated[PageRequest, Depends(_page)]

IfMatch = Annotated[
    str | None,
    Header(alias="If-Match", description="The ETag that you last read. If it is out of date, the answer is 412."),
]


async def spooled_body(request: Request, portal: PortalDep) -> AsyncIterator[IO[bytes]]:
    """The request's body as a file. Name it after the caller, so that a stranger's upload is never read."""
    allow_file(request.scope, portal.settings)
    with SpooledTemporaryFile(MB) as spool:
        async for chunk in request.stream():
            await run_in_threadpool(spool.write, chunk)
        spool.seek(0)
        yield spool


Upload = Annotated[IO[bytes], Depends(spooled_body)]
