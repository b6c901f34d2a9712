"""An admin's pages: organisations to approve, suspend or invite."""

from typing import get_args

from fastapi import APIRouter, Response

from api.services import approvals
from api.services.caller import Role, Scope
from api.services.errors import Stale
from api.web.sign_in import unstored
from api.web.visit import SignedIn

router = APIRouter(prefix="/admin")


@router.get("")
def organisations_page(visit: SignedIn) -> Response:
    shown = visit.query("status") or "pending"
    status = next((each for each in get_args(approvals.Status) if each == shown), None)
    found = approvals.list_organisations(visit.portal, visit.caller, visit.paging, status, None, visit.query("search"))
    waiting = approvals.count_pending(visit.portal, visit.caller)
    return visit.render("admin/organisations.html", organisations=found, shown=status or "all", waiting=waiting)


@router.get("/organisations/new")
def invite_page(visit: SignedIn) -> Response:
    visit.caller.require(Role.ADMIN, Scope.ADMIN)
    return visit.render("admin/invite.html")


@router.post("/organisations/new")
def invite_organisation(visit: SignedIn) -> Response:
    if not visit.form.texts("roles"):
        visit.form.error("roles", "Choose at least one.")
    with visit.form.catching("eori"):
        new = visit.form.parse(approvals.InvitedOrganisation)
        created = approvals.invite_organisation(visit.portal, visit.caller, new)
        back = f"/admin/organisations/{created.organisation.id}"
        return unstored(visit.render("organisation/invited.html", invitation=created.invitation, back=back))
    return invite_page(visit)


@router.get("/organisations/{organisation_id}")
def review_page(visit: SignedIn, organisation_id: str) -> Response:
    review = approvals.review_organisation(visit.portal, visit.caller, organisation_id)
    return visit.render("admin/review.html", profile=review)


@router.post("/organisations/{organisation_id}/approve")
def approve(visit: SignedIn, organisation_id: str) -> Response:
    with visit.form.catching():
        try:
            review = approvals.approve(visit.portal, visit.caller, organisation_id, visit.form.text("revision"))
        except Stale:
            raise Stale("These details changed while you were looking. Check them again before approving.") from None
        return visit.redirect("/admin", f"{review.name} is approved.")
    return review_page(visit, organisation_id)


@router.post("/organisations/{organisation_id}/suspend")
def suspend(visit: SignedIn, organisation_id: str) -> Response:
    with visit.form.catching():
        review = approvals.suspend(visit.portal, visit.caller, organisation_id, visit.form.parse(approvals.Suspension))
        return visit.redirect(f"/admin/organisations/{review.id}", f"{review.name} is suspended.")
    return review_page(visit, organisation_id)


@router.post("/organisations/{organisation_id}/reinstate")
def reinstate(visit: SignedIn, organisation_id: str) -> Response:
    with visit.form.catching():
        review = approvals.reinstate(visit.portal, visit.caller, organisation_id)
        return visit.redirect(f"/admin/organisations/{review.id}", f"{review.name} is reinstated.")
    return review_page(visit, organisation_id)
