"""Requests to an operator for its data."""

from datetime import date, datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime, new_id


class RequestRow(SQLModel, table=True):
    __tablename__ = "data_request"
    __table_args__ = (Index(None, "requester_id", "id"), Index(None, "operator_id", "id"))

    id: str = Field(default_factory=lambda: new_id("req"), primary_key=True)
    requester_id: str = Field(foreign_key="organisation.id")
    # The requester as it was when it asked, so that it cannot take another name while the operator decides.
    requester_name: str
    requester_approved: bool
    # Null where it asks as a customer.
    requester_eori: str | None = None
    # Null until an operator takes up the link.
    operator_id: str | None = Field(default=None, foreign_key="organisation.id")
    operator_name: str | None = None
    link_digest: str | None = Field(default=None, unique=True)
    link_expires_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    email: str | None = None
    supplier_name: str | None = None
    installation_name: str | None = None
    years: list[int] | None = Field(default=None, sa_type=JsonText)
    cn_codes: list[str] | None = Field(default=None, sa_type=JsonText)
    message: str | None = None
    needed_by: date | None = None
    # open, fulfilled, declined or withdrawn
    status: str = "open"
    reply: str | None = None
    installation_id: str | None = None
    disclosure_id: str | None = None
    created_at: datetime = Field(sa_type=UtcDateTime)
    closed_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
