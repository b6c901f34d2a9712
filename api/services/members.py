"""The people of an organisation."""

from datetime import datetime

from sqlmodel import Session, col, delete, select

from api.services.caller import Caller, MemberRole, Scope, scopes_for
from api.services.errors import Conflict, Forbidden, NotFound
from api.services.events import EventType, record
from api.services.fields import Input, View
from api.services.organisations import lock_organisation
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.tokens import revoke_consent
from api.store.oauth import ConsentRow
from api.store.people import InvitationRow, Membership, Person


class Member(View):
    id: str
    name: str
    email: str
    email_confirmed: bool
    """Whether the person has shown that the address is theirs, or the host made the account."""
    role: str
    """owner, editor or viewer."""
    has_totp: bool
    joined_at: datetime


class MemberChange(Input):
    role: MemberRole


def list_members(portal: Portal, caller: Caller, page: PageRequest) -> Page[Member]:
    caller.require(None, Scope.ORGANISATION_READ)
    query = select(Person, Membership).join(Membership).where(Membership.organisation_id == caller.organisation_id)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, Person.id)
    return Page[Member](items=[member_view(*row) for row in rows], next_cursor=cursor)


def get_member(portal: Portal, caller: Caller, person_id: str) -> Member:
    caller.require(None, Scope.ORGANISATION_READ)
    with portal.db.read() as session:
        return member_view(*_member(session, caller, person_id))


def change_member(portal: Portal, caller: Caller, person_id: str, change: MemberChange) -> Member:
    caller.require(None, Scope.ORGANISATION_WRITE)
    with portal.db.write() as session:
        lock_organisation(session, caller.organisation_id)
        person, membership = _member(session, caller, person_id)
        check_may_give(caller, change.role)
        if membership.role != change.role:
            _step_down(session, membership)
            membership.role = change.role.value
            _record(portal, session, EventType.MEMBER_ROLE_CHANGED, caller, person, membership)
        return member_view(person, membership)


def remove_member(portal: Portal, caller: Caller, person_id: str) -> None:
    """Owners remove anyone, and anyone can leave."""
    if caller.client_id or caller.person_id != person_id:
        caller.require(None, Scope.ORGANISATION_WRITE)
    with portal.db.write() as session:
        lock_organisation(session, caller.organisation_id)
        person, membership = _member(session, caller, person_id)
        _step_down(session, membership)
        end_membership(portal, session, person, membership, caller)


def end_membership(portal: Portal, session: Session, person: Person, membership: Membership, by: Caller | None) -> None:
    """The person's invitations and applications go with it. The organisation's row must be locked."""
    withdraw_invitations_by(session, membership.organisation_id, person.id)
    session.delete(membership)
    theirs = (ConsentRow.person_id == person.id, ConsentRow.organisation_id == membership.organisation_id)
    for consent in list(session.exec(select(ConsentRow).where(*theirs))):
        revoke_consent(portal, session, consent, "member_removed", by)
    _record(portal, session, EventType.MEMBER_REMOVED, by, person, membership)


def check_may_give(caller: Caller, role: MemberRole) -> None:
    """A client with few scopes must not gain more by letting in a person of its choice."""
    if lacking := scopes_for(caller.roles, role) - caller.scopes:
        message = f"The role {role} has scopes that you do not: {', '.join(sorted(lacking))}."
        raise Forbidden(message, "insufficient_scope")


def withdraw_invitations_by(session: Session, organisation_id: str, inviter_id: str) -> None:
    """Whoever made an invitation has seen its link, and could use it to get back in."""
    theirs = (col(InvitationRow.organisation_id) == organisation_id, col(InvitationRow.invited_by) == inviter_id)
    session.exec(delete(InvitationRow).where(*theirs))


def owners_of(session: Session, organisation_id: str) -> list[Member]:
    owners = (Membership.organisation_id == organisation_id, Membership.role == MemberRole.OWNER)
    return [member_view(*row) for row in session.exec(select(Person, Membership).join(Membership).where(*owners))]


def member_view(person: Person, membership: Membership) -> Member:
    return Member(
        id=person.id,
        name=person.name,
        email=person.email,
        email_confirmed=person.email_confirmed,
        role=membership.role,
        has_totp=person.totp_key is not None,
        joined_at=membership.joined_at,
    )


def _step_down(session: Session, membership: Membership) -> None:
    if membership.role != MemberRole.OWNER:
        return
    if len(owners_of(session, membership.organisation_id)) == 1:
        raise Conflict("An organisation needs an owner. Make someone else an owner first.", "last_owner")
    withdraw_invitations_by(session, membership.organisation_id, membership.person_id)


def _member(session: Session, caller: Caller, person_id: str) -> tuple[Person, Membership]:
    membership = session.get(Membership, (caller.organisation_id, person_id))
    if membership is None:
        raise NotFound
    return session.get_one(Person, person_id), membership


def _record(
    portal: Portal, session: Session, event_type: EventType, by: Caller | None, person: Person, membership: Membership
) -> None:
    data = {"person_id": person.id, "name": person.name, "role": membership.role}
    record(portal, session, event_type, by=by, to=[membership.organisation_id], data=data)
