"""Whether an account's e-mail address is its holder's, and giving an address back to the person whose it is."""

from pydantic import Field
from sqlmodel import Session, col, select

from api.auth import throttle
from api.auth.secrets import digest, new_secret
from api.services import throttling
from api.services.account_fields import Secret
from api.services.errors import Conflict, Forbidden, NotFound
from api.services.fields import Input
from api.services.mail import can_send_mail, send_mail
from api.services.members import end_membership
from api.services.organisations import lock_organisation
from api.services.portal import Portal
from api.services.sessions import CurrentSession, check_password, lock_person
from api.store.people import Membership, Person


class EmailConfirmation(Input):
    token: Secret = Field(repr=False)
    """The last part of the link."""
    password: Secret = Field(repr=False)
    """The account's password."""


def send_confirmation(portal: Portal, session: Session, person: Person) -> None:
    """The link goes only by mail. An invitation proves nothing, because its maker sees the link too."""
    if not can_send_mail(portal):
        return
    token, base = new_secret(), portal.settings.base_url
    person.confirmation_digest = digest(token)
    text = (
        f"If you created an account on the CBAM Portal, confirm that this address is yours:\n\n"
        f"{base}/confirm-email/{token}\n\n"
        f"If you did not, someone else has used your address. To take it back, ask for a link at "
        f"{base}/reset-password and choose to start afresh."
    )
    send_mail(portal, session, person.email, "Confirm your address for the CBAM Portal", text)


def resend_confirmation(portal: Portal, who: CurrentSession, address: str) -> None:
    if not can_send_mail(portal):
        raise Conflict("This portal sends no mail, so it cannot confirm an address.", "no_mail")
    throttling.attempt(portal, throttle.limits(portal.settings, "confirmation", who.email, address, None))
    with portal.db.write() as session:
        person = lock_person(session, who.person_id)
        if not person.email_confirmed:
            send_confirmation(portal, session, person)


def email_of_confirmation(portal: Portal, token: str) -> str:
    with portal.db.read() as session:
        return _person_of(session, token).email


def confirm_email(portal: Portal, confirmation: EmailConfirmation, address: str) -> None:
    email = email_of_confirmation(portal, confirmation.token)
    confirm_as(portal, check_password(portal, email, confirmation.password, address).id, confirmation.token)


def confirm_as(portal: Portal, person_id: str, token: str) -> None:
    """It takes both the mailbox and the account, so a click never confirms an account that a stranger made."""
    with portal.db.write() as session:
        person = lock_person(session, person_id)
        if (holder := _person_of(session, token)).id != person.id:
            raise Forbidden(f"This link is for {holder.email}. Sign in with that address.", "wrong_person")
        person.email_confirmed, person.confirmation_digest = True, None


def start_afresh(portal: Portal, session: Session, person: Person) -> None:
    """Empty an account that was never confirmed, for the mailbox's holder, who gets nothing that its maker had."""
    if person.email_confirmed:
        raise Conflict("This address has been confirmed, so its account cannot be emptied.", "email_confirmed")
    joined = select(Membership.organisation_id).where(Membership.person_id == person.id)
    for organisation_id in session.exec(joined.order_by(col(Membership.organisation_id))).all():
        lock_organisation(session, organisation_id)
        if membership := session.get(Membership, (organisation_id, person.id)):
            end_membership(portal, session, person, membership, None)
    person.name, person.last_organisation_id = person.email.partition("@")[0], None
    person.totp_key, person.totp_key_offered, person.recovery_code_digests = None, None, []
    person.email_confirmed, person.confirmation_digest = True, None


def _person_of(session: Session, token: str) -> Person:
    if person := session.exec(select(Person).where(Person.confirmation_digest == digest(token))).first():
        return person
    raise NotFound("This link has been used, or a newer one has replaced it.")
