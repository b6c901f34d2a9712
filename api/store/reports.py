"""A report, its one draft, and its frozen versions."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import BigInteger, ForeignKeyConstraint, Index, UniqueConstraint
from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime, new_id


def belongs_to_version(number: str = "version") -> ForeignKeyConstraint:
    """For a table with a `report_id` and a version's number, whose rows go when the version goes."""
    target = ["report_version.report_id", "report_version.number"]
    return ForeignKeyConstraint(["report_id", number], target, ondelete="CASCADE")


class ReportRow(SQLModel, table=True):
    """Every change to a report or its versions locks this row first."""

    __tablename__ = "report"
    __table_args__ = (UniqueConstraint("installation_id", "year"), Index(None, "organisation_id", "id"))

    id: str = Field(default_factory=lambda: new_id("rep"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    installation_id: str = Field(foreign_key="installation.id")
    year: int
    # "draft" while there is one, else the status of the last frozen version.
    status: str
    # The number of the last frozen version, 0 before the first. A draft has the next number.
    last_frozen: int = 0
    # The verified version that is in force.
    verified_version: int | None = None
    revision: int = 1
    created_at: datetime = Field(sa_type=UtcDateTime)
    updated_at: datetime = Field(sa_type=UtcDateTime)


class ReportDraft(SQLModel, table=True):
    """The data as the operator saved it, and what was calculated from it then. Each is UTF-8 JSON."""

    __tablename__ = "report_draft"

    report_id: str = Field(foreign_key="report.id", ondelete="CASCADE", primary_key=True)
    # Of all that `result` rests on. If a file, a supplier's value or a table changes, the result is out of date.
    inputs_sha256: str
    reference_rows: bytes
    data: bytes
    result: bytes


class ReportVersion(SQLModel, table=True):
    """A frozen version's small columns. Only its status, and what explains the status, ever change."""

    __tablename__ = "report_version"
    __table_args__ = (Index(None, "verifier_id", "submitted_at", "report_id", "number"),)

    report_id: str = Field(foreign_key="report.id", ondelete="CASCADE", primary_key=True)
    number: int = Field(primary_key=True)
    # submitted, verified, not_verified, returned or superseded
    status: str
    status_changed_at: datetime = Field(sa_type=UtcDateTime)
    submitted_at: datetime = Field(sa_type=UtcDateTime)
    # Of VersionContent.manifest.
    sha256: str
    operator_name: str
    installation_name: str
    country: str
    verifier_id: str | None = Field(default=None, foreign_key="organisation.id")
    verifier_name: str | None = None
    note: str | None = None
    engine_version: str
    table_versions: dict[str, str] = Field(sa_type=JsonText)
    monitoring_plan_version: str | None = None
    required_scopes: list[str] = Field(sa_type=JsonText)
    # api.services.report_views.VerificationRecord, as JSON.
    verification: dict[str, Any] | None = Field(default=None, sa_type=JsonText)
    # "operator" or "verifier"
    returned_by: str | None = None
    return_reason: str | None = None
    superseded_by: int | None = None


class VersionContent(SQLModel, table=True):
    """What was frozen, as the exact bytes of UTF-8 JSON that were hashed."""

    __tablename__ = "version_content"
    __table_args__ = (belongs_to_version("number"),)

    report_id: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    # Holds the SHA-256 of `data`, `result`, `reference_rows` and each file.
    manifest: bytes
    reference_rows: bytes
    # With the identity of operator and installation and the suppliers' values filled in: it recalculates offline.
    data: bytes
    result: bytes
    # As the operator saved it. A correction starts from this.
    entered_data: bytes


class ReportFile(SQLModel, table=True):
    """A name for a blob in one version, or in the draft that will have that number."""

    __tablename__ = "report_file"

    report_id: str = Field(foreign_key="report.id", ondelete="CASCADE", primary_key=True)
    version: int = Field(primary_key=True)
    # "evidence" is the operator's and is frozen with the version; "verification" is a copy of the verification report.
    purpose: str = Field(default="evidence", primary_key=True)
    name: str = Field(primary_key=True)
    blob_id: str = Field(foreign_key="blob.id", index=True)
    size: int = Field(sa_type=BigInteger)
    sha256: str
    uploaded_at: datetime = Field(sa_type=UtcDateTime)


class VerifierFetch(SQLModel, table=True):
    """A day on which a version's verifier read it."""

    __tablename__ = "verifier_fetch"
    __table_args__ = (belongs_to_version(),)

    report_id: str = Field(primary_key=True)
    version: int = Field(primary_key=True)
    day: date = Field(primary_key=True)
