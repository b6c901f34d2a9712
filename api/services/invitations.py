"""Inviting a person into an organisation by a link that works once."""

from datetime import datetime, timedelta

from pydantic import Field
from sqlmodel import Session, col, delete, select

from api.auth import passwords, throttle
from api.auth.secrets import digest, new_secret
from api.services import people, sessions, throttling
from api.services.account_fields import Email, Secret, checked
from api.services.caller import Caller, MemberRole, Scope
from api.services.email_confirmation import send_confirmation
from api.services.errors import Conflict, Fault, Forbidden, NotFound
from api.services.events import EventType, record
from api.services.fields import Input, Name, View
from api.services.mail import send_mail
from api.services.members import check_may_give
from api.services.organisations import lock_organisation
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.store.columns import new_id
from api.store.organisations import Organisation
from api.store.people import InvitationRow, Membership, Person


class NewInvitation(Input):
    email: Email
    role: MemberRole


class Invitation(View):
    id: str
    email: str
    role: str
    created_at: datetime
    expires_at: datetime


class CreatedInvitation(Invitation):
    url: str = Field(repr=False)
    """Shown only now. Pass it on yourself if it was not mailed."""
    mailed: bool
    """Whether the portal has a mail server, to which it hands the link."""


class InvitationOffer(View):
    """What the holder of a link is invited to."""

    organisation_id: str
    organisation_name: str
    email: str
    role: str
    has_account: bool


class Acceptance(Input):
    token: Secret = Field(repr=False)
    """The last part of the link."""
    password: Secret = Field(repr=False)
    """The password of the invited address's account, or the one that a new account is to have."""
    name: Name | None = None
    """Needed for a new account."""


def invite(portal: Portal, caller: Caller, new: NewInvitation) -> CreatedInvitation:
    """Inviting an address again replaces its earlier link."""
    caller.require(None, Scope.ORGANISATION_WRITE)
    check_may_give(caller, new.role)
    with portal.db.write() as session:
        organisation = lock_organisation(session, caller.organisation_id)
        person = sessions.find_person(session, new.email)
        if person and session.get(Membership, (organisation.id, person.id)):
            message = "This person is already a member."
            raise Conflict(message, "already_member", faults=[Fault("email", "already_member", message)])
        # Anyone can sign up, so without a limit the portal could be made to send mail in bulk.
        throttling.attempt(portal, [throttle.of_address(portal.settings, "invitation", organisation.id)])
        return add_invitation(portal, session, organisation, new, caller)


def add_invitation(
    portal: Portal, session: Session, organisation: Organisation, new: NewInvitation, by: Caller | None
) -> CreatedInvitation:
    same = (col(InvitationRow.organisation_id) == organisation.id, col(InvitationRow.email) == new.email)
    session.exec(delete(InvitationRow).where(*same))
    token, now = new_secret(), portal.now()
    row = InvitationRow(
        id=new_id("inv"),
        digest=digest(token),
        organisation_id=organisation.id,
        email=new.email,
        role=new.role.value,
        invited_by=by.person_id or by.client_id if by else None,
        created_at=now,
        expires_at=now + timedelta(seconds=portal.settings.invitation_seconds),
    )
    session.add(row)
    _record(portal, session, EventType.INVITATION_CREATED, by, row)
    url = f"{portal.settings.base_url}/invitations/{token}"
    text = (
        f"You are invited to join {organisation.name} on the CBAM Portal as {row.role}:\n\n{url}\n\n"
        f"The link works once, until {row.expires_at:%d %B %Y, %H:%M} UTC. If you did not expect it, do nothing."
    )
    mailed = send_mail(portal, session, row.email, f"Join {organisation.name} on the CBAM Portal", text)
    return CreatedInvitation(**dict(Invitation.model_validate(row)), url=url, mailed=mailed)


def list_invitations(portal: Portal, caller: Caller, page: PageRequest) -> Page[Invitation]:
    """Those that can still be accepted."""
    caller.require(None, Scope.ORGANISATION_READ)
    live = (InvitationRow.organisation_id == caller.organisation_id, InvitationRow.expires_at > portal.now())
    with portal.db.read() as session:
        rows, cursor = paged(session, select(InvitationRow).where(*live), page, InvitationRow.id)
    return Page[Invitation](items=[Invitation.model_validate(row) for row in rows], next_cursor=cursor)


def withdraw_invitation(portal: Portal, caller: Caller, invitation_id: str) -> None:
    caller.require(None, Scope.ORGANISATION_WRITE)
    with portal.db.write() as session:
        lock_organisation(session, caller.organisation_id)
        row = session.get(InvitationRow, invitation_id)
        if row is None or row.organisation_id != caller.organisation_id:
            raise NotFound
        session.delete(row)
        _record(portal, session, EventType.INVITATION_WITHDRAWN, caller, row)


def read_invitation(portal: Portal, token: str) -> InvitationOffer:
    with portal.db.read() as session:
        row = _live(portal, session, token)
        return InvitationOffer(
            organisation_id=row.organisation_id,
            organisation_name=session.get_one(Organisation, row.organisation_id).name,
            email=row.email,
            role=row.role,
            has_account=sessions.find_person(session, row.email) is not None,
        )


def accept_invitation(portal: Portal, acceptance: Acceptance, address: str) -> InvitationOffer:
    """The inviter has seen the link, so it never opens an account that exists: that takes the account's password."""
    offer = read_invitation(portal, acceptance.token)
    if offer.has_account:
        person_id = sessions.check_password(portal, offer.email, acceptance.password, address).id
        with portal.db.write() as session:
            _use(portal, session, acceptance.token, sessions.lock_person(session, person_id))
        return offer
    new = checked(people.NewPerson, **acceptance.model_dump(exclude={"token"}, exclude_none=True), email=offer.email)
    password_hash = passwords.hash_password(portal.settings, new.password)
    with portal.db.write() as session:
        person = people.add_person(portal, session, new.email, new.name, password_hash)
        _use(portal, session, acceptance.token, person)
        send_confirmation(portal, session, person)
    return offer


def accept_as(portal: Portal, who: sessions.CurrentSession, token: str) -> None:
    with portal.db.write() as session:
        organisation_id = _use(portal, session, token, sessions.lock_person(session, who.person_id))
        sessions.switch_organisation(portal, who, organisation_id)


def _use(portal: Portal, session: Session, token: str, person: Person) -> str:
    organisation = lock_organisation(session, _live(portal, session, token).organisation_id)
    # Looked up again under the lock: of two uses of one link, the second finds it gone.
    row = _live(portal, session, token)
    if row.email != person.email:
        raise Forbidden(f"This invitation is for {row.email}. Sign in with that address.", "wrong_person")
    session.delete(row)
    if session.get(Membership, (organisation.id, person.id)) is None:
        people.join(portal, session, person, organisation, row.role)
    return organisation.id


def _live(portal: Portal, session: Session, token: str) -> InvitationRow:
    live = (InvitationRow.digest == digest(token), InvitationRow.expires_at > portal.now())
    query = select(InvitationRow).join(Organisation).where(*live, col(Organisation.suspended_at).is_(None))
    if row := session.exec(query).first():
        return row
    raise NotFound("This invitation has expired, been used or been withdrawn. Ask for a new one.")


def _record(portal: Portal, session: Session, event_type: EventType, by: Caller | None, row: InvitationRow) -> None:
    data = {"invitation_id": row.id, "email": row.email, "role": row.role}
    record(portal, session, event_type, by=by, to=[row.organisation_id], data=data)
