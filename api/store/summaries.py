"""What readers need of a frozen version, copied out when it is frozen so that they never load the whole."""

from datetime import datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime
from api.store.reports import belongs_to_version


class SummaryRow(SQLModel, table=True):
    """Only `operator_approved` ever changes. The status is the version's."""

    __tablename__ = "summary"
    __table_args__ = (belongs_to_version(), Index(None, "installation_id", "year", "report_id", "version"))

    report_id: str = Field(primary_key=True)
    version: int = Field(primary_key=True)
    organisation_id: str
    # Whether an admin has approved the operator under the name that this version gives, then or since.
    operator_approved: bool = False
    installation_id: str
    year: int
    country: str
    # The names of operator and installation, folded for searching.
    names: str
    addendum_eoris: list[str] = Field(sa_type=JsonText)
    electricity_good: str | None = None
    # api.services.summary_views.Outline, as JSON.
    outline: str


class SummaryGood(SQLModel, table=True):
    __tablename__ = "summary_good"
    __table_args__ = (belongs_to_version(),)

    report_id: str = Field(primary_key=True)
    version: int = Field(primary_key=True)
    good_id: str = Field(primary_key=True)
    cn_code: str


class SummaryDocument(SQLModel, table=True):
    """The points of Annex IV 1.2, kept from their first fetch so that later ones never load the frozen version."""

    __tablename__ = "summary_document"
    __table_args__ = (belongs_to_version(),)

    report_id: str = Field(primary_key=True)
    version: int = Field(primary_key=True)
    # Empty for the whole summary, else the digest of the ids of an extract's goods.
    extract: str = Field(primary_key=True)
    content: str


class SuppliedPrecursorRow(SQLModel, table=True):
    """A purchased precursor of a frozen version whose values were copied from a supplier's summary."""

    __tablename__ = "supplied_precursor"
    __table_args__ = (belongs_to_version(), Index(None, "summary_id", "summary_version"))

    report_id: str = Field(primary_key=True)
    version: int = Field(primary_key=True)
    position: int = Field(primary_key=True)
    organisation_id: str
    installation_id: str
    precursor_id: str | None = None
    # No foreign key: the supplier may delete its report after six years, and the customer's stays whole.
    summary_id: str
    summary_version: int
    good: str
    superseded_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    upstream_superseded_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
