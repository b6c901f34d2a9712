"""The caller's own organisation, its people and its invitations."""

from fastapi import Response

from api.rest.callers import OrganisationReader, OrganisationWriter
from api.rest.dependencies import IfMatch, PageDep, PortalDep
from api.rest.responses import tagged
from api.rest.routing import api_router
from api.services import invitations, members, organisations
from api.services.invitations import CreatedInvitation, Invitation, NewInvitation
from api.services.members import Member, MemberChange
from api.services.organisation_views import OrganisationChanges, OrganisationProfile
from api.services.paging import Page

router = api_router("Organisation")


@router.get("/organisation")
def get_organisation(portal: PortalDep, caller: OrganisationReader, response: Response) -> OrganisationProfile:
    """Your organisation, and whether it is approved."""
    return tagged(response, organisations.get_organisation(portal, caller))


@router.patch("/organisation")
def update_organisation(
    portal: PortalDep,
    caller: OrganisationWriter,
    changes: OrganisationChanges,
    response: Response,
    if_match: IfMatch = None,
) -> OrganisationProfile:
    """Change the fields that you send. A new EORI or accreditation voids the approval until an admin gives it again."""
    return tagged(response, organisations.update_organisation(portal, caller, changes, if_match))


@router.get("/organisation/members")
def list_members(portal: PortalDep, caller: OrganisationReader, page: PageDep) -> Page[Member]:
    """The people of your organisation."""
    return members.list_members(portal, caller, page)


@router.patch("/organisation/members/{person_id}")
def change_member(portal: PortalDep, caller: OrganisationWriter, person_id: str, change: MemberChange) -> Member:
    """Make a person an owner, an editor or a viewer. The last owner stays one."""
    return members.change_member(portal, caller, person_id, change)


@router.delete("/organisation/members/{person_id}", status_code=204)
def remove_member(portal: PortalDep, caller: OrganisationWriter, person_id: str) -> None:
    """Remove a person, with the applications they allowed and the invitations they made."""
    members.remove_member(portal, caller, person_id)


@router.get("/organisation/invitations")
def list_invitations(portal: PortalDep, caller: OrganisationReader, page: PageDep) -> Page[Invitation]:
    """Invitations that can still be accepted."""
    return invitations.list_invitations(portal, caller, page)


@router.post("/organisation/invitations", status_code=201)
def create_invitation(portal: PortalDep, caller: OrganisationWriter, invitation: NewInvitation) -> CreatedInvitation:
    """Invite a person by a link that works once. You need every scope that the role would give them."""
    return invitations.invite(portal, caller, invitation)


@router.delete("/organisation/invitations/{invitation_id}", status_code=204)
def withdraw_invitation(portal: PortalDep, caller: OrganisationWriter, invitation_id: str) -> None:
    """Make an invitation's link stop working."""
    invitations.withdraw_invitation(portal, caller, invitation_id)
