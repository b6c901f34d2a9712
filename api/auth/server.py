"""Authlib's authorization server, bound to one database transaction."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from authlib.oauth2 import OAuth2Error
from authlib.oauth2.rfc6749 import AuthorizationServer, InvalidClientError, InvalidScopeError, OAuth2Request
from authlib.oauth2.rfc6749.requests import BasicOAuth2Payload
from authlib.oauth2.rfc6749.util import extract_basic_authorization
from sqlmodel import Session

from api.auth import access_tokens, grants
from api.auth.clients import Client, PrivateKeyAssertion, assertion_subject
from api.auth.expiry import sweep
from api.auth.secrets import digest, new_secret
from api.auth.token_endpoints import Introspection, Revocation
from api.settings import Settings
from api.store.oauth import ApiClientRow, ConsentRow, RefreshTokenRow
from api.store.organisations import Organisation

CLIENT_ID = re.compile(r"[A-Za-z0-9_]{1,100}")


@dataclass(frozen=True)
class Answer:
    status: int
    body: dict[str, Any] = field(repr=False)
    headers: dict[str, str] = field(default_factory=dict, repr=False)


class Request(OAuth2Request):
    def __init__(self, method: str, parameters: Mapping[str, str], authorization: str | None = None) -> None:
        # TLS ends at a proxy, so Authlib's check of the address would say nothing about the client's connection.
        super().__init__(method, "https://portal/", headers={"Authorization": authorization or ""})
        self._parameters = dict(parameters)
        self.payload = BasicOAuth2Payload(self._parameters)

    @property
    def form(self) -> dict[str, str]:
        return self._parameters

    def claimed_client_id(self) -> str:
        """Who the request says it is from. Raises ValueError if its Authorization header cannot be read."""
        basic, _ = extract_basic_authorization(dict(self.headers or {}))
        assertion = self.form.get("client_assertion")
        claims = {basic, self.form.get("client_id"), assertion and assertion_subject(assertion)} - {None, ""}
        if len(claims) > 1:
            raise ValueError("two clients are named")
        return str(claims.pop()) if claims else ""


class Server(AuthorizationServer):
    def __init__(
        self, session: Session, settings: Settings, now: datetime, revoke: Callable[[ConsentRow, str], None]
    ) -> None:
        super().__init__()
        self.session, self.settings, self.now, self.revoke = session, settings, now, revoke
        self.client: Client | None = None
        self.register_client_auth_method("private_key_jwt", PrivateKeyAssertion(session, settings, now))
        self.register_grant(grants.ClientCredentials)
        self.register_grant(grants.AuthorizationCode, [grants.RequiredCodeChallenge()])
        self.register_grant(grants.RefreshToken)
        self.register_endpoint(Revocation)
        self.register_endpoint(Introspection)

    def query_client(self, client_id: str) -> Any:
        """Locks the client, so that its requests, and a change of its secret, happen one after another."""
        if not CLIENT_ID.fullmatch(client_id):
            return None
        row = self.session.get(ApiClientRow, client_id, with_for_update={"key_share": True})
        return Client(row, self.now) if row and not row.revoked_at else None

    def authenticate_client(self, request: Any, methods: Any, endpoint: str = "token") -> Any:
        try:
            client: Any = super().authenticate_client(request, methods, endpoint)
        except InvalidClientError:
            if "client_assertion" in request.form:
                raise
            raise InvalidClientError("The client id or secret is wrong, or the client is revoked.", None, 401) from None
        if self.session.get_one(Organisation, client.row.organisation_id).suspended_at:
            raise InvalidClientError("The client's organisation is suspended.", None, 401)
        self.client = client
        return client

    def generate_token(
        self,
        grant_type: str,
        client: Any,
        user: Any = None,
        scope: Any = None,
        expires_in: int | None = None,
        include_refresh_token: bool = True,
    ) -> dict[str, Any]:
        """Makes the tokens and stores their digests. `user` is the consent that they rest on, if any."""
        if user:
            # The client may have lost scopes since the person agreed.
            granted = " ".join(sorted(set(scope.split() or user.scope.split()) & set(client.row.scopes)))
        else:
            granted = client.get_allowed_scope(scope)
        if not granted:
            raise InvalidScopeError(f"This client's scopes are: {' '.join(client.row.scopes)}.")
        life = self.settings.access_token_seconds
        access = access_tokens.issue(self.session, self.settings, self.now, client.row, user, granted)
        token = {"access_token": access, "token_type": "Bearer", "expires_in": life, "scope": granted}
        if user:
            user.expires_at = self.now + timedelta(seconds=life)
        if user and include_refresh_token:
            token["refresh_token"] = self._refresh_token(user)
        return token

    def _refresh_token(self, consent: ConsentRow) -> str:
        secret = new_secret("cbam_refresh_")
        consent.expires_at = self.now + timedelta(seconds=self.settings.refresh_token_seconds)
        sweep(self.session, RefreshTokenRow, self.now)
        self.session.add(RefreshTokenRow(digest=digest(secret), consent_id=consent.id, expires_at=consent.expires_at))
        return secret

    def save_token(self, token: Any, request: Any) -> None:
        request.client.row.last_used_at = self.now

    def handle_error_response(self, request: Any, error: OAuth2Error) -> Any:
        return self.handle_response(*error())

    def create_oauth2_request(self, request: Any) -> Any:
        return request

    def handle_response(self, status: int, body: Any, headers: Any) -> Answer:
        return Answer(status, body or {}, dict(headers))

    def send_signal(self, name: str, *args: Any, **kwargs: Any) -> None:
        """Nothing listens."""
