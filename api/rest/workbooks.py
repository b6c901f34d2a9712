"""The Commission's communication workbook as the start of a report."""

from typing import Annotated

from fastapi import Query, Response

from api.rest.callers import ReportReader, ReportWriter
from api.rest.dependencies import PortalDep, Upload
from api.rest.routing import api_router
from api.services import workbooks
from api.services.workbooks import ImportedReport, WorkbookImport

router = api_router("Reports")


@router.post("/installations/{installation_id}/workbooks", status_code=201)
def import_workbook(
    portal: PortalDep,
    caller: ReportWriter,
    file: Upload,
    installation_id: str,
    year: Annotated[int, Query(description="The calendar year that the report is for.")],
    response: Response,
    name: Annotated[str | None, Query(max_length=255, description="The file's name, for messages.")] = None,
) -> ImportedReport:
    """Start a report from the Commission's communication template, sent as the request's body."""
    imported = workbooks.import_workbook(portal, caller, installation_id, year, file, name)
    response.headers["Location"] = f"/v1/reports/{imported.report.id}"
    return imported


@router.get("/reports/{report_id}/workbook")
def get_workbook_import(portal: PortalDep, caller: ReportReader, report_id: str) -> WorkbookImport:
    """The import's open questions, and the workbook's figures beside the report's. 404 if there was no workbook."""
    return workbooks.get_workbook_import(portal, caller, report_id)
