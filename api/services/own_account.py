"""What a signed-in person does to their own account: name, password and two-step sign-in."""

from dataclasses import dataclass, field

from pydantic import Field

from api.auth import passwords, totp
from api.auth.secrets import digest
from api.services.account_fields import NewPassword, Secret
from api.services.errors import Conflict, Invalid
from api.services.fields import Input, Name
from api.services.mail import send_mail
from api.services.password_resets import replace_password
from api.services.portal import Portal
from api.services.sessions import CurrentSession, check_password, end_sessions, lock_person


class OwnName(Input):
    name: Name


class PasswordChange(Input):
    password: Secret = Field(repr=False)
    new_password: NewPassword = Field(repr=False)


@dataclass(frozen=True)
class TotpOffer:
    key: str = field(repr=False)
    uri: str = field(repr=False)


def rename(portal: Portal, who: CurrentSession, new: OwnName) -> None:
    with portal.db.write() as session:
        lock_person(session, who.person_id).name = new.name


def change_password(portal: Portal, who: CurrentSession, change: PasswordChange, address: str) -> None:
    _confirm(portal, who, change.password, address)
    password_hash = passwords.hash_password(portal.settings, change.new_password)
    with portal.db.write() as session:
        replace_password(portal, session, lock_person(session, who.person_id), password_hash, keep_session=who.digest)


def sign_out_elsewhere(portal: Portal, who: CurrentSession) -> None:
    with portal.db.write() as session:
        end_sessions(session, who.person_id, keep=who.digest)


def offer_totp(portal: Portal, who: CurrentSession) -> TotpOffer:
    """The key for the person's app. It stays the same until it is confirmed, so a mistyped code needs no new scan."""
    with portal.db.write() as session:
        person = lock_person(session, who.person_id)
        if person.totp_key:
            raise Conflict("Two-step sign-in is already on. Turn it off first to use another app.", "totp_on")
        key = person.totp_key_offered = person.totp_key_offered or totp.new_key()
        return TotpOffer(key, totp.provisioning_uri(key, person.email))


def enable_totp(portal: Portal, who: CurrentSession, code: str, password: str, address: str) -> list[str]:
    """Gives the recovery codes, which cannot be shown again."""
    _confirm(portal, who, password, address)
    with portal.db.write() as session:
        person = lock_person(session, who.person_id)
        step = totp.step_of(person.totp_key_offered, code, portal.now(), 0) if person.totp_key_offered else None
        if step is None:
            message = "This is not the code that the app shows now. If it fails again, check your phone's clock."
            raise Invalid.at("code", "wrong_code", message)
        codes = totp.new_recovery_codes()
        person.totp_key, person.totp_key_offered, person.totp_spent_step = person.totp_key_offered, None, step
        person.recovery_code_digests = [digest(totp.plain(each)) for each in codes]
        end_sessions(session, person.id, keep=who.digest)
        return codes


def disable_totp(portal: Portal, who: CurrentSession, password: str, address: str) -> None:
    _confirm(portal, who, password, address)
    with portal.db.write() as session:
        person = lock_person(session, who.person_id)
        person.totp_key, person.recovery_code_digests = None, []
        text = "Two-step sign-in was turned off for your account. If this was not you, reset your password now."
        send_mail(portal, session, person.email, "Two-step sign-in was turned off", text)


def _confirm(portal: Portal, who: CurrentSession, password: str, address: str) -> None:
    """A browser left open must not be enough to take over the account."""
    try:
        check_password(portal, who.email, password, address)
    except Invalid:
        raise Invalid.at("password", "wrong_password", "This is not your current password.") from None
