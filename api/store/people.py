"""People, the organisations they belong to, and the links and cookies that let them in."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime


class Person(SQLModel, table=True):
    __tablename__ = "person"

    id: str = Field(primary_key=True)
    email: str = Field(unique=True)
    email_confirmed: bool = False
    confirmation_digest: str | None = Field(default=None, index=True)
    name: str
    password_hash: str
    totp_key: str | None = None
    totp_key_offered: str | None = None
    totp_spent_step: int = 0
    recovery_code_digests: list[str] = Field(default_factory=list, sa_type=JsonText)
    last_organisation_id: str | None = None
    last_address_digest: str | None = None
    created_at: datetime = Field(sa_type=UtcDateTime)


class Membership(SQLModel, table=True):
    __tablename__ = "membership"

    organisation_id: str = Field(primary_key=True, foreign_key="organisation.id")
    person_id: str = Field(primary_key=True, foreign_key="person.id", index=True)
    role: str
    joined_at: datetime = Field(sa_type=UtcDateTime)


class InvitationRow(SQLModel, table=True):
    __tablename__ = "invitation"

    id: str = Field(primary_key=True)
    digest: str = Field(unique=True)
    organisation_id: str = Field(foreign_key="organisation.id", index=True)
    email: str
    role: str
    invited_by: str | None = None
    created_at: datetime = Field(sa_type=UtcDateTime)
    expires_at: datetime = Field(sa_type=UtcDateTime)


class PasswordResetRow(SQLModel, table=True):
    __tablename__ = "password_reset"

    person_id: str = Field(primary_key=True, foreign_key="person.id")
    digest: str = Field(unique=True)
    expires_at: datetime = Field(sa_type=UtcDateTime)


class BrowserSession(SQLModel, table=True):
    __tablename__ = "browser_session"

    digest: str = Field(primary_key=True)
    person_id: str = Field(foreign_key="person.id", index=True)
    organisation_id: str | None = None
    awaits_code: bool = False
    last_seen_at: datetime = Field(sa_type=UtcDateTime)
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)


class AttemptCount(SQLModel, table=True):
    """Recent failures of one account or address, shared by all servers."""

    __tablename__ = "attempt_count"

    digest: str = Field(primary_key=True)
    attempts: int
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)


class DemoAccountRow(SQLModel, table=True):
    """A button on the sign-in page of a demonstration."""

    __tablename__ = "demo_account"

    id: str = Field(primary_key=True)
    person_id: str = Field(foreign_key="person.id")
    organisation_id: str = Field(foreign_key="organisation.id")
    title: str
    description: str
