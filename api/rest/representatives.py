"""A declarant's customs representatives, who read what is disclosed to it."""

from api.rest.callers import DisclosureReader, DisclosureWriter
from api.rest.dependencies import PageDep, PortalDep
from api.rest.routing import api_router
from api.services import representatives
from api.services.paging import Page
from api.services.representatives import Representative, RepresentativeInput, RepresentedDeclarant

router = api_router("Disclosures")


@router.post("/representatives", status_code=201)
def appoint_representative(portal: PortalDep, caller: DisclosureWriter, body: RepresentativeInput) -> Representative:
    """Let your customs representative read all that is disclosed to your EORI."""
    return representatives.appoint_representative(portal, caller, body)


@router.get("/representatives")
def list_representatives(portal: PortalDep, caller: DisclosureReader, page: PageDep) -> Page[Representative]:
    """The representatives that you have appointed."""
    return representatives.list_representatives(portal, caller, page)


@router.delete("/representatives/{representative_id}", status_code=204)
def revoke_representative(portal: PortalDep, caller: DisclosureWriter, representative_id: str) -> None:
    """End an appointment, as the declarant or as its representative."""
    representatives.revoke_representative(portal, caller, representative_id)


@router.get("/represented-declarants")
def list_represented_declarants(
    portal: PortalDep, caller: DisclosureReader, page: PageDep
) -> Page[RepresentedDeclarant]:
    """The declarants that have appointed you."""
    return representatives.list_represented(portal, caller, page)
