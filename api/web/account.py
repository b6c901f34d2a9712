"""A person's own account: name, password, two-step sign-in, organisations and allowed applications."""

import segno
from fastapi import APIRouter, Response

from api.services import consents, members, own_account, people, sessions
from api.services.paging import Page
from api.web.security import local_path
from api.web.sign_in import unstored
from api.web.visit import SignedIn

router = APIRouter(prefix="/account")


@router.get("")
def account_page(visit: SignedIn) -> Response:
    caller = visit.person.caller
    allowed = consents.list_consents(visit.portal, caller, visit.paging, own=True) if caller else Page(items=[])
    return visit.render("accounts/account.html", consents=allowed, can_found=people.sign_up_is_open(visit.portal))


@router.get("/name")
def name_page(visit: SignedIn) -> Response:
    return visit.render("accounts/name.html")


@router.post("/name")
def rename(visit: SignedIn) -> Response:
    with visit.form.catching():
        own_account.rename(visit.portal, visit.person, visit.form.parse(own_account.OwnName))
        return visit.redirect("/account", "Your name is changed.")
    return name_page(visit)


@router.get("/password")
def password_page(visit: SignedIn) -> Response:
    return visit.render("accounts/password.html")


@router.post("/password")
def change_password(visit: SignedIn) -> Response:
    with visit.form.catching():
        change = visit.form.parse(own_account.PasswordChange)
        own_account.change_password(visit.portal, visit.person, change, visit.address)
        return visit.redirect("/account", "Your password is changed, and your other browsers are signed out.")
    return password_page(visit)


@router.get("/two-step")
def two_step_page(visit: SignedIn) -> Response:
    if visit.person.has_totp:
        return visit.render("accounts/two_step_off.html")
    offer = own_account.offer_totp(visit.portal, visit.person)
    picture = segno.make(offer.uri).svg_data_uri(scale=4, light="white", omitsize=True)
    return unstored(visit.render("accounts/two_step.html", key=offer.key, picture=picture))


@router.post("/two-step")
def change_two_step(visit: SignedIn) -> Response:
    form, password = visit.form, visit.form.raw("password")
    with form.catching():
        if form.text("turn") == "off":
            own_account.disable_totp(visit.portal, visit.person, password, visit.address)
            return visit.redirect("/account", "Two-step sign-in is off.")
        codes = own_account.enable_totp(visit.portal, visit.person, form.text("code"), password, visit.address)
        return unstored(visit.render("accounts/recovery_codes.html", codes=codes))
    return two_step_page(visit)


@router.post("/organisation")
def switch_organisation(visit: SignedIn) -> Response:
    sessions.switch_organisation(visit.portal, visit.person, visit.form.text("organisation_id"))
    return visit.redirect(local_path(visit.form.text("next")))


@router.post("/sign-out-elsewhere")
def sign_out_elsewhere(visit: SignedIn) -> Response:
    own_account.sign_out_elsewhere(visit.portal, visit.person)
    return visit.redirect("/account", "Your other browsers are signed out.")


@router.get("/leave")
def leave_page(visit: SignedIn) -> Response:
    question = f"Leave {visit.caller.organisation_name}?"
    return visit.confirm(question, "You will need a new invitation to come back.", "Leave", "/account")


@router.post("/leave")
def leave(visit: SignedIn) -> Response:
    with visit.form.catching():
        members.remove_member(visit.portal, visit.caller, visit.person.person_id)
        return visit.redirect("/account", f"You have left {visit.caller.organisation_name}.")
    return leave_page(visit)


@router.post("/consents/{consent_id}/withdraw")
def withdraw_consent(visit: SignedIn, consent_id: str) -> Response:
    consents.withdraw_consent(visit.portal, visit.caller, consent_id)
    return visit.redirect(local_path(visit.form.text("next"), "/account"), "The application's access has ended.")
