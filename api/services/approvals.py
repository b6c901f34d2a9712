"""What an admin does: create, approve and suspend organisations. None of it opens their reports."""

from typing import Any, Literal

from sqlmodel import Session, col, func, or_, select, update

from api.services.account_fields import Email
from api.services.caller import Caller, MemberRole, Role, Scope
from api.services.errors import Conflict, NotFound
from api.services.events import EventType
from api.services.fields import Input, Line, View
from api.services.invitations import CreatedInvitation, NewInvitation, add_invitation
from api.services.mail import mail_organisation
from api.services.members import Member, owners_of
from api.services.organisation_views import NewOrganisation, OrganisationProfile
from api.services.organisations import (
    CreatedOrganisation,
    add_organisation,
    announce,
    check_revision,
    create_organisation,
    has_role,
    lock_organisation,
)
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.summary_access import OF_VERSION
from api.store.organisations import Organisation
from api.store.reports import ReportVersion
from api.store.summaries import SummaryRow

Status = Literal["pending", "approved", "suspended"]

_ACTIVE = col(Organisation.suspended_at).is_(None)
_WITH_STATUS = {
    "pending": _ACTIVE & col(Organisation.approved_at).is_(None),
    "approved": _ACTIVE & col(Organisation.approved_at).is_not(None),
    "suspended": ~_ACTIVE,
}


class OrganisationReview(OrganisationProfile):
    owners: list[Member]
    same_eori: list[OrganisationProfile]
    """Other organisations that claim this EORI."""


class InvitedOrganisation(NewOrganisation):
    owner_email: Email


class OrganisationInvitation(View):
    organisation: OrganisationProfile
    invitation: CreatedInvitation


class Suspension(Input):
    reason: Line
    """The organisation's people see this."""


def list_organisations(
    portal: Portal,
    caller: Caller,
    page: PageRequest,
    status: Status | None = None,
    role: Role | None = None,
    search: str | None = None,
) -> Page[OrganisationProfile]:
    """Newest first."""
    caller.require(Role.ADMIN, Scope.ADMIN)
    query = select(Organisation).where(*([_WITH_STATUS[status]] if status else []), *([has_role(role)] if role else []))
    if search:
        columns = (Organisation.name, Organisation.eori, Organisation.id)
        query = query.where(or_(*(col(column).icontains(search, autoescape=True) for column in columns)))
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, Organisation.id, descending=True)
    items = [OrganisationProfile.model_validate(row) for row in rows]
    return Page[OrganisationProfile](items=items, next_cursor=cursor)


def count_pending(portal: Portal, caller: Caller) -> int:
    caller.require(Role.ADMIN, Scope.ADMIN)
    with portal.db.read() as session:
        return session.exec(select(func.count()).select_from(Organisation).where(_WITH_STATUS["pending"])).one()


def review_organisation(portal: Portal, caller: Caller, organisation_id: str) -> OrganisationReview:
    with portal.db.read() as session:
        return _review(session, _find(session, caller, organisation_id))


def approve(portal: Portal, caller: Caller, organisation_id: str, if_match: str | None = None) -> OrganisationReview:
    """`if_match` makes sure that what is approved is what the admin looked at."""
    with portal.db.write() as session:
        organisation = lock_organisation(session, _find(session, caller, organisation_id).id)
        check_revision(organisation, if_match)
        if organisation.status != "pending":
            raise Conflict(f"This organisation is {organisation.status}, not waiting for approval.", "wrong_state")
        _check_eori_is_free(session, organisation)
        organisation.approved_at = portal.now()
        _vouch_for_summaries(session, organisation)
        return _conclude(portal, session, caller, organisation, EventType.ORGANISATION_APPROVED, "approved")


def _vouch_for_summaries(session: Session, organisation: Organisation) -> None:
    """Only those frozen under the name that is approved."""
    named = select(ReportVersion.number).where(OF_VERSION, ReportVersion.operator_name == organisation.name).exists()
    own = update(SummaryRow).where(col(SummaryRow.organisation_id) == organisation.id, named)
    session.connection().execute(own.values(operator_approved=True))


def suspend(portal: Portal, caller: Caller, organisation_id: str, suspension: Suspension) -> OrganisationReview:
    """Its people and clients are shut out at once. Nothing is deleted."""
    with portal.db.write() as session:
        # Both are locked, so that two admin organisations cannot suspend each other and leave none.
        pair = {_find(session, caller, organisation_id).id, caller.organisation_id}
        locked = {each: lock_organisation(session, each) for each in sorted(pair)}
        organisation = locked[organisation_id]
        if organisation_id == caller.organisation_id:
            raise Conflict("You cannot suspend your own organisation.", "own_organisation")
        if any(each.suspended_at for each in locked.values()):
            raise Conflict("This organisation is already suspended.", "wrong_state")
        organisation.suspended_at, organisation.suspension_reason = portal.now(), suspension.reason
        return _conclude(portal, session, caller, organisation, EventType.ORGANISATION_SUSPENDED, "suspended")


def reinstate(portal: Portal, caller: Caller, organisation_id: str) -> OrganisationReview:
    """If its EORI has gone to another organisation meanwhile, it comes back waiting for approval."""
    with portal.db.write() as session:
        organisation = lock_organisation(session, _find(session, caller, organisation_id).id)
        if not organisation.suspended_at:
            raise Conflict("This organisation is not suspended.", "wrong_state")
        organisation.suspended_at = organisation.suspension_reason = None
        if _holder_of_eori(session, organisation):
            organisation.approved_at = None
        return _conclude(portal, session, caller, organisation, EventType.ORGANISATION_REINSTATED, "reinstated")


def invite_organisation(portal: Portal, caller: Caller, new: InvitedOrganisation) -> OrganisationInvitation:
    """An approved organisation, and an invitation for its first owner."""
    caller.require(Role.ADMIN, Scope.ADMIN)
    with portal.db.write() as session:
        details = NewOrganisation(**new.model_dump(exclude={"owner_email"}))
        organisation = add_organisation(portal, session, details, approved=True, by=caller)
        _check_eori_is_free(session, organisation)
        owner = NewInvitation(email=new.owner_email, role=MemberRole.OWNER)
        return OrganisationInvitation(
            organisation=OrganisationProfile.model_validate(organisation),
            invitation=add_invitation(portal, session, organisation, owner, caller),
        )


def create_with_owner(
    portal: Portal, owner: NewInvitation | None, **fields: Any
) -> tuple[CreatedOrganisation, CreatedInvitation | None]:
    """For the host's command line: `create_organisation`, with an invitation for its owner."""
    with portal.db.write() as session:
        created = create_organisation(portal, **fields)
        organisation = session.get_one(Organisation, created.id)
        return created, add_invitation(portal, session, organisation, owner, None) if owner else None


def _find(session: Session, caller: Caller, organisation_id: str) -> Organisation:
    caller.require(Role.ADMIN, Scope.ADMIN, hide=True)
    if organisation := session.get(Organisation, organisation_id):
        return organisation
    raise NotFound


def _same_eori(session: Session, organisation: Organisation, *, lock: bool = False) -> list[Organisation]:
    if not organisation.eori:
        return []
    query = select(Organisation).where(Organisation.eori == organisation.eori, Organisation.id != organisation.id)
    return list(session.exec(query.with_for_update(key_share=True) if lock else query))


def _holder_of_eori(session: Session, organisation: Organisation) -> Organisation | None:
    return next((other for other in _same_eori(session, organisation, lock=True) if other.approved), None)


def _check_eori_is_free(session: Session, organisation: Organisation) -> None:
    if holder := _holder_of_eori(session, organisation):
        advice = "Ask its owner to invite these people, or suspend it first."
        raise Conflict(f"The EORI {organisation.eori} is already approved for {holder.name}. {advice}", "eori_taken")


def _conclude(
    portal: Portal, session: Session, by: Caller, organisation: Organisation, event_type: EventType, done: str
) -> OrganisationReview:
    organisation.revision += 1
    reason = {"reason": organisation.suspension_reason} if organisation.suspension_reason else {}
    announce(portal, session, event_type, organisation, by, to_admins=False, **reason)
    news = f"{organisation.name} has been {done}"
    text = f"{news} by the portal's administrator." + "".join(f"\n\nReason: {each}" for each in reason.values())
    mail_organisation(portal, session, organisation.id, news, text, owners_only=True)
    return _review(session, organisation)


def _review(session: Session, organisation: Organisation) -> OrganisationReview:
    return OrganisationReview(
        **dict(OrganisationProfile.model_validate(organisation)),
        owners=owners_of(session, organisation.id),
        same_eori=[OrganisationProfile.model_validate(other) for other in _same_eori(session, organisation)],
    )
