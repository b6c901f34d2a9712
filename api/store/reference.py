"""Versions of the legal tables that the host has loaded on top of the packaged ones. Their rows never change."""

from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, SQLModel

from api.store.columns import UtcDateTime


class ReferenceEdition(SQLModel, table=True):
    __tablename__ = "reference_edition"
    __table_args__ = (UniqueConstraint("name", "version"),)

    # 1, 2, 3 and so on, in the order of loading.
    number: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    name: str
    version: str
    source: str
    valid_from: int
    valid_to: int | None = None
    amends: bool
    # The validated rows, as CSV.
    content: str
    loaded_at: datetime = Field(sa_type=UtcDateTime)
    # The version of this table that the package had then.
    packaged_version: str | None = None
    withdrawn_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
