"""The supply chain: requests for data, and the suppliers' summaries on which a version rests."""

from typing import Annotated, Literal

from fastapi import Query

from api.rest.callers import ReportReader, RequestReader, RequestWriter
from api.rest.dependencies import PageDep, PortalDep, scoped
from api.rest.routing import api_router
from api.services import requests, supplied_precursors
from api.services.caller import Caller, Scope
from api.services.paging import Page
from api.services.request_views import (
    DataRequest,
    DataRequestInput,
    Fulfilment,
    Refusal,
    RequestClaim,
    RequestInvitation,
)

router = api_router("Supply chain")

RequestFulfiller = Annotated[Caller, scoped(Scope.REQUESTS_WRITE, Scope.DISCLOSURES_WRITE)]
DataRequestPage = Page[DataRequest]


@router.post("/requests", status_code=201)
def create_request(portal: PortalDep, caller: RequestWriter, body: DataRequestInput) -> DataRequest:
    """Ask an operator for its data. Without `organisation_id`, the answer holds a link to send to it."""
    return requests.create_request(portal, caller, body)


@router.get("/requests")
def list_requests(
    portal: PortalDep,
    caller: RequestReader,
    page: PageDep,
    direction: Literal["sent", "received"] | None = None,
    open_only: Annotated[bool, Query(description="Only those that await an answer.")] = False,
) -> DataRequestPage:
    """The requests that you made or were sent, newest first."""
    return requests.list_requests(portal, caller, page, direction, open_only)


@router.get("/request-links/{secret}")
def get_request_link(portal: PortalDep, secret: str) -> RequestInvitation:
    """What a request's link asks for. The secret stands in for a token."""
    return requests.open_invitation(portal, secret)


@router.post("/requests/claim")
def claim_request(portal: PortalDep, caller: RequestWriter, body: RequestClaim) -> DataRequest:
    """Take up a request that reached you by link. This discloses nothing but your organisation's name and id."""
    return requests.claim_request(portal, caller, body.secret)


@router.get("/requests/{request_id}")
def get_request(portal: PortalDep, caller: RequestReader, request_id: str) -> DataRequest:
    """One request."""
    return requests.get_request(portal, caller, request_id)


@router.post("/requests/{request_id}/fulfil")
def fulfil_request(portal: PortalDep, caller: RequestFulfiller, request_id: str, body: Fulfilment) -> DataRequest:
    """Answer by disclosing an installation to the requester."""
    return requests.fulfil_request(portal, caller, request_id, body)


@router.post("/requests/{request_id}/decline")
def decline_request(
    portal: PortalDep, caller: RequestWriter, request_id: str, body: Refusal | None = None
) -> DataRequest:
    """Answer without disclosing."""
    return requests.decline_request(portal, caller, request_id, body or Refusal())


@router.post("/requests/{request_id}/withdraw")
def withdraw_request(portal: PortalDep, caller: RequestWriter, request_id: str) -> DataRequest:
    """Take back your own request. Its link stops working."""
    return requests.withdraw_request(portal, caller, request_id)


@router.get("/reports/{report_id}/versions/{version}/supplied-precursors")
def list_supplied_precursors(
    portal: PortalDep,
    caller: ReportReader,
    report_id: str,
    version: int,
    page: PageDep,
) -> supplied_precursors.SuppliedPrecursorPage:
    """The precursors that a version took from suppliers' summaries, and whether those have been corrected since."""
    return supplied_precursors.list_supplied_precursors(portal, caller, report_id, version, page)
