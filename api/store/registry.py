"""Versions sent to a registry connector, and its receipts."""

from datetime import datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import UtcDateTime, new_id
from api.store.reports import belongs_to_version


class FilingRow(SQLModel, table=True):
    __tablename__ = "filing"
    __table_args__ = (
        belongs_to_version(),
        Index(None, "connector_id", "number", unique=True),
        Index(None, "report_id", "version"),
        Index(None, "organisation_id", "id"),
    )

    id: str = Field(default_factory=lambda: new_id("fil"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    installation_id: str
    report_id: str
    version: int
    year: int
    connector_id: str = Field(foreign_key="organisation.id")
    connector_name: str
    # Its place in the connector's feed.
    number: int
    # sent, accepted or rejected
    state: str = "sent"
    sent_at: datetime = Field(sa_type=UtcDateTime)
    fetched_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    received_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    reference: str | None = None
    registry_installation_id: str | None = None
    message: str | None = None


class FilingCounter(SQLModel, table=True):
    """The last number in a connector's feed. Its row stays locked until commit, so numbers follow commit order."""

    __tablename__ = "filing_counter"

    connector_id: str = Field(primary_key=True)
    last_number: int
