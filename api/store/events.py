"""The append-only log. Each recipient has its own copy of an event, numbered without gaps."""

from datetime import datetime
from typing import Any

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime


class EventRow(SQLModel, table=True):
    __tablename__ = "event"
    __table_args__ = (Index(None, "recipient_id", "report_id", "number"),)

    recipient_id: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    id: str
    type: str
    occurred_at: datetime = Field(sa_type=UtcDateTime)
    actor_organisation_id: str | None = None
    actor_organisation_name: str | None = None
    actor_id: str | None = None
    actor_name: str | None = None
    installation_id: str | None = None
    report_id: str | None = None
    data: dict[str, Any] = Field(sa_type=JsonText)


class EventCounter(SQLModel, table=True):
    """The last number given to a recipient. Its row stays locked until commit, so numbers follow commit order."""

    __tablename__ = "event_counter"

    recipient_id: str = Field(primary_key=True)
    last_number: int
