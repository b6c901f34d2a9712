"""Who may read an installation's summaries, who acts for a declarant, and who has fetched what."""

from datetime import date, datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime, new_id
from api.store.reports import belongs_to_version


class DisclosureRow(SQLModel, table=True):
    """Its terms never change. To alter them, the operator revokes it and makes another."""

    __tablename__ = "disclosure"
    __table_args__ = (
        Index(None, "recipient", "installation_id"),
        Index(None, "installation_id", "id"),
        Index(None, "organisation_id", "id"),
    )

    id: str = Field(default_factory=lambda: new_id("dis"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    installation_id: str = Field(foreign_key="installation.id", ondelete="CASCADE")
    # "declarant", "customer" or "link"
    kind: str
    # An EORI, an organisation's id or the digest of a link's secret. No two of these can look alike.
    recipient: str
    label: str | None = None
    # Null means all of them, future ones included.
    years: list[int] | None = Field(default=None, sa_type=JsonText)
    goods: list[str] | None = Field(default=None, sa_type=JsonText)
    full_report: bool = False
    include_unverified: bool = False
    created_at: datetime = Field(sa_type=UtcDateTime)
    expires_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    revoked_at: datetime | None = Field(default=None, sa_type=UtcDateTime)


class DisclosureGood(SQLModel, table=True):
    """One of a disclosure's `goods`, in a form that a query can join."""

    __tablename__ = "disclosure_good"

    disclosure_id: str = Field(foreign_key="disclosure.id", ondelete="CASCADE", primary_key=True)
    good: str = Field(primary_key=True)


class RepresentativeRow(SQLModel, table=True):
    """A declarant's leave for the holder of another EORI to read what is disclosed to its own."""

    __tablename__ = "representative"

    id: str = Field(default_factory=lambda: new_id("rpr"), primary_key=True)
    declarant_id: str = Field(foreign_key="organisation.id", index=True)
    declarant_eori: str = Field(index=True)
    eori: str = Field(index=True)
    label: str | None = None
    created_at: datetime = Field(sa_type=UtcDateTime)
    revoked_at: datetime | None = Field(default=None, sa_type=UtcDateTime)


class FetchRow(SQLModel, table=True):
    """One reader's fetches of one version on one day (UTC)."""

    __tablename__ = "summary_fetch"
    __table_args__ = (
        belongs_to_version(),
        Index(None, "report_id", "version", "reader", "day", unique=True),
        Index(None, "organisation_id", "id"),
        Index(None, "disclosure_id", "id"),
    )

    id: str = Field(primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    installation_id: str
    disclosure_id: str
    report_id: str
    version: int
    year: int
    # An organisation's id, or for a link its disclosure's.
    reader: str
    reader_name: str | None = None
    on_behalf_of: str | None = None
    day: date
    first_fetched_at: datetime = Field(sa_type=UtcDateTime)
    documents: list[str] = Field(sa_type=JsonText)
