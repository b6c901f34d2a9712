"""What a verifier enters on its worksheet for a version."""

from datetime import datetime
from decimal import Decimal

from sqlmodel import Field, SQLModel

from api.store.columns import ExactDecimal, UtcDateTime
from api.store.reports import belongs_to_version


class WorksheetEntry(SQLModel, table=True):
    __tablename__ = "worksheet"
    __table_args__ = (belongs_to_version(),)

    report_id: str = Field(primary_key=True)
    version: int = Field(primary_key=True)
    verifier_total: Decimal = Field(sa_type=ExactDecimal)
    justification: str | None = None
    saved_at: datetime = Field(sa_type=UtcDateTime)
