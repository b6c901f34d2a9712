"""An installation's monitoring plan: its working copy, and the versions issued from it."""

from datetime import date, datetime
from typing import Any

from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime


class PlanDraft(SQLModel, table=True):
    """Every change to a plan locks its installation's row first."""

    __tablename__ = "monitoring_plan"

    installation_id: str = Field(foreign_key="installation.id", ondelete="CASCADE", primary_key=True)
    revision: int
    # The report whose activity data fills the plan. Without one, the installation's newest does.
    report_id: str | None = Field(default=None, foreign_key="report.id", ondelete="SET NULL")
    # domain.monitoring.plan.Plan, as JSON.
    content: dict[str, Any] = Field(sa_type=JsonText)


class PlanVersion(SQLModel, table=True):
    """An issued version. It never changes."""

    __tablename__ = "monitoring_plan_version"

    installation_id: str = Field(foreign_key="installation.id", ondelete="CASCADE", primary_key=True)
    number: int = Field(primary_key=True)
    applies_from: date
    issued_at: datetime = Field(sa_type=UtcDateTime)
    reason: str
    # The numbers of the elements that differ from the version before, and of those that have gaps.
    changed_elements: list[int] = Field(sa_type=JsonText)
    incomplete_elements: list[int] = Field(sa_type=JsonText)
    # Of `document`.
    sha256: str
    # domain.documents.model.Document, as the exact bytes of UTF-8 JSON that were hashed.
    document: bytes
