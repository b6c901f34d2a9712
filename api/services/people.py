"""Becoming a user: signing up, and the first run of a portal."""

from typing import Any

from pydantic import Field
from sqlalchemy.exc import IntegrityError
from sqlmodel import Session, col, select

from api.auth import passwords, throttle
from api.services import sessions, throttling
from api.services.account_fields import Email, NewPassword, checked
from api.services.caller import MemberRole, Role
from api.services.email_confirmation import send_confirmation
from api.services.errors import Conflict, Fault, Forbidden, Invalid
from api.services.events import EventType, record
from api.services.fields import Input, Name
from api.services.organisation_views import NewOrganisation, OrganisationProfile
from api.services.organisations import add_organisation, admin_ids, role_faults
from api.services.portal import Portal
from api.store.columns import new_id
from api.store.organisations import Organisation
from api.store.people import Membership, Person

ADMINISTRATION = "Portal administration"


class NewPerson(Input):
    name: Name
    email: Email
    password: NewPassword = Field(repr=False)


class SignUp(Input):
    owner: NewPerson
    organisation: NewOrganisation


def sign_up_is_open(portal: Portal) -> bool:
    return portal.settings.sign_up == "open"


def sign_up(portal: Portal, form: SignUp, address: str) -> OrganisationProfile:
    """A new person as the owner of a new organisation, which waits for approval."""
    _admit(portal, form.organisation, address, "organisation.")
    password_hash = passwords.hash_password(portal.settings, form.owner.password)
    with portal.db.write() as session:
        person = add_person(portal, session, form.owner.email, form.owner.name, password_hash, "owner.email")
        send_confirmation(portal, session, person)
        return _found(portal, session, person, form.organisation, approved=False)


def found_organisation(
    portal: Portal, who: sessions.CurrentSession, new: NewOrganisation, address: str
) -> OrganisationProfile:
    """A further organisation for a person who has an account."""
    _admit(portal, new, address, "")
    with portal.db.write() as session:
        profile = _found(portal, session, sessions.lock_person(session, who.person_id), new, approved=False)
        sessions.switch_organisation(portal, who, profile.id)
        return profile


def _admit(portal: Portal, new: NewOrganisation, address: str, prefix: str) -> None:
    if not sign_up_is_open(portal):
        raise Forbidden("This portal is by invitation only. Ask its administrator for one.", "invitation_only")
    if faults := role_faults(new.roles, new.roles, new.model_dump()):
        raise Invalid(faults=[Fault(prefix + fault.path, fault.code, fault.message) for fault in faults])
    throttling.attempt(portal, [throttle.of_address(portal.settings, "sign-up", address)])


def _found(
    portal: Portal, session: Session, owner: Person, new: NewOrganisation, *, approved: bool
) -> OrganisationProfile:
    organisation = add_organisation(portal, session, new, approved=approved)
    join(portal, session, owner, organisation, MemberRole.OWNER)
    return OrganisationProfile.model_validate(organisation)


def check_not_set_up(portal: Portal) -> None:
    with portal.db.read() as session:
        if session.exec(select(Membership).where(col(Membership.organisation_id).in_(admin_ids(session)))).first():
            advice = "For a forgotten password, run `cbam-portal admin reset-password EMAIL`."
            raise Conflict(f"This portal already has an administrator. {advice}", "already_set_up")


def set_up(portal: Portal, owner: NewPerson, first: NewOrganisation) -> OrganisationProfile:
    """For the host. The admin role gets an organisation of its own, so the first one's colleagues are not admins."""
    password_hash = passwords.hash_password(portal.settings, owner.password)
    with portal.db.write() as session:
        check_not_set_up(portal)
        person = add_person(portal, session, owner.email, owner.name, password_hash, confirmed=True)
        _found(portal, session, person, NewOrganisation(name=ADMINISTRATION, roles=[Role.ADMIN]), approved=True)
        return _found(portal, session, person, first, approved=True)


def create_person(portal: Portal, organisation_id: str, role: str = MemberRole.OWNER, **fields: Any) -> str:
    """For the host: a member with the fields of `NewPerson`. Gives the person's id."""
    new = checked(NewPerson, **fields)
    password_hash = passwords.hash_password(portal.settings, new.password)
    with portal.db.write() as session:
        person = add_person(portal, session, new.email, new.name, password_hash, confirmed=True)
        join(portal, session, person, session.get_one(Organisation, organisation_id), MemberRole(role))
        return person.id


def add_person(
    portal: Portal,
    session: Session,
    email: str,
    name: str,
    password_hash: str,
    path: str = "email",
    *,
    confirmed: bool = False,
) -> Person:
    person = Person(id=new_id("person"), email=email, name=name, password_hash=password_hash, created_at=portal.now())
    person.email_confirmed = confirmed
    session.add(person)
    try:
        session.flush()
    except IntegrityError:
        message = (
            "This e-mail address already has an account. Sign in, or reset its password, also if you did not make it."
        )
        raise Invalid.at(path, "email_taken", message) from None
    return person


def join(portal: Portal, session: Session, person: Person, organisation: Organisation, role: str) -> None:
    session.add(Membership(organisation_id=organisation.id, person_id=person.id, role=role, joined_at=portal.now()))
    person.last_organisation_id = organisation.id
    session.flush()
    data = {"person_id": person.id, "name": person.name, "role": role}
    by = sessions.caller_of(person, organisation, role)
    record(portal, session, EventType.MEMBER_JOINED, by=by, to=[organisation.id], data=data)
