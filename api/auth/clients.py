"""An API client as Authlib sees it, and how it proves who it is."""

import json
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

from authlib.oauth2.rfc6749 import ClientMixin, InvalidClientError
from authlib.oauth2.rfc7523 import JWTBearerClientAssertion
from joserfc import jwk, jws, jwt
from joserfc.errors import JoseError
from sqlmodel import Session, col

from api.auth import secrets
from api.auth.expiry import sweep
from api.settings import Settings
from api.store.database import upsert
from api.store.oauth import ApiClientRow, SpentAssertion

METHODS = {
    "client_secret_basic": "client_secret",
    "client_secret_post": "client_secret",
    "private_key_jwt": "private_key_jwt",
    "none": "none",
}
METHOD_NAMES = list(METHODS)
CONFIDENTIAL_METHOD_NAMES = [method for method in METHODS if method != "none"]
ASSERTION_ALGORITHMS = ["ES256", "RS256", "PS256"]
LOOPBACK_HOSTS = ("127.0.0.1", "::1", "localhost")
_CLOCK_DRIFT_SECONDS = 30
# Authlib's own client asks for an hour. How long an assertion counts is therefore measured from its `iat`.
_FURTHEST_EXPIRY_SECONDS = 3600


class Client(ClientMixin):
    def __init__(self, row: ApiClientRow, now: datetime) -> None:
        self.row = row
        self.now = now

    def get_client_id(self) -> str:
        return self.row.id

    def get_default_redirect_uri(self) -> str:
        """None, so that each request names its own and the token request must repeat it."""
        return ""

    def get_allowed_scope(self, scope: Any) -> Any:
        asked = set(scope.split()) if scope and scope.strip() else set(self.row.scopes)
        return " ".join(sorted(asked)) if asked <= set(self.row.scopes) else None

    def check_redirect_uri(self, redirect_uri: str) -> bool:
        return _without_loopback_port(redirect_uri) in map(_without_loopback_port, self.row.redirect_uris)

    def check_client_secret(self, client_secret: str) -> bool:
        overlap_ends = self.row.previous_secret_expires_at
        previous = self.row.previous_secret_digest if overlap_ends and overlap_ends > self.now else None
        return secrets.matches(client_secret, self.row.secret_digest) or secrets.matches(client_secret, previous)

    def check_endpoint_auth_method(self, method: str, endpoint: str) -> bool:
        return METHODS[method] == self.row.authentication

    def check_response_type(self, response_type: str) -> bool:
        return response_type == "code" and self.check_grant_type("authorization_code")

    def check_grant_type(self, grant_type: str) -> bool:
        return grant_type in self.row.grant_types


def _without_loopback_port(uri: str) -> str:
    """Addresses must match exactly, but a desktop program listens on whichever port is free (RFC 8252, 7.3)."""
    try:
        parts = urlsplit(uri)
        port = parts.port
    except ValueError:
        return uri
    loopback = parts.scheme == "http" and parts.hostname in LOOPBACK_HOSTS
    return uri.replace(f":{port}", "", 1) if loopback and port and uri.startswith(f"http://{parts.netloc}") else uri


class PrivateKeyAssertion(JWTBearerClientAssertion):
    """`private_key_jwt` (RFC 7523): asymmetric signatures only, fresh, and each accepted once."""

    def __init__(self, session: Session, settings: Settings, now: datetime) -> None:
        super().__init__()
        self.session, self.settings, self.now = session, settings, now

    def __call__(self, query_client: Callable[[str], Client | None], request: Any) -> Client | None:
        assertion = request.form.get("client_assertion")
        if request.form.get("client_assertion_type") != self.CLIENT_ASSERTION_TYPE or not assertion:
            return None
        client = query_client(assertion_subject(assertion))
        claims = _verified_claims(assertion, client.row) if client else None
        if client is None or claims is None:
            raise InvalidClientError("The assertion is not signed by a key of the client that it names.", None, 401)
        self._check(claims, client.row.id)
        return client

    def _check(self, claims: dict[str, Any], client_id: str) -> None:
        issuer, now = self.settings.base_url, int(self.now.timestamp())
        audiences = [issuer, *(f"{issuer}/oauth/{endpoint}" for endpoint in ("token", "revoke", "introspect"))]
        rules = jwt.JWTClaimsRegistry(
            now,
            _CLOCK_DRIFT_SECONDS,
            iss={"essential": True, "value": client_id},
            aud={"essential": True, "values": audiences},
            exp={"essential": True},
            jti={"essential": True},
        )
        try:
            rules.validate(claims)
        except (JoseError, TypeError):
            message = f"The assertion needs iss and sub {client_id}, aud {issuer}, a jti, and an exp in the future."
            raise InvalidClientError(message.encode("ascii", "replace").decode(), None, 401) from None
        longest = self.settings.client_assertion_seconds
        fresh = claims["iat"] >= now - longest if "iat" in claims else claims["exp"] <= now + longest
        if not (fresh and claims["exp"] <= now + _FURTHEST_EXPIRY_SECONDS + _CLOCK_DRIFT_SECONDS):
            raise InvalidClientError(f"The assertion is too old or lives too long. Give it {longest} s.", None, 401)
        if not self._spend(f"{client_id} {claims['jti']}", datetime.fromtimestamp(claims["exp"], UTC)):
            raise InvalidClientError("The assertion has been used before. Give each a new jti.", None, 401)

    def _spend(self, name: str, expires_at: datetime) -> bool:
        sweep(self.session, SpentAssertion, self.now - timedelta(seconds=2 * _CLOCK_DRIFT_SECONDS))
        first_use = upsert(self.session, SpentAssertion).values(digest=secrets.digest(name), expires_at=expires_at)
        statement = first_use.on_conflict_do_nothing().returning(col(SpentAssertion.digest))
        return self.session.connection().execute(statement).first() is not None


def assertion_subject(assertion: str) -> str:
    """The client that an assertion claims to come from, before anything is checked."""
    try:
        return str(json.loads(jws.extract_compact(assertion.encode()).payload)["sub"])
    except (JoseError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return ""


def _verified_claims(assertion: str, client: ApiClientRow) -> dict[str, Any] | None:
    for public in client.public_keys:
        try:
            return jwt.decode(assertion, jwk.import_key(public), algorithms=ASSERTION_ALGORITHMS).claims
        except (JoseError, ValueError, TypeError):
            continue
    return None
