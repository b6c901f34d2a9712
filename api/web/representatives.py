"""A declarant's customs representatives, and the declarants that it represents."""

from functools import partial

from fastapi import APIRouter, Response

from api.services import representatives
from api.services.errors import NotFound
from api.services.representatives import RepresentativeInput
from api.web.queries import every
from api.web.visit import SignedIn

router = APIRouter(prefix="/representatives")


@router.get("")
def list_page(visit: SignedIn) -> Response:
    appointed = list(every(partial(representatives.list_representatives, visit.portal, visit.caller)))
    represented = list(every(partial(representatives.list_represented, visit.portal, visit.caller)))
    return visit.render("summaries/representatives.html", appointed=appointed, represented=represented)


@router.post("")
def appoint(visit: SignedIn) -> Response:
    with visit.form.catching():
        new = representatives.appoint_representative(visit.portal, visit.caller, visit.form.parse(RepresentativeInput))
        return visit.redirect("/representatives", f"{new.label or new.eori} can now read what is disclosed to you.")
    return list_page(visit)


@router.get("/{appointment_id}/end")
def end_page(visit: SignedIn, appointment_id: str) -> Response:
    for agent in every(partial(representatives.list_representatives, visit.portal, visit.caller)):
        if agent.id == appointment_id:
            question = f"End the appointment of {agent.label or agent.eori}?"
            consequence = "It will no longer read your suppliers’ summaries or your addenda."
            return visit.confirm(question, consequence, "End the appointment", "/representatives")
    for client in every(partial(representatives.list_represented, visit.portal, visit.caller)):
        if client.id == appointment_id:
            consequence = "You will no longer read what is disclosed to it, and only it can appoint you again."
            question = f"Stop representing {client.name}?"
            return visit.confirm(question, consequence, "End the appointment", "/representatives")
    raise NotFound


@router.post("/{appointment_id}/end")
def end(visit: SignedIn, appointment_id: str) -> Response:
    representatives.revoke_representative(visit.portal, visit.caller, appointment_id)
    return visit.redirect("/representatives", "The appointment has ended.")
