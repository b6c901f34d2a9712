"""The three grants, with the choices that RFC 9700 asks for in place of Authlib's defaults."""

import logging
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from authlib.oauth2.rfc6749 import InvalidGrantError, InvalidRequestError, grants
from authlib.oauth2.rfc7636 import CodeChallenge

from api.auth.clients import METHOD_NAMES
from api.auth.expiry import sweep
from api.auth.secrets import digest
from api.store.oauth import AuthorizationCodeRow, ConsentRow, RefreshTokenRow
from api.store.organisations import Organisation
from api.store.people import Membership

# At the debug level Authlib's grants would write whole tokens to the log.
logging.getLogger(grants.__name__).setLevel(logging.INFO)

# A spent code is remembered for this long after its end, so that a late replay still revokes its tokens.
_CODE_MEMORY = timedelta(days=1)


@dataclass
class Credential:
    """A code or refresh token with the consent behind it, in the shape that Authlib asks for."""

    row: Any
    consent: ConsentRow
    code_challenge_method = "S256"

    @property
    def code_challenge(self) -> str:
        return str(self.row.code_challenge)

    def get_redirect_uri(self) -> str:
        return str(self.row.redirect_uri)

    def get_scope(self) -> str:
        return self.consent.scope

    def check_client(self, client: Any) -> bool:
        return bool(self.consent.client_id == client.row.id)


def _unspent(server: Any, table: type[AuthorizationCodeRow | RefreshTokenRow], secret: str, client: Any) -> Credential:
    """The client's row is locked by now, so of two uses of one secret the second sees that it is spent."""
    row = server.session.get(table, digest(secret))
    consent = server.session.get(ConsentRow, row.consent_id) if row else None
    if consent is None or consent.client_id != client.row.id or consent.revoked_at:
        raise InvalidGrantError("This is not known, or has been revoked. Ask the person to authorize again.")
    if row.used:
        server.revoke(consent, "reused")
        raise InvalidGrantError("This has been used before, so every token that came from it is now revoked.")
    if row.expires_at <= server.now:
        raise InvalidGrantError("This has expired. Ask the person to authorize again.")
    member = server.session.get(Membership, (consent.organisation_id, consent.person_id))
    if member is None or server.session.get(Organisation, consent.organisation_id).suspended_at:
        raise InvalidGrantError("The person can no longer act for that organisation.")
    return Credential(row, consent)


class ClientCredentials(grants.ClientCredentialsGrant):
    TOKEN_ENDPOINT_AUTH_METHODS = METHOD_NAMES


class AuthorizationCode(grants.AuthorizationCodeGrant):
    TOKEN_ENDPOINT_AUTH_METHODS = METHOD_NAMES

    def save_authorization_code(self, code: str, request: Any) -> None:
        server = self.server
        sweep(server.session, AuthorizationCodeRow, server.now - _CODE_MEMORY)
        server.session.add(
            AuthorizationCodeRow(
                digest=digest(code),
                consent_id=request.user.id,
                redirect_uri=request.payload.redirect_uri,
                code_challenge=request.payload.data["code_challenge"],
                expires_at=request.user.expires_at,
            )
        )

    def query_authorization_code(self, code: str, client: Any) -> Credential:
        return _unspent(self.server, AuthorizationCodeRow, code, client)

    def delete_authorization_code(self, authorization_code: Credential) -> None:
        authorization_code.row.used = True

    def authenticate_user(self, authorization_code: Credential) -> ConsentRow:
        return authorization_code.consent


class RefreshToken(grants.RefreshTokenGrant):
    TOKEN_ENDPOINT_AUTH_METHODS = METHOD_NAMES
    INCLUDE_NEW_REFRESH_TOKEN = True

    def authenticate_refresh_token(self, refresh_token: str) -> Any:
        return _unspent(self.server, RefreshTokenRow, refresh_token, self.request.client)

    def authenticate_user(self, refresh_token: Any) -> Any:
        return refresh_token.consent

    def revoke_old_credential(self, refresh_token: Any) -> None:
        refresh_token.row.used = True


class RequiredCodeChallenge(CodeChallenge):
    """PKCE for every client, and never in plain."""

    def validate_code_challenge(self, grant: Any, redirect_uri: str) -> None:
        if grant.request.payload.data.get("code_challenge_method") != "S256":
            raise InvalidRequestError("PKCE is required: send code_challenge with code_challenge_method=S256.")
        super().validate_code_challenge(grant, redirect_uri)
