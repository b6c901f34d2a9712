"""API clients, what people have allowed them, and the tokens they hold. No secret is stored, only its digest."""

from datetime import datetime
from typing import Any

from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime


class ApiClientRow(SQLModel, table=True):
    __tablename__ = "api_client"

    id: str = Field(primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id", index=True)
    name: str
    scopes: list[str] = Field(sa_type=JsonText)
    grant_types: list[str] = Field(sa_type=JsonText)
    redirect_uris: list[str] = Field(default_factory=list, sa_type=JsonText)
    authentication: str
    secret_digest: str | None = None
    previous_secret_digest: str | None = None
    previous_secret_expires_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    public_keys: list[dict[str, Any]] = Field(default_factory=list, sa_type=JsonText)
    created_at: datetime = Field(sa_type=UtcDateTime)
    last_used_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    last_address_digest: str | None = None
    revoked_at: datetime | None = Field(default=None, sa_type=UtcDateTime)


class ConsentRow(SQLModel, table=True):
    """A person's leave for a client to act for them in one organisation. Its tokens are one family."""

    __tablename__ = "consent"

    id: str = Field(primary_key=True)
    client_id: str = Field(foreign_key="api_client.id", index=True)
    person_id: str = Field(foreign_key="person.id", index=True)
    organisation_id: str = Field(foreign_key="organisation.id", index=True)
    scope: str
    created_at: datetime = Field(sa_type=UtcDateTime)
    expires_at: datetime = Field(sa_type=UtcDateTime)
    revoked_at: datetime | None = Field(default=None, sa_type=UtcDateTime)


class AuthorizationCodeRow(SQLModel, table=True):
    __tablename__ = "authorization_code"

    digest: str = Field(primary_key=True)
    consent_id: str = Field(foreign_key="consent.id")
    redirect_uri: str
    code_challenge: str
    used: bool = False
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)


class RefreshTokenRow(SQLModel, table=True):
    __tablename__ = "refresh_token"

    digest: str = Field(primary_key=True)
    consent_id: str = Field(foreign_key="consent.id")
    used: bool = False
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)


class AccessTokenRow(SQLModel, table=True):
    """A signed token counts only while its row exists, so deleting the row revokes it on every server at once."""

    __tablename__ = "access_token"

    digest: str = Field(primary_key=True)
    client_id: str = Field(foreign_key="api_client.id", index=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    consent_id: str | None = Field(default=None, foreign_key="consent.id")
    key_id: str
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)


class SpentAssertion(SQLModel, table=True):
    __tablename__ = "spent_assertion"

    digest: str = Field(primary_key=True)
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)
