"""What is kept of the workbook from which a report was started."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from api.store.columns import UtcDateTime


class WorkbookImportRow(SQLModel, table=True):
    __tablename__ = "workbook_import"

    report_id: str = Field(foreign_key="report.id", ondelete="CASCADE", primary_key=True)
    file_name: str
    sha256: str
    imported_at: datetime = Field(sa_type=UtcDateTime)
    # api.formats.workbook.record.Record, as UTF-8 JSON.
    record: bytes
