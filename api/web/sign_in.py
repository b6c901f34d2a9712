"""Signing in and out, a forgotten password, and confirming an e-mail address."""

from contextlib import suppress
from urllib.parse import urlencode

from fastapi import APIRouter, Response

from api.services import demo_accounts, email_confirmation, password_resets, people, sessions
from api.services.errors import Unauthenticated
from api.services.mail import can_send_mail
from api.web.security import local_path
from api.web.visit import Anyone, SignedIn, Visit

router = APIRouter()


def unstored(response: Response) -> Response:
    """For a page that shows a secret, or has one in its address."""
    response.headers["Cache-Control"] = "no-store"
    return response


def onward(visit: Visit, path: str) -> str:
    """Another step of signing in, which keeps where the person was going."""
    target = local_path(visit.query("next"), "")
    return f"{path}{'&' if '?' in path else '?'}{urlencode({'next': target})}" if target else path


def enter(visit: Visit, new: sessions.NewSession, target: str, message: str | None = None) -> Response:
    if visit.session_token:
        sessions.sign_out(visit.portal, visit.session_token)
    if new.awaits_code:
        target = onward(visit, "/sign-in/code")
    elif target == "/" and (who := sessions.current(visit.portal, new.token)) and who.caller is None:
        target = "/account"
    return visit.sign_in(visit.redirect(target, message), new.token)


@router.get("/sign-in")
def sign_in_page(visit: Anyone) -> Response:
    return visit.render(
        "accounts/sign_in.html",
        demos=demo_accounts.list_demo_accounts(visit.portal),
        demo_href=onward(visit, "/sign-in/demo"),
        sign_up_href=onward(visit, "/sign-up") if people.sign_up_is_open(visit.portal) else None,
    )


@router.post("/sign-in")
def sign_in(visit: Anyone) -> Response:
    form = visit.form
    for name in ("email", "password"):
        if not form.raw(name):
            form.error(name, "This is required.")
    with form.catching():
        form.check()
        new = sessions.sign_in(visit.portal, form.text("email"), form.raw("password"), visit.address)
        return enter(visit, new, local_path(visit.query("next")))
    return sign_in_page(visit)


@router.post("/sign-in/demo")
def sign_in_to_demo(visit: Anyone) -> Response:
    new = demo_accounts.sign_in_to_demo(visit.portal, visit.form.text("account"), visit.address)
    return enter(visit, new, local_path(visit.query("next")))


@router.get("/sign-in/code")
def code_page(visit: Anyone) -> Response:
    if not sessions.awaits_code(visit.portal, visit.session_token):
        return visit.redirect(onward(visit, "/sign-in"), "That took too long. Sign in again.", "info")
    return visit.render("accounts/code.html")


@router.post("/sign-in/code")
def confirm_code(visit: Anyone) -> Response:
    with suppress(Unauthenticated), visit.form.catching():
        new = sessions.confirm_code(visit.portal, visit.session_token, visit.form.text("code"), visit.address)
        return enter(visit, new, local_path(visit.query("next")))
    return code_page(visit)


@router.post("/sign-out")
def sign_out(visit: Anyone) -> Response:
    sessions.sign_out(visit.portal, visit.session_token)
    return visit.sign_out(visit.redirect("/sign-in", "You have signed out."))


@router.get("/reset-password")
def forgotten_page(visit: Anyone) -> Response:
    return visit.render("accounts/forgotten.html", can_mail=can_send_mail(visit.portal))


@router.post("/reset-password")
def request_reset(visit: Anyone) -> Response:
    with visit.form.catching():
        wanted = visit.form.parse(password_resets.ResetRequest)
        password_resets.request_reset(visit.portal, wanted, visit.address)
        return visit.redirect("/sign-in", f"If {wanted.email} has an account, a link is on its way there.", "info")
    return forgotten_page(visit)


@router.get("/reset-password/{token}")
def reset_page(visit: Anyone, token: str) -> Response:
    return unstored(visit.render("accounts/reset.html", offer=password_resets.read_reset(visit.portal, token)))


@router.post("/reset-password/{token}")
def reset_password(visit: Anyone, token: str) -> Response:
    with visit.form.catching():
        password_resets.reset_password(visit.portal, visit.form.parse(password_resets.PasswordReset, token=token))
        return visit.redirect("/sign-in", "Your password is changed. Sign in with it.")
    return reset_page(visit, token)


@router.post("/confirm-email")
def resend_confirmation(visit: SignedIn) -> Response:
    email_confirmation.resend_confirmation(visit.portal, visit.person, visit.address)
    return visit.redirect("/account", f"A link is on its way to {visit.person.email}.", "info")


@router.get("/confirm-email/{token}")
def confirmation_page(visit: Anyone, token: str) -> Response:
    email = email_confirmation.email_of_confirmation(visit.portal, token)
    return unstored(visit.render("accounts/confirm_email.html", email=email))


@router.post("/confirm-email/{token}")
def confirm_email(visit: SignedIn, token: str) -> Response:
    email_confirmation.confirm_as(visit.portal, visit.person.person_id, token)
    return visit.redirect("/", "Your address is confirmed.")
