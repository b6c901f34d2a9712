"""Requests for data, on both sides, and the page on which a supplier without an account lands."""

from functools import partial
from itertools import islice
from typing import Literal

from fastapi import APIRouter, Response

from api.services import requests, summaries
from api.services.caller import Scope
from api.services.errors import NotFound
from api.services.fields import Input
from api.services.request_views import DataRequestInput, Fulfilment, Refusal
from api.services.summary_search import SummaryFilter
from api.web.disclosures import installation_names, typed_terms
from api.web.queries import address, every, from_query, query_form, typed_list, typed_years, unlisted
from api.web.visit import Anyone, SignedIn

router = APIRouter()

_MOST_SUMMARIES = 1000
_DEAD_LINK = "This link is incomplete or has expired, or its request has been taken up or withdrawn."


class _Shown(Input):
    direction: Literal["sent", "received"] | None = None


@router.get("/requests")
def list_page(visit: SignedIn) -> Response:
    direction = from_query(visit, _Shown).direction
    found = requests.list_requests(visit.portal, visit.caller, visit.paging, direction)
    return visit.render("requests/list.html", found=found, current=address("/requests", direction=direction))


@router.get("/requests/new")
def new_page(visit: SignedIn) -> Response:
    """The query fills in the form. Its `installation` chooses the operator of that installation."""
    visit.caller.require(None, Scope.REQUESTS_WRITE)
    if not visit.form.sent:
        visit.form = query_form(visit)
    listed = every(partial(summaries.list_summaries, visit.portal, visit.caller, SummaryFilter()))
    known = list(islice(listed, _MOST_SUMMARIES))
    operators = {entry.operator.id: entry.operator.name or entry.operator.id for entry in known}
    chosen = next((entry.operator.id for entry in known if entry.installation.id == visit.query("installation")), None)
    options = sorted(operators.items(), key=lambda pair: pair[1].casefold())
    return visit.render("requests/new.html", operators=options, chosen=chosen)


@router.post("/requests/new")
def ask(visit: SignedIn) -> Response:
    form = visit.form
    with form.catching():
        wanted = form.parse(DataRequestInput, years=typed_years(form, "years"), cn_codes=typed_list(form, "cn_codes"))
        request = requests.create_request(visit.portal, visit.caller, wanted)
        if request.url:
            return unlisted(visit.render("requests/link.html", request=request))
        return visit.redirect(f"/requests/{request.id}", f"Your request is with {request.operator_name}.")
    return new_page(visit)


@router.get("/requests/{request_id}")
def request_page(visit: SignedIn, request_id: str) -> Response:
    request = requests.get_request(visit.portal, visit.caller, request_id)
    answerable = request.operator_id == visit.organisation_id and request.status == "open"
    names = installation_names(visit) if answerable and visit.may(Scope.REQUESTS_WRITE) else None
    return visit.render("requests/show.html", request=request, names=names)


@router.post("/requests/{request_id}")
def fulfil(visit: SignedIn, request_id: str) -> Response:
    with visit.form.catching():
        answer = visit.form.parse(Fulfilment, **typed_terms(visit.form))
        request = requests.fulfil_request(visit.portal, visit.caller, request_id, answer)
        return visit.redirect(f"/requests/{request.id}", f"Disclosed to {request.requester_name}.")
    return request_page(visit, request_id)


@router.get("/requests/{request_id}/decline")
def decline_page(visit: SignedIn, request_id: str) -> Response:
    return visit.render("requests/decline.html", request=requests.get_request(visit.portal, visit.caller, request_id))


@router.post("/requests/{request_id}/decline")
def decline(visit: SignedIn, request_id: str) -> Response:
    with visit.form.catching():
        request = requests.decline_request(visit.portal, visit.caller, request_id, visit.form.parse(Refusal))
        return visit.redirect(f"/requests/{request.id}", "You have declined the request.")
    return decline_page(visit, request_id)


@router.get("/requests/{request_id}/withdraw")
def withdraw_page(visit: SignedIn, request_id: str) -> Response:
    request = requests.get_request(visit.portal, visit.caller, request_id)
    consequence = "The supplier can no longer answer it, and its link stops working. You can ask again later."
    return visit.confirm("Withdraw this request?", consequence, "Withdraw", f"/requests/{request.id}")


@router.post("/requests/{request_id}/withdraw")
def withdraw(visit: SignedIn, request_id: str) -> Response:
    request = requests.withdraw_request(visit.portal, visit.caller, request_id)
    return visit.redirect(f"/requests/{request.id}", "You have withdrawn the request.")


@router.get("/request/{secret}")
def invitation_page(visit: Anyone, secret: str) -> Response:
    try:
        request = requests.open_invitation(visit.portal, secret)
    except NotFound:
        raise NotFound(_DEAD_LINK) from None
    sign_up, sign_in = address("/sign-up", role="operator", next=visit.path), address("/sign-in", next=visit.path)
    return unlisted(visit.render("requests/invitation.html", request=request, sign_up=sign_up, sign_in=sign_in))


@router.post("/request/{secret}")
def take_up(visit: SignedIn, secret: str) -> Response:
    with visit.form.catching():
        request = requests.claim_request(visit.portal, visit.caller, secret)
        return visit.redirect(f"/requests/{request.id}", "The request is now among yours. Nothing is disclosed yet.")
    return invitation_page(visit, secret)
