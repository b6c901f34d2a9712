"""An admin's work on organisations."""

from typing import Annotated

from fastapi import Query, Response

from api.rest.callers import Admin
from api.rest.dependencies import IfMatch, PageDep, PortalDep
from api.rest.responses import tagged
from api.rest.routing import api_router
from api.services import approvals
from api.services.approvals import InvitedOrganisation, OrganisationInvitation, OrganisationReview, Suspension
from api.services.caller import Role
from api.services.organisation_views import OrganisationProfile
from api.services.paging import Page

router = api_router("Administration")


@router.get("/admin/organisations")
def list_organisations(
    portal: PortalDep,
    caller: Admin,
    page: PageDep,
    status: approvals.Status | None = None,
    role: Role | None = None,
    search: Annotated[str | None, Query(max_length=200, description="Part of a name, an EORI or an id.")] = None,
) -> Page[OrganisationProfile]:
    """All organisations, newest first."""
    return approvals.list_organisations(portal, caller, page, status, role, search)


@router.post("/admin/organisations", status_code=201)
def invite_organisation(portal: PortalDep, caller: Admin, new: InvitedOrganisation) -> OrganisationInvitation:
    """Create an approved organisation with any roles, and invite its first owner."""
    return approvals.invite_organisation(portal, caller, new)


@router.get("/admin/organisations/{organisation_id}")
def review_organisation(
    portal: PortalDep, caller: Admin, organisation_id: str, response: Response
) -> OrganisationReview:
    """What an organisation claims, who owns it, and who else claims its EORI."""
    return tagged(response, approvals.review_organisation(portal, caller, organisation_id))


@router.post("/admin/organisations/{organisation_id}/approve")
def approve_organisation(
    portal: PortalDep, caller: Admin, organisation_id: str, if_match: IfMatch = None
) -> OrganisationReview:
    """Make its EORI and accreditation count. Send If-Match, so that you approve only what you have checked."""
    return approvals.approve(portal, caller, organisation_id, if_match)


@router.post("/admin/organisations/{organisation_id}/suspend")
def suspend_organisation(
    portal: PortalDep, caller: Admin, organisation_id: str, suspension: Suspension
) -> OrganisationReview:
    """Shut out its people and clients at once. Nothing is deleted."""
    return approvals.suspend(portal, caller, organisation_id, suspension)


@router.post("/admin/organisations/{organisation_id}/reinstate")
def reinstate_organisation(portal: PortalDep, caller: Admin, organisation_id: str) -> OrganisationReview:
    """End a suspension."""
    return approvals.reinstate(portal, caller, organisation_id)
