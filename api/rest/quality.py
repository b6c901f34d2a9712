"""A report's data quality, and the verifier's worksheet."""

from api.rest.callers import ReportReader, VerificationWriter
from api.rest.dependencies import PortalDep
from api.rest.documents import Version
from api.rest.routing import api_router
from api.services import quality
from api.services.quality import ReportQuality, Worksheet, WorksheetInput

router = api_router("Verification")


@router.get("/reports/{report_id}/quality")
def get_quality(portal: PortalDep, caller: ReportReader, report_id: str, version: Version = None) -> ReportQuality:
    """The checks of data quality, with the comparison against the earlier years that the caller may read."""
    return quality.get_quality(portal, caller, report_id, version)


@router.get("/reports/{report_id}/versions/{version}/worksheet")
def get_worksheet(portal: PortalDep, caller: ReportReader, report_id: str, version: int) -> Worksheet:
    """Up to three years side by side, and the verifier's own total."""
    return quality.get_worksheet(portal, caller, report_id, version)


@router.put("/reports/{report_id}/versions/{version}/worksheet")
def save_worksheet(
    portal: PortalDep, caller: VerificationWriter, report_id: str, version: int, body: WorksheetInput
) -> Worksheet:
    """Enter the verifier's own total, and the justification of a difference. The operator can read both."""
    return quality.save_worksheet(portal, caller, report_id, version, body)
