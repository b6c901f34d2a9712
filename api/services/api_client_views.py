"""An API client as its owner describes it and sees it."""

import re
from datetime import datetime
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, StringConstraints

from api.auth.clients import LOOPBACK_HOSTS
from api.services.caller import Scope
from api.services.fields import Input, Name, View
from api.settings import DAY

_ADDRESS = re.compile(r"https?://([A-Za-z0-9.-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?([/?][\w.~%!$&'()+,;=:@/?-]*)?", re.A)


def _redirect_uri(uri: str) -> str:
    if not _ADDRESS.fullmatch(uri) or (uri.startswith("http:") and urlsplit(uri).hostname not in LOOPBACK_HOSTS):
        raise ValueError("Give a whole https:// address (or http://127.0.0.1) without a #fragment or a wildcard.")
    return uri


GrantType = Literal["client_credentials", "authorization_code", "refresh_token"]
Scopes = Annotated[list[Scope], Field(min_length=1, max_length=100)]
GrantTypes = Annotated[list[GrantType], Field(min_length=1, max_length=3)]
RedirectUris = Annotated[
    list[Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000), AfterValidator(_redirect_uri)]],
    Field(max_length=20),
]
PublicKeys = Annotated[list[Annotated[str, StringConstraints(max_length=10_000)]], Field(max_length=5)]


class NewApiClient(Input):
    name: Name
    scopes: Scopes
    grant_types: GrantTypes = Field(default=["client_credentials"])
    authentication: Literal["client_secret", "private_key_jwt", "none"] = "client_secret"
    """`none` is for a program that cannot keep a secret, and allows only the authorization code grant."""
    redirect_uris: RedirectUris = Field(default_factory=list)
    public_keys: PublicKeys = Field(default_factory=list)
    """For `private_key_jwt`: each a P-256 or RSA public key, as PEM or as the text of a JWK."""


class ApiClientChanges(Input):
    """Only the fields that are sent change."""

    name: Name | None = None
    scopes: Scopes | None = None
    redirect_uris: RedirectUris | None = None
    public_keys: PublicKeys | None = None


class SecretRotation(Input):
    overlap_seconds: Annotated[int, Field(ge=0, le=7 * DAY)] = 0
    """How long the old secret still works. With 0 it stops at once, and so do the client's access tokens."""


class ApiClient(View):
    id: str
    """The `client_id`."""
    name: str
    status: str
    """active or revoked."""
    scopes: list[str]
    grant_types: list[str]
    authentication: str
    redirect_uris: list[str]
    public_keys: list[str]
    """Each as the text of a JWK."""
    created_at: datetime
    last_used_at: datetime | None
    """When it last got a token."""
    previous_secret_expires_at: datetime | None
    revoked_at: datetime | None


class ApiClientWithSecret(ApiClient):
    client_id: str
    client_secret: str | None = Field(repr=False)
    """Shown only now: the portal keeps a digest."""
