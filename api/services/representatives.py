"""A declarant's customs representatives, who read what is disclosed to its EORI and cannot pass that on."""

from datetime import datetime
from typing import Any

from sqlmodel import Session, col, select

from api.services.account_fields import Eori
from api.services.caller import Caller, Role, Scope
from api.services.errors import Forbidden, Invalid, NotFound
from api.services.events import EventType, record
from api.services.fields import Input, Name, View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.summary_access import appointments
from api.services.summary_notices import declarants_with
from api.store.disclosures import RepresentativeRow
from api.store.organisations import Organisation


class RepresentativeInput(Input):
    eori: Eori
    """The representative's own. It reads once it has an approved account as a declarant."""
    label: Name | None = None
    """Your own name for it."""


class Representative(View):
    id: str
    eori: str
    label: str | None
    declarant_eori: str
    """Your EORI when you appointed it. The appointment holds only while that is your approved EORI."""
    created_at: datetime


class RepresentedDeclarant(View):
    id: str
    """The appointment's."""
    declarant_eori: str
    name: str
    created_at: datetime


def appoint_representative(portal: Portal, caller: Caller, wanted: RepresentativeInput) -> Representative:
    """Appointing the same EORI again gives the appointment that exists."""
    caller.require(Role.DECLARANT, Scope.DISCLOSURES_WRITE)
    if caller.eori is None:
        raise Forbidden("An admin must approve your EORI before you can appoint a representative.", "not_approved")
    if wanted.eori == caller.eori:
        raise Invalid.at("eori", "own_eori", "This is your own EORI. Give your representative's.")
    names: dict[str, Any] = {"declarant_id": caller.organisation_id, "declarant_eori": caller.eori, "eori": wanted.eori}
    with portal.db.write() as session:
        session.get(Organisation, caller.organisation_id, with_for_update={"key_share": True})
        row = session.exec(select(RepresentativeRow).filter_by(**names, revoked_at=None)).first()
        if row is None:
            row = RepresentativeRow(**names, label=wanted.label, created_at=portal.now())
            session.add(row)
            _tell(portal, session, caller, EventType.REPRESENTATIVE_APPOINTED, row)
        return Representative.model_validate(row)


def revoke_representative(portal: Portal, caller: Caller, representative_id: str) -> None:
    """By the declarant, or by the representative itself."""
    caller.require(Role.DECLARANT, Scope.DISCLOSURES_WRITE, hide=True)
    with portal.db.write() as session:
        row = session.get(RepresentativeRow, representative_id, with_for_update=True)
        if row is None or (row.declarant_id != caller.organisation_id and row.eori != caller.eori):
            raise NotFound
        if row.revoked_at is None:
            row.revoked_at = portal.now()
            _tell(portal, session, caller, EventType.REPRESENTATIVE_REVOKED, row)


def list_representatives(portal: Portal, caller: Caller, page: PageRequest) -> Page[Representative]:
    """Those that the caller has appointed."""
    caller.require(Role.DECLARANT, Scope.DISCLOSURES_READ)
    query = select(RepresentativeRow).filter_by(declarant_id=caller.organisation_id, revoked_at=None)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, RepresentativeRow.id)
    return Page[Representative](items=[Representative.model_validate(row) for row in rows], next_cursor=cursor)


def list_represented(portal: Portal, caller: Caller, page: PageRequest) -> Page[RepresentedDeclarant]:
    """The declarants that have appointed the caller."""
    caller.require(Role.DECLARANT, Scope.DISCLOSURES_READ)
    row = RepresentativeRow
    standing = appointments(row.id).where(col(row.eori) == (caller.eori or "")).correlate(None)
    query = select(row.id, row.declarant_eori, Organisation.name, row.created_at).join(Organisation)
    with portal.db.read() as session:
        rows, cursor = paged(session, query.where(col(row.id).in_(standing)), page, row.id)
    items = [RepresentedDeclarant.model_validate(each) for each in rows]
    return Page[RepresentedDeclarant](items=items, next_cursor=cursor)


def _tell(portal: Portal, session: Session, caller: Caller, event: EventType, row: RepresentativeRow) -> None:
    to = {row.declarant_id, *declarants_with(session, [row.eori])[row.eori]}
    data = {"representative_id": row.id, "declarant_eori": row.declarant_eori, "eori": row.eori}
    record(portal, session, event, by=caller, to=to, data=data)
