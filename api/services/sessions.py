"""Signing in with a browser, and who holds a session's cookie."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta

from sqlmodel import Session, col, delete, select, update

from api.auth import passwords, throttle, totp
from api.auth.expiry import sweep
from api.auth.secrets import digest, new_secret
from api.services import throttling
from api.services.account_fields import plain_email
from api.services.caller import Caller, scopes_for
from api.services.errors import Invalid, NotFound, Unauthenticated
from api.services.fields import View
from api.services.portal import Portal
from api.store.organisations import Organisation
from api.store.people import BrowserSession, Membership, Person

_TIME_FOR_CODE = timedelta(minutes=10)
# Noting every request would make each page a write.
_SEEN_EVERY = timedelta(minutes=5)


class OwnOrganisation(View):
    id: str
    name: str
    roles: list[str]
    status: str
    approved: bool
    suspension_reason: str | None
    member_role: str


@dataclass(frozen=True)
class CurrentSession:
    """A signed-in person. There is no `caller` while they have no organisation, or it is suspended."""

    person_id: str
    name: str
    email: str
    email_confirmed: bool
    has_totp: bool
    recovery_codes_left: int
    organisation: OwnOrganisation | None
    organisations: list[OwnOrganisation]
    caller: Caller | None
    digest: str = field(repr=False)


@dataclass(frozen=True)
class NewSession:
    token: str = field(repr=False)
    awaits_code: bool = False


def sign_in(portal: Portal, email: str, password: str, address: str = "") -> NewSession:
    """With two-step sign-in, the token opens nothing until `confirm_code` has exchanged it."""
    known = check_password(portal, email, password, address)
    stale = passwords.is_outdated(portal.settings, known.password_hash)
    password_hash = passwords.hash_password(portal.settings, password) if stale else known.password_hash
    with portal.db.write() as session:
        person = lock_person(session, known.id)
        if person.password_hash != known.password_hash:
            raise _wrong_password()
        person.password_hash = password_hash
        return open_session(portal, session, person, address, awaits_code=person.totp_key is not None)


def check_password(portal: Portal, email: str, password: str, address: str) -> Person:
    """Answers the same, and as slowly, whether or not the account exists. Call it outside any transaction."""
    with portal.db.read() as session:
        person = find_person(session, email)
    account, last_good = (person.email, person.last_address_digest) if person else (email.strip().lower(), None)
    limits = throttle.limits(portal.settings, "password", account, address, last_good)
    throttling.attempt(portal, limits)
    if not passwords.matches(portal.settings, password, person.password_hash if person else None) or person is None:
        raise _wrong_password()
    with portal.db.write() as session:
        throttle.refund(session, limits)
    return person


def _wrong_password() -> Invalid:
    return Invalid.at("password", "wrong_password", "The e-mail address or the password is wrong.")


def awaits_code(portal: Portal, token: str) -> bool:
    with portal.db.read() as session:
        row = session.get(BrowserSession, digest(token))
    return bool(row and row.awaits_code and row.expires_at > portal.now())


def confirm_code(portal: Portal, token: str, code: str, address: str = "") -> NewSession:
    """The second step: a code from the person's app, or one of their recovery codes. Each works once."""
    with portal.db.read() as session:
        pending = session.get(BrowserSession, digest(token))
    if pending is None or not pending.awaits_code or pending.expires_at <= portal.now():
        raise Unauthenticated("Sign in again.")
    limits = [throttle.of_account(portal.settings, "code", pending.person_id)]
    throttling.attempt(portal, limits)
    with portal.db.write() as session:
        person = lock_person(session, pending.person_id)
        if not session.exec(delete(BrowserSession).where(col(BrowserSession.digest) == pending.digest)).rowcount:
            raise Unauthenticated("Sign in again.")
        _spend_code(portal, person, code)
        throttle.refund(session, limits)
        return open_session(portal, session, person, address)


def _spend_code(portal: Portal, person: Person, code: str) -> None:
    recovery = digest(totp.plain(code))
    if recovery in person.recovery_code_digests:
        person.recovery_code_digests = [each for each in person.recovery_code_digests if each != recovery]
    elif person.totp_key and (step := totp.step_of(person.totp_key, code, portal.now(), person.totp_spent_step)):
        person.totp_spent_step = step
    else:
        raise Invalid.at("code", "wrong_code", "This code is wrong or has been used. Wait for the next one.")


def open_session(
    portal: Portal, session: Session, person: Person, address: str, *, awaits_code: bool = False
) -> NewSession:
    token, now = new_secret(), portal.now()
    life = _TIME_FOR_CODE if awaits_code else timedelta(seconds=portal.settings.session_seconds)
    sweep(session, BrowserSession, now)
    session.add(
        BrowserSession(
            digest=digest(token),
            person_id=person.id,
            organisation_id=person.last_organisation_id,
            awaits_code=awaits_code,
            last_seen_at=now,
            expires_at=now + life,
        )
    )
    if not awaits_code:
        person.last_address_digest = throttle.address_digest(address)
    return NewSession(token, awaits_code)


def current(portal: Portal, token: str) -> CurrentSession | None:
    """Read afresh for each request, so that a removal, a new role or a suspension holds at once."""
    now, idle = portal.now(), timedelta(seconds=portal.settings.session_idle_seconds)
    with portal.db.read() as session:
        found = session.exec(select(BrowserSession, Person).join(Person).where(BrowserSession.digest == digest(token)))
        row, person = found.first() or (None, None)
        if row is None or person is None or row.awaits_code or min(row.expires_at, row.last_seen_at + idle) <= now:
            return None
        own = select(Organisation, Membership.role).join(Membership).where(Membership.person_id == person.id)
        memberships = list(session.exec(own.order_by(col(Organisation.name), col(Organisation.id))))
    if now - row.last_seen_at > min(_SEEN_EVERY, idle / 10):
        _update_session(portal, row.digest, last_seen_at=now)
    by_preference = sorted(memberships, key=lambda each: (each[0].id != row.organisation_id, not each[0].approved))
    chosen = by_preference[0] if memberships else None
    return CurrentSession(
        person_id=person.id,
        name=person.name,
        email=person.email,
        email_confirmed=person.email_confirmed,
        has_totp=person.totp_key is not None,
        recovery_codes_left=len(person.recovery_code_digests),
        organisation=_own(*chosen) if chosen else None,
        organisations=[_own(*each) for each in memberships],
        caller=caller_of(person, *chosen) if chosen and not chosen[0].suspended_at else None,
        digest=row.digest,
    )


def _own(organisation: Organisation, member_role: str) -> OwnOrganisation:
    fields = {name: getattr(organisation, name) for name in OwnOrganisation.model_fields if name != "member_role"}
    return OwnOrganisation(**fields, member_role=member_role)


def caller_of(person: Person, organisation: Organisation, member_role: str) -> Caller:
    return Caller(
        organisation_id=organisation.id,
        organisation_name=organisation.name,
        roles=frozenset(organisation.roles),
        scopes=scopes_for(organisation.roles, member_role),
        eori=organisation.approved_eori,
        approved=organisation.approved,
        person_id=person.id,
        member_role=member_role,
        name=person.name,
    )


def switch_organisation(portal: Portal, who: CurrentSession, organisation_id: str) -> None:
    """Act for another organisation in this session, and begin there at the next sign-in."""
    with portal.db.write() as session:
        person = lock_person(session, who.person_id)
        if organisation_id not in list(
            session.exec(select(Membership.organisation_id).where(Membership.person_id == person.id))
        ):
            raise NotFound
        person.last_organisation_id = organisation_id
        _update_session(portal, who.digest, organisation_id=organisation_id)


def _update_session(portal: Portal, session_digest: str, **values: object) -> None:
    with portal.db.write() as session:
        session.exec(update(BrowserSession).where(col(BrowserSession.digest) == session_digest).values(**values))


def sign_out(portal: Portal, token: str) -> None:
    with portal.db.write() as session:
        session.exec(delete(BrowserSession).where(col(BrowserSession.digest) == digest(token)))


def end_sessions(session: Session, person_id: str, keep: str = "") -> None:
    own = delete(BrowserSession).where(col(BrowserSession.person_id) == person_id)
    session.exec(own.where(col(BrowserSession.digest) != keep))


def find_person(session: Session, email: str) -> Person | None:
    with suppress(ValueError):
        return session.exec(select(Person).where(Person.email == plain_email(email[:400]))).first()
    return None


def lock_person(session: Session, person_id: str) -> Person:
    return session.get_one(Person, person_id, with_for_update={"key_share": True}, populate_existing=True)
