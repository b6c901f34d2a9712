"""The page on which a person allows an application to act for them."""

from fastapi import APIRouter, Response

from api.services import consents
from api.web.security import content_security_policy
from api.web.sign_in import unstored
from api.web.visit import SignedIn

router = APIRouter()


@router.get("/oauth/authorize")
def consent_page(visit: SignedIn) -> Response:
    question = consents.ask(visit.portal, visit.caller, visit.request.query_params.multi_items())
    if isinstance(question, consents.Return):
        return visit.redirect(question.url)
    response = visit.render("accounts/consent.html", question=question)
    # A policy cannot name an IPv6 address. There the scheme alone must do.
    target = question.origin if "[" not in question.origin else question.origin.partition("//")[0]
    response.headers["Content-Security-Policy"] = content_security_policy(target)
    return unstored(response)


@router.post("/oauth/authorize")
def decide(visit: SignedIn) -> Response:
    parameters, allow = visit.request.query_params.multi_items(), visit.form.text("decision") == "allow"
    return unstored(visit.redirect(consents.decide(visit.portal, visit.caller, parameters, allow=allow).url))
