"""Installations."""

from datetime import datetime
from decimal import Decimal

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import ExactDecimal, UtcDateTime, new_id


class InstallationRow(SQLModel, table=True):
    __tablename__ = "installation"
    __table_args__ = (Index(None, "organisation_id", "id"),)

    id: str = Field(default_factory=lambda: new_id("ins"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    name: str
    country: str
    address: str | None = None
    unlocode: str | None = None
    latitude: Decimal | None = Field(default=None, sa_type=ExactDecimal)
    longitude: Decimal | None = Field(default=None, sa_type=ExactDecimal)
    timezone: str | None = None
    registry_id: str | None = None
    revision: int = 1
    created_at: datetime = Field(sa_type=UtcDateTime)
    updated_at: datetime = Field(sa_type=UtcDateTime)
