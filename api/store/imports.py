"""A declarant's import lines, its mapping of suppliers and the values that it recorded itself. All are private."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import Index, UniqueConstraint
from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime, new_id


class ImportUploadRow(SQLModel, table=True):
    __tablename__ = "import_upload"
    __table_args__ = (UniqueConstraint("organisation_id", "digest"),)

    id: str = Field(default_factory=lambda: new_id("imp"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    name: str
    # Of the lines as they were read, so that it is the same for a file that was saved again in another format.
    digest: str
    line_count: int
    repeated_count: int
    first_date: date
    last_date: date
    notes: list[str] = Field(sa_type=JsonText)
    uploaded_at: datetime = Field(sa_type=UtcDateTime)


class ImportLineRow(SQLModel, table=True):
    """Every upload keeps all its lines. Of those with one fingerprint, the latest upload's counts."""

    __tablename__ = "import_line"
    __table_args__ = (Index(None, "organisation_id", "fingerprint", "upload_id"),)

    upload_id: str = Field(foreign_key="import_upload.id", ondelete="CASCADE", primary_key=True)
    position: int = Field(primary_key=True)
    organisation_id: str
    fingerprint: str
    day: date
    # Empty for the declarant itself.
    importer: str
    cn_code: str
    # Decimals as text: tonnes or MWh, and the fraction of clinker or nitrogen.
    quantity: str | None = None
    content: str | None = None
    origin: str | None = None
    supplier: str | None = None
    production_year: int | None = None
    reference: str | None = None
    sheet: str | None = None
    row: int


class SupplierMappingRow(SQLModel, table=True):
    __tablename__ = "supplier_mapping"
    __table_args__ = (UniqueConstraint("organisation_id", "supplier_key"),)

    id: str = Field(default_factory=lambda: new_id("map"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    supplier_key: str
    supplier: str
    # A mapping gives no access: it leads only to what is disclosed at the time of each estimate.
    installation_ids: list[str] = Field(sa_type=JsonText)


class OwnEntryRow(SQLModel, table=True):
    __tablename__ = "own_entry"
    __table_args__ = (UniqueConstraint("organisation_id", "subject"),)

    id: str = Field(default_factory=lambda: new_id("own"), primary_key=True)
    organisation_id: str = Field(foreign_key="organisation.id")
    # The digest of its supplier, country, year, CN code and composition.
    subject: str
    # "typed" or "workbook"
    source: str
    # api.services.own_entry_views.OwnEntryInput, as JSON.
    entry: dict[str, Any] = Field(sa_type=JsonText)
    updated_at: datetime = Field(sa_type=UtcDateTime)
