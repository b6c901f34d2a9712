"""What a verifier finds in a version, and the exchange about it."""

from datetime import datetime
from decimal import Decimal

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import ExactDecimal, UtcDateTime, new_id
from api.store.reports import belongs_to_version


class FindingRow(SQLModel, table=True):
    __tablename__ = "finding"
    __table_args__ = (belongs_to_version(), Index(None, "report_id", "id"))

    id: str = Field(default_factory=lambda: new_id("fnd"), primary_key=True)
    report_id: str
    version: int
    verifier_id: str = Field(foreign_key="organisation.id")
    type: str
    status: str
    description: str
    path: str | None = None
    good: str | None = None
    figure: str | None = None
    reported_value: Decimal | None = Field(default=None, sa_type=ExactDecimal)
    correct_value: Decimal | None = Field(default=None, sa_type=ExactDecimal)
    raised_at: datetime = Field(sa_type=UtcDateTime)


class FindingMessage(SQLModel, table=True):
    __tablename__ = "finding_message"

    id: str = Field(default_factory=lambda: new_id("msg"), primary_key=True)
    finding_id: str = Field(foreign_key="finding.id", ondelete="CASCADE", index=True)
    author: str
    text: str
    written_at: datetime = Field(sa_type=UtcDateTime)
