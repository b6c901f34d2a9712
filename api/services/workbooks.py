"""Starting a report from the Commission's workbook, and following up what the import left open."""

import hashlib
from datetime import datetime
from typing import IO

from sqlmodel import Session

from api.formats.tables import TableError, TableLimits
from api.formats.workbook.comparison import WorkbookReview, review
from api.formats.workbook.conversion import Conversion, convert_workbook
from api.formats.workbook.record import Record
from api.services.calculations import table_limits
from api.services.caller import Caller, Scope
from api.services.errors import Invalid, NotFound, TooLarge
from api.services.fields import View
from api.services.portal import Portal
from api.services.reference import current_reference
from api.services.report_access import own_installation, own_report
from api.services.report_edits import create_report
from api.services.report_views import Report
from api.services.reports import get_report
from api.store.reports import ReportRow
from api.store.workbooks import WorkbookImportRow
from domain.activity.reading import read_activity
from domain.reference import Reference

UNNAMED = "The workbook"


class WorkbookImport(WorkbookReview):
    """What became of the workbook from which a report was started, judged against the report as it now stands."""

    report_id: str
    file_name: str
    sha256: str
    imported_at: datetime


class ImportedReport(View):
    report: Report
    workbook: WorkbookImport


def import_workbook(
    portal: Portal, caller: Caller, installation_id: str, year: int, file: IO[bytes], file_name: str | None = None
) -> ImportedReport:
    """Start the year's report as a draft. What the workbook lacks stays open as questions."""
    with portal.db.read() as session:
        own_installation(session, caller, installation_id, Scope.REPORTS_WRITE)
    if faults := read_activity({"year": year}).faults:
        raise Invalid.at("year", faults[0].code, faults[0].message)
    name = "".join(filter(str.isprintable, file_name or ""))[:200].strip() or UNNAMED
    content = file.read()
    conversion = portal.run(converted, content, name, year, current_reference(portal), table_limits(portal.settings))
    row = WorkbookImportRow(
        report_id="",
        file_name=name,
        sha256=hashlib.sha256(content).hexdigest(),
        imported_at=portal.now(),
        record=conversion.record.model_dump_json().encode(),
    )

    def keep(session: Session, report: ReportRow) -> None:
        row.report_id = report.id
        session.add(row)

    report = create_report(portal, caller, installation_id, conversion.data, also=keep)
    return ImportedReport(report=report, workbook=_view(row, report))


def get_workbook_import(portal: Portal, caller: Caller, report_id: str) -> WorkbookImport:
    found = find_workbook_import(portal, caller, get_report(portal, caller, report_id))
    if found is None:
        raise NotFound
    return found


def find_workbook_import(portal: Portal, caller: Caller, report: Report) -> WorkbookImport | None:
    """For a report that has just been read. None if it was not started from a workbook. Only its operator sees this."""
    with portal.db.read() as session:
        own_report(session, caller, report.id, Scope.REPORTS_READ)
        row = session.get(WorkbookImportRow, report.id)
    return _view(row, report) if row else None


def _view(row: WorkbookImportRow, report: Report) -> WorkbookImport:
    reviewed = review(Record.model_validate_json(row.record), report.data, report.result)
    return WorkbookImport(**dict(reviewed), **row.model_dump(exclude={"record"}))


def converted(content: bytes, name: str, year: int, reference: Reference, limits: TableLimits) -> Conversion:
    try:
        return convert_workbook(content, name, year, reference, limits)
    except TableError as error:
        if error.code == "too_large":
            raise TooLarge(str(error)) from None
        raise Invalid.at("", "workbook_unreadable", str(error)) from None
