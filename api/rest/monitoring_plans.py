"""An installation's monitoring plan (Annex II A.5)."""

from fastapi import Response

from api.rest.callers import InstallationReader, InstallationWriter, ReportReader
from api.rest.dependencies import IfMatch, PortalDep
from api.rest.documents import DOCUMENT_RESPONSE, Format
from api.rest.responses import document_response, tagged
from api.rest.routing import api_router
from api.services import monitoring_plans as plans
from api.services.documents import DocumentFormat
from api.services.monitoring_plan_views import IssuedPlan, MonitoringPlan, PlanInput, PlanIssue
from api.services.paging import Page
from domain.documents.model import Document

router = api_router("Monitoring plans")

PLAN = "/installations/{installation_id}/monitoring-plan"


@router.get(PLAN)
def get_monitoring_plan(
    portal: PortalDep, caller: InstallationReader, installation_id: str, response: Response
) -> MonitoringPlan:
    """The working copy, with what each element asks for and lacks, and the change log."""
    return tagged(response, plans.get_plan(portal, caller, installation_id))


@router.put(PLAN)
def save_monitoring_plan(
    portal: PortalDep,
    caller: InstallationWriter,
    installation_id: str,
    body: PlanInput,
    response: Response,
    if_match: IfMatch = None,
) -> MonitoringPlan:
    """Replace the working copy's descriptions."""
    return tagged(response, plans.save_plan(portal, caller, installation_id, body, if_match))


@router.get(f"{PLAN}/document", responses=DOCUMENT_RESPONSE, response_model=Document)
def preview_monitoring_plan(
    portal: PortalDep, caller: InstallationReader, installation_id: str, format: Format = DocumentFormat.JSON
) -> Response:
    """The working copy as a document, marked as a draft."""
    return document_response(plans.get_plan_document(portal, caller, installation_id, format))


@router.post(f"{PLAN}/versions", status_code=201)
def issue_monitoring_plan(
    portal: PortalDep,
    caller: InstallationWriter,
    installation_id: str,
    body: PlanIssue,
    response: Response,
    if_match: IfMatch = None,
) -> IssuedPlan:
    """Freeze the working copy as the next version. The reports of the years in which it applies then name it."""
    issued = plans.issue_plan(portal, caller, installation_id, body, if_match)
    response.headers["Location"] = f"/v1/installations/{installation_id}/monitoring-plan/versions/{issued.number}"
    return issued


@router.get(f"{PLAN}/versions/{{version}}", responses=DOCUMENT_RESPONSE, response_model=Document)
def get_monitoring_plan_version(
    portal: PortalDep,
    caller: InstallationReader,
    installation_id: str,
    version: int,
    format: Format = DocumentFormat.JSON,
) -> Response:
    """An issued version as a document."""
    return document_response(plans.get_plan_document(portal, caller, installation_id, format, version))


@router.get("/reports/{report_id}/monitoring-plans")
def list_report_monitoring_plans(portal: PortalDep, caller: ReportReader, report_id: str) -> Page[IssuedPlan]:
    """The versions of the plan that a report names, for its operator and its verifier."""
    return Page[IssuedPlan](items=plans.list_report_plans(portal, caller, report_id), next_cursor=None)


@router.get("/reports/{report_id}/monitoring-plans/{version}", responses=DOCUMENT_RESPONSE, response_model=Document)
def get_report_monitoring_plan(
    portal: PortalDep, caller: ReportReader, report_id: str, version: int, format: Format = DocumentFormat.JSON
) -> Response:
    """One of those versions as a document."""
    return document_response(plans.get_report_plan(portal, caller, report_id, version, format))
