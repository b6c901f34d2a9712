"""Getting an access token, and a new one before it expires."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import httpx

from .errors import Unauthenticated, checked

_ASSERTION = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
_MARGIN_SECONDS = 30


@dataclass
class Credentials:
    """Who the client is. An API client needs only its id and secret."""

    client_id: str | None = None
    client_secret: str | None = field(default=None, repr=False)
    scope: str | None = None
    """Scopes apart by spaces. All of the client's, if left out."""
    client_assertion: Callable[[], str] | None = None
    """In place of a secret: gives a newly signed JWT each time (`private_key_jwt`)."""
    refresh_token: str | None = field(default=None, repr=False)
    """To act for a person who gave consent."""
    on_refresh: Callable[[str], object] | None = None
    """Is given each new refresh token, to store. The one before is then spent."""
    access_token: str | None = field(default=None, repr=False)
    """A token that you already have. Without `client_id` it is never renewed."""
    _renew_at: float = field(default=float("inf"), init=False, repr=False)

    def is_due(self) -> bool:
        return self.client_id is not None and (self.access_token is None or time.time() >= self._renew_at)

    def refused(self, token: str | None) -> bool:
        """Note that the portal refused this token. True if another can be had."""
        if token == self.access_token:
            self._renew_at = 0
        return self.client_id is not None

    def request(self) -> dict[str, Any]:
        form = {
            "grant_type": "refresh_token" if self.refresh_token else "client_credentials",
            "client_id": self.client_id,
            "client_secret": self.client_secret,
            "refresh_token": self.refresh_token,
            "scope": self.scope,
        }
        if self.client_assertion:
            form |= {"client_assertion_type": _ASSERTION, "client_assertion": self.client_assertion()}
        return {"method": "POST", "url": "/oauth/token", "data": {name: text for name, text in form.items() if text}}

    def accept(self, response: httpx.Response) -> None:
        if response.status_code == httpx.codes.BAD_REQUEST:
            raise Unauthenticated(response)
        token = checked(response).json()
        self.access_token = token["access_token"]
        self._renew_at = time.time() + max(token["expires_in"] - _MARGIN_SECONDS, token["expires_in"] / 2)
        if token.get("refresh_token"):
            self.refresh_token = token["refresh_token"]
            if self.on_refresh:
                self.on_refresh(token["refresh_token"])
