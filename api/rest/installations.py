"""An operator's installations."""

from fastapi import Response

from api.rest.callers import InstallationReader, InstallationWriter
from api.rest.dependencies import IfMatch, PageDep, PortalDep
from api.rest.responses import created, tagged
from api.rest.routing import api_router
from api.services import installations
from api.services.installations import InstallationInput, InstallationRecord
from api.services.paging import Page

router = api_router("Installations")


@router.post("/installations", status_code=201)
def create_installation(
    portal: PortalDep, caller: InstallationWriter, body: InstallationInput, response: Response
) -> InstallationRecord:
    """Add an installation."""
    installation = installations.create_installation(portal, caller, body)
    return created(response, installation, f"/v1/installations/{installation.id}")


@router.get("/installations")
def list_installations(portal: PortalDep, caller: InstallationReader, page: PageDep) -> Page[InstallationRecord]:
    """Your installations, oldest first."""
    return installations.list_installations(portal, caller, page)


@router.get("/installations/{installation_id}")
def get_installation(
    portal: PortalDep, caller: InstallationReader, installation_id: str, response: Response
) -> InstallationRecord:
    """One installation."""
    return tagged(response, installations.get_installation(portal, caller, installation_id))


@router.put("/installations/{installation_id}")
def update_installation(
    portal: PortalDep,
    caller: InstallationWriter,
    installation_id: str,
    body: InstallationInput,
    response: Response,
    if_match: IfMatch = None,
) -> InstallationRecord:
    """Replace the details. Drafts follow them; frozen versions keep those they were submitted with."""
    return tagged(response, installations.update_installation(portal, caller, installation_id, body, if_match))


@router.delete("/installations/{installation_id}", status_code=204)
def delete_installation(
    portal: PortalDep, caller: InstallationWriter, installation_id: str, if_match: IfMatch = None
) -> None:
    """Delete an installation that has no reports."""
    installations.delete_installation(portal, caller, installation_id, if_match)
