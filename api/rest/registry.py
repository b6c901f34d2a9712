"""Dossiers, and the exchange with a registry connector. Nothing here reaches the Commission's registry."""

from typing import Annotated, Any

from fastapi import Query, Response

from api.rest.callers import RegistryReader, RegistryWriter, ReportReader, ReportWriter
from api.rest.dependencies import PageDep, PortalDep
from api.rest.responses import BINARY, attachment
from api.rest.routing import api_router
from api.services import dossiers, registry
from api.services.paging import Page
from api.services.registry_views import Connector, Filing, FilingFeed, FilingInput, Receipt

router = api_router("Registry")


_ZIP: dict[int | str, dict[str, Any]] = {200: {"description": "The dossier.", "content": {dossiers.MEDIA_TYPE: BINARY}}}


@router.get("/reports/{report_id}/dossier", response_class=Response, responses=_ZIP)
def get_dossier(
    portal: PortalDep,
    caller: ReportReader,
    report_id: str,
    version: Annotated[int | None, Query(description="The last that was submitted, if left out.")] = None,
) -> Response:
    """A frozen version as a signed ZIP that can be checked and recalculated offline."""
    dossier = dossiers.get_dossier(portal, caller, report_id, version)
    return attachment(dossier.name, dossier.chunks, dossiers.MEDIA_TYPE)


@router.get("/registry-connectors")
def list_registry_connectors(portal: PortalDep, caller: ReportReader, page: PageDep) -> Page[Connector]:
    """The connectors to which a version can be sent."""
    return registry.list_connectors(portal, caller, page)


@router.post("/reports/{report_id}/filings", status_code=201)
def send_filing(portal: PortalDep, caller: ReportWriter, report_id: str, body: FilingInput | None = None) -> Filing:
    """Send a version, with its whole dossier, to a connector. Sending it again gives the same filing."""
    return registry.send_version(portal, caller, report_id, body or FilingInput())


@router.get("/reports/{report_id}/filings")
def list_report_filings(portal: PortalDep, caller: ReportReader, report_id: str, page: PageDep) -> Page[Filing]:
    """What was sent of this report, and how it fared, newest first."""
    return registry.list_filings(portal, caller, page, report_id)


@router.get("/filings")
def list_filings(portal: PortalDep, caller: ReportReader, page: PageDep) -> Page[Filing]:
    """All that you have sent, newest first."""
    return registry.list_filings(portal, caller, page)


@router.get("/registry/filings")
def read_registry_feed(
    portal: PortalDep,
    caller: RegistryReader,
    page: PageDep,
    after: Annotated[str | None, Query(max_length=200, description="The `cursor` of your last answer.")] = None,
    pending: Annotated[bool, Query(description="Only those without a receipt.")] = False,
) -> FilingFeed:
    """What operators have sent to you, oldest first. Polling with the last `cursor` misses nothing."""
    return registry.read_feed(portal, caller, after or page.cursor, page.limit, pending)


@router.get("/registry/filings/{filing_id}")
def get_registry_filing(portal: PortalDep, caller: RegistryReader, filing_id: str) -> Filing:
    """One filing that was sent to you."""
    return registry.get_filing(portal, caller, filing_id)


@router.get("/registry/filings/{filing_id}/dossier", response_class=Response, responses=_ZIP)
def get_registry_dossier(portal: PortalDep, caller: RegistryReader, filing_id: str) -> Response:
    """The dossier of the version that was sent."""
    dossier = registry.get_filed_dossier(portal, caller, filing_id)
    return attachment(dossier.name, dossier.chunks, dossiers.MEDIA_TYPE)


@router.post("/registry/filings/{filing_id}/receipt")
def post_registry_receipt(portal: PortalDep, caller: RegistryWriter, filing_id: str, body: Receipt) -> Filing:
    """Say whether the filing was accepted. The same receipt can be posted again; a different one is 409."""
    return registry.post_receipt(portal, caller, filing_id, body)
