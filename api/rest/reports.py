"""Reports, their drafts and their versions."""

from typing import Annotated, Any, Literal

from fastapi import Query, Response

from api.rest.calculations import ACTIVITY_BODY, ActivityBody
from api.rest.callers import ReportReader, ReportWriter
from api.rest.dependencies import IfMatch, PageDep, PortalDep
from api.rest.responses import attachment, created, tagged
from api.rest.routing import api_router
from api.services import comparison, report_edits, reports, submission
from api.services.paging import Page
from api.services.report_views import Report, ReportListing

router = api_router("Reports")

Version = Annotated[int | None, Query(ge=1, description="By default, the newest that you may see.")]
Year = Annotated[int | None, Query(ge=1, le=9999)]
StatusFilter = Annotated[Literal["draft", "submitted", "verified", "not_verified", "returned"] | None, Query()]


def new_report(response: Response, report: Report) -> Report:
    return created(response, report, f"/v1/reports/{report.id}")


@router.post("/installations/{installation_id}/reports", status_code=201, openapi_extra=ACTIVITY_BODY)
def create_report(
    portal: PortalDep, caller: ReportWriter, installation_id: str, body: ActivityBody, response: Response
) -> Report:
    """Start the report of the data's `year` as a draft. Missing values are findings; malformed ones are 422."""
    return new_report(response, report_edits.create_report(portal, caller, installation_id, body))


@router.get("/installations/{installation_id}/reports")
def list_installation_reports(
    portal: PortalDep, caller: ReportReader, installation_id: str, page: PageDep
) -> Page[ReportListing]:
    """An installation's reports, newest first."""
    return reports.list_reports(portal, caller, page, installation_id=installation_id)


@router.get("/reports")
def list_reports(
    portal: PortalDep, caller: ReportReader, page: PageDep, year: Year = None, status: StatusFilter = None
) -> Page[ReportListing]:
    """An operator's reports, newest first. A verifier's are at `/v1/verifications`."""
    return reports.list_reports(portal, caller, page, year=year, status=status)


@router.get("/reports/{report_id}")
def get_report(
    portal: PortalDep, caller: ReportReader, report_id: str, response: Response, version: Version = None
) -> Report:
    """The newest version that you may see, with its data, files, result and trace."""
    return tagged(response, reports.get_report(portal, caller, report_id, version))


@router.delete("/reports/{report_id}", status_code=204)
def delete_report(portal: PortalDep, caller: ReportWriter, report_id: str, if_match: IfMatch = None) -> None:
    """Delete a report that was never submitted, or whose year ended more than six years ago."""
    report_edits.delete_report(portal, caller, report_id, if_match)


@router.get("/reports/{report_id}/data", response_model=dict[str, Any])
def get_report_data(
    portal: PortalDep,
    caller: ReportReader,
    report_id: str,
    response: Response,
    version: Version = None,
    format: Literal["json", "yaml"] = "json",
) -> Any:
    """The activity data alone. A frozen version's recalculates offline with `cbam-portal calculate`."""
    report = tagged(response, reports.get_report(portal, caller, report_id, version))
    if format == "json":
        return report.data
    name = f"{report.installation_name} {report.year} version {report.version}.yaml"
    download = attachment(name, reports.data_as_yaml(portal, report).encode(), "application/yaml")
    tagged(download, report)
    return download


@router.put("/reports/{report_id}/data", openapi_extra=ACTIVITY_BODY)
def save_report_data(
    portal: PortalDep,
    caller: ReportWriter,
    report_id: str,
    body: ActivityBody,
    response: Response,
    if_match: IfMatch = None,
) -> Report:
    """Replace the draft's data and recalculate. After a return or an opinion, this opens the next draft."""
    return tagged(response, report_edits.save_data(portal, caller, report_id, body, if_match))


@router.post("/reports/{report_id}/draft", status_code=201)
def open_correction(
    portal: PortalDep, caller: ReportWriter, report_id: str, response: Response, if_match: IfMatch = None
) -> Report:
    """Open a draft with the data and files of the last version. A verified version stays in force meanwhile."""
    return tagged(response, report_edits.open_correction(portal, caller, report_id, if_match))


@router.delete("/reports/{report_id}/draft")
def discard_draft(
    portal: PortalDep, caller: ReportWriter, report_id: str, response: Response, if_match: IfMatch = None
) -> Report:
    """Drop a correction that was never submitted."""
    return tagged(response, report_edits.discard_draft(portal, caller, report_id, if_match))


@router.post("/reports/{report_id}/submit")
def submit_report(
    portal: PortalDep,
    caller: ReportWriter,
    report_id: str,
    response: Response,
    body: submission.Submission | None = None,
    if_match: IfMatch = None,
) -> Report:
    """Freeze the draft as a numbered version. If it has `error` findings, the answer is 409 and lists them."""
    return tagged(response, submission.submit(portal, caller, report_id, body or submission.Submission(), if_match))


@router.post("/reports/{report_id}/recall")
def recall_report(
    portal: PortalDep,
    caller: ReportWriter,
    report_id: str,
    response: Response,
    body: submission.Recall | None = None,
    if_match: IfMatch = None,
) -> Report:
    """Take the submitted version back before its opinion. It stays on record as `returned`."""
    return tagged(response, submission.recall(portal, caller, report_id, body or submission.Recall(), if_match))


@router.get("/reports/{report_id}/versions/{version}")
def get_report_version(portal: PortalDep, caller: ReportReader, report_id: str, version: int) -> Report:
    """A version as it was frozen, also once superseded."""
    return reports.get_report(portal, caller, report_id, version)


@router.get("/reports/{report_id}/versions/{version}/manifest", response_model=dict[str, Any])
def get_version_manifest(portal: PortalDep, caller: ReportReader, report_id: str, version: int) -> Response:
    """The exact bytes whose SHA-256 is the version's `sha256`."""
    return Response(reports.get_manifest(portal, caller, report_id, version), media_type="application/json")


@router.get("/reports/{report_id}/comparison")
def compare_versions(
    portal: PortalDep,
    caller: ReportReader,
    report_id: str,
    from_version: Annotated[int | None, Query(ge=1, description="By default, the one before `to_version`.")] = None,
    to_version: Version = None,
) -> comparison.Comparison:
    """What changed between two versions, with each good's change against the materiality level."""
    return comparison.compare(portal, caller, report_id, from_version, to_version)
