"""A report's evidence and series, and the copy of its verification report."""

from fastapi import Response

from api.rest.callers import ReportReader, ReportWriter, VerificationWriter
from api.rest.dependencies import IfMatch, PortalDep, Upload
from api.rest.reports import Version
from api.rest.responses import FILE_RESPONSE, attachment
from api.rest.routing import api_router
from api.services import report_files
from api.services.paging import Page
from api.services.report_files import Download, UploadedFile
from api.services.report_views import StoredFile

router = api_router("Files")


@router.get("/reports/{report_id}/files")
def list_files(portal: PortalDep, caller: ReportReader, report_id: str, version: Version = None) -> Page[StoredFile]:
    """All files of a version, by name, on one page."""
    return Page[StoredFile](items=report_files.list_files(portal, caller, report_id, version))


@router.put("/reports/{report_id}/files/{name:path}")
def upload_file(
    portal: PortalDep,
    caller: ReportWriter,
    report_id: str,
    name: str,
    file: Upload,
    response: Response,
    if_match: IfMatch = None,
) -> UploadedFile:
    """Add the request's body to the draft under this name, or replace the file that has it."""
    uploaded = report_files.put_file(portal, caller, report_id, name, file, if_match)
    response.headers["ETag"] = uploaded.report_etag
    return uploaded


@router.get("/reports/{report_id}/files/{name:path}", response_class=Response, responses=FILE_RESPONSE)
def download_file(
    portal: PortalDep, caller: ReportReader, report_id: str, name: str, version: Version = None
) -> Response:
    """A file, as an attachment."""
    return _sent(report_files.open_file(portal, caller, report_id, name, version))


@router.delete("/reports/{report_id}/files/{name:path}", status_code=204)
def delete_file(portal: PortalDep, caller: ReportWriter, report_id: str, name: str, if_match: IfMatch = None) -> None:
    """Take a file out of the draft. Frozen versions keep theirs."""
    report_files.delete_file(portal, caller, report_id, name, if_match)


@router.put("/reports/{report_id}/versions/{version}/verification-report/{name:path}")
def upload_verification_report(
    portal: PortalDep,
    caller: VerificationWriter,
    report_id: str,
    version: int,
    name: str,
    file: Upload,
) -> StoredFile:
    """Keep a copy of the verification report. Whoever records the opinion uploads it first."""
    return report_files.put_verification_report(portal, caller, report_id, version, name, file)


@router.get(
    "/reports/{report_id}/versions/{version}/verification-report", response_class=Response, responses=FILE_RESPONSE
)
def download_verification_report(portal: PortalDep, caller: ReportReader, report_id: str, version: int) -> Response:
    """The copy of the verification report, as an attachment."""
    return _sent(report_files.open_verification_report(portal, caller, report_id, version))


def _sent(download: Download) -> Response:
    response = attachment(download.name, download.chunks)
    response.headers["Content-Length"] = str(download.size)
    return response
