"""A forgotten password. Only the person's mailbox and the host can get the link, so no owner can take an account."""

from datetime import timedelta

from pydantic import Field
from sqlmodel import Session, col, delete, select

from api.auth import passwords, throttle
from api.auth.secrets import digest, new_secret
from api.services import throttling
from api.services.account_fields import Email, NewPassword, Secret
from api.services.email_confirmation import start_afresh
from api.services.errors import Conflict, NotFound
from api.services.fields import Input, View
from api.services.mail import can_send_mail, send_mail
from api.services.portal import Portal
from api.services.sessions import end_sessions, find_person, lock_person
from api.services.tokens import revoke_consent
from api.store.oauth import ConsentRow
from api.store.people import PasswordResetRow, Person


class ResetRequest(Input):
    email: Email


class PasswordReset(Input):
    token: Secret = Field(repr=False)
    """The last part of the link."""
    password: NewPassword = Field(repr=False)
    start_afresh: bool = False
    """Someone else made this account with your address. It leaves its organisations and loses two-step sign-in."""


class ResetOffer(View):
    email: str
    email_confirmed: bool


def request_reset(portal: Portal, request: ResetRequest, address: str) -> None:
    """Answers the same whether or not the address has an account."""
    if not can_send_mail(portal):
        raise Conflict("This portal sends no mail. Ask the person who runs it for a reset link.", "no_mail")
    throttling.attempt(portal, throttle.limits(portal.settings, "reset", request.email, address, None))
    with portal.db.write() as session:
        if person := find_person(session, request.email):
            text = (
                f"Open this link to choose a new password:\n\n{_new_link(portal, session, person)}\n\n"
                f"It works once, for {portal.settings.password_reset_seconds // 60} minutes. "
                "If you did not ask for it, do nothing: your password has not changed."
            )
            send_mail(portal, session, person.email, "Reset your CBAM Portal password", text)


def reset_link(portal: Portal, email: str, *, remove_totp: bool = False) -> str:
    """For the host's command line."""
    with portal.db.write() as session:
        person = find_person(session, email)
        if person is None:
            raise NotFound("No account has this e-mail address.")
        link = _new_link(portal, session, person)
        if remove_totp:
            person.totp_key, person.recovery_code_digests = None, []
        return link


def _new_link(portal: Portal, session: Session, person: Person) -> str:
    lock_person(session, person.id)
    token, life = new_secret(), timedelta(seconds=portal.settings.password_reset_seconds)
    session.merge(PasswordResetRow(person_id=person.id, digest=digest(token), expires_at=portal.now() + life))
    return f"{portal.settings.base_url}/reset-password/{token}"


def read_reset(portal: Portal, token: str) -> ResetOffer:
    """Whose link this is. Looking does not use it up, because mail scanners open links."""
    with portal.db.read() as session:
        return ResetOffer.model_validate(_person_of(portal, session, token))


def reset_password(portal: Portal, reset: PasswordReset) -> None:
    """It does not sign the person in, so a mailbox alone never gets past two-step sign-in."""
    read_reset(portal, reset.token)
    password_hash = passwords.hash_password(portal.settings, reset.password)
    with portal.db.write() as session:
        lock_person(session, _person_of(portal, session, reset.token).id)
        # Looked up again under the lock: of two uses of one link, the second finds it gone.
        person = _person_of(portal, session, reset.token)
        if reset.start_afresh:
            start_afresh(portal, session, person)
        replace_password(portal, session, person, password_hash)
        for consent in list(session.exec(select(ConsentRow).where(ConsentRow.person_id == person.id))):
            revoke_consent(portal, session, consent, "password_reset")
        throttle.clear(
            session, throttle.all_of_account(portal.settings, "password", person.email, person.last_address_digest)
        )


def _person_of(portal: Portal, session: Session, token: str) -> Person:
    live = (PasswordResetRow.digest == digest(token), PasswordResetRow.expires_at > portal.now())
    if person := session.exec(select(Person).join(PasswordResetRow).where(*live)).first():
        return person
    raise NotFound("This link has expired or has been used. Ask for a new one.")


def replace_password(
    portal: Portal, session: Session, person: Person, password_hash: str, keep_session: str = ""
) -> None:
    person.password_hash = password_hash
    session.exec(delete(PasswordResetRow).where(col(PasswordResetRow.person_id) == person.id))
    end_sessions(session, person.id, keep_session)
    text = f"Your password was changed. If this was not you, reset it:\n\n{portal.settings.base_url}/reset-password"
    send_mail(portal, session, person.email, "Your CBAM Portal password was changed", text)
