"""Revocation (RFC 7009) and introspection (RFC 7662). A client can ask only about its own tokens."""

from dataclasses import dataclass
from typing import Any

from authlib.oauth2.rfc7009 import RevocationEndpoint
from authlib.oauth2.rfc7662 import IntrospectionEndpoint

from api.auth import access_tokens
from api.auth.clients import CONFIDENTIAL_METHOD_NAMES, METHOD_NAMES
from api.auth.secrets import digest
from api.store.oauth import AccessTokenRow, ConsentRow, RefreshTokenRow
from api.store.organisations import Organisation


@dataclass
class _Token:
    row: AccessTokenRow | RefreshTokenRow
    consent: ConsentRow | None

    def check_client(self, client: Any) -> bool:
        """Another client's token is never found in the first place."""
        return True


def _own_token(server: Any, secret: str) -> _Token | None:
    if access := server.session.get(AccessTokenRow, digest(secret)):
        return _Token(access, None) if access.client_id == server.client.row.id else None
    refresh = server.session.get(RefreshTokenRow, digest(secret))
    consent = server.session.get(ConsentRow, refresh.consent_id) if refresh else None
    return _Token(refresh, consent) if consent and consent.client_id == server.client.row.id else None


class Revocation(RevocationEndpoint):
    CLIENT_AUTH_METHODS = METHOD_NAMES

    def query_token(self, token_string: str, token_type_hint: str) -> _Token | None:
        return _own_token(self.server, token_string)

    def revoke_token(self, token: _Token, request: Any) -> None:
        if token.consent:
            self.server.revoke(token.consent, "client")
        else:
            self.server.session.delete(token.row)


class Introspection(IntrospectionEndpoint):
    CLIENT_AUTH_METHODS = CONFIDENTIAL_METHOD_NAMES

    def query_token(self, token_string: str, token_type_hint: str) -> Any:
        """The token's claims, if it is good now."""
        server, token = self.server, _own_token(self.server, token_string)
        if token is None:
            return None
        if token.consent and isinstance(token.row, RefreshTokenRow):
            return self._refresh_claims(token.row, token.consent)
        bearer = access_tokens.check(server.session, server.settings, server.now, token_string)
        return bearer and {**bearer.claims, "token_type": "Bearer"}

    def _refresh_claims(self, row: RefreshTokenRow, consent: ConsentRow) -> dict[str, Any] | None:
        suspended = self.server.session.get(Organisation, consent.organisation_id).suspended_at
        if row.used or consent.revoked_at or suspended or row.expires_at <= self.server.now:
            return None
        return {
            "iss": self.server.settings.base_url,
            "sub": consent.person_id,
            "client_id": consent.client_id,
            "organisation_id": consent.organisation_id,
            "scope": consent.scope,
            "exp": int(row.expires_at.timestamp()),
        }

    def check_permission(self, token: Any, client: Any, request: Any) -> bool:
        return True

    def create_introspection_payload(self, token: Any) -> dict[str, Any]:
        return {"active": True, **token} if token else {"active": False}
