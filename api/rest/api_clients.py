"""An organisation's API clients, and the applications that its people have allowed."""

from api.rest.callers import OrganisationWriter
from api.rest.dependencies import PageDep, PortalDep
from api.rest.routing import api_router
from api.services import api_clients, consents
from api.services.api_client_views import (
    ApiClient,
    ApiClientChanges,
    ApiClientWithSecret,
    NewApiClient,
    SecretRotation,
)
from api.services.consents import Consent
from api.services.paging import Page

router = api_router("API clients")


@router.get("/organisation/clients")
def list_clients(portal: PortalDep, caller: OrganisationWriter, page: PageDep) -> Page[ApiClient]:
    """Your API clients, newest first."""
    return api_clients.list_clients(portal, caller, page)


@router.post("/organisation/clients", status_code=201)
def create_client(portal: PortalDep, caller: OrganisationWriter, new: NewApiClient) -> ApiClientWithSecret:
    """Create a client with no more scopes than you have. Its secret is shown only in this answer."""
    return api_clients.create_client(portal, caller, new)


@router.get("/organisation/clients/{client_id}")
def get_client(portal: PortalDep, caller: OrganisationWriter, client_id: str) -> ApiClient:
    """One client, without its secret."""
    return api_clients.get_client(portal, caller, client_id)


@router.patch("/organisation/clients/{client_id}")
def update_client(
    portal: PortalDep, caller: OrganisationWriter, client_id: str, changes: ApiClientChanges
) -> ApiClient:
    """Change the fields that you send. A scope that you take away is gone from the client's tokens at once."""
    return api_clients.update_client(portal, caller, client_id, changes)


@router.post("/organisation/clients/{client_id}/rotate-secret")
def rotate_client_secret(
    portal: PortalDep, caller: OrganisationWriter, client_id: str, rotation: SecretRotation | None = None
) -> ApiClientWithSecret:
    """Give the client a new secret. The old one stops at once, unless you ask for an overlap."""
    return api_clients.rotate_secret(portal, caller, client_id, rotation or SecretRotation())


@router.delete("/organisation/clients/{client_id}", status_code=204)
def revoke_client(portal: PortalDep, caller: OrganisationWriter, client_id: str) -> None:
    """Revoke a client and all its tokens, for good."""
    api_clients.revoke_client(portal, caller, client_id)


@router.get("/organisation/consents")
def list_consents(portal: PortalDep, caller: OrganisationWriter, page: PageDep) -> Page[Consent]:
    """The applications that your people have allowed to act for them here."""
    return consents.list_consents(portal, caller, page)


@router.delete("/organisation/consents/{consent_id}", status_code=204)
def withdraw_consent(portal: PortalDep, caller: OrganisationWriter, consent_id: str) -> None:
    """End an application's access, with all its tokens."""
    consents.withdraw_consent(portal, caller, consent_id)
