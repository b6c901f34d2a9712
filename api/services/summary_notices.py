"""Telling readers what has changed, so that a copy of their summaries can be kept in step from their feed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sqlmodel import Session, col, select

from api.services.caller import Role
from api.services.events import EventType, record
from api.services.portal import Portal
from api.services.summary_access import VERIFIED, appointments, covered, current, current_of_each, disclosed, merged
from api.store.disclosures import DisclosureRow, RepresentativeRow
from api.store.installations import InstallationRow
from api.store.organisations import Organisation
from api.store.reports import ReportVersion
from api.store.summaries import SummaryRow

_NOTICES = {
    "submitted": EventType.SUMMARY_SUBMITTED,
    "verified": EventType.SUMMARY_VERIFIED,
    "not_verified": EventType.SUMMARY_NOT_VERIFIED,
    "superseded": EventType.SUMMARY_SUPERSEDED,
    "returned": EventType.SUMMARY_WITHDRAWN,
}


def hold_installation(session: Session, installation_id: str) -> None:
    """A disclosure and an opinion made at the same moment would each miss the other, and the reader hear of neither."""
    row = select(InstallationRow.id).where(InstallationRow.id == installation_id)
    session.exec(row.with_for_update(key_share=True)).all()


def declarants_with(session: Session, eoris: Iterable[str]) -> dict[str, set[str]]:
    """The approved declarants that hold each EORI."""
    holders = defaultdict(set)
    for organisation in session.exec(select(Organisation).where(col(Organisation.eori).in_(set(eoris)))):
        if organisation.approved_eori and Role.DECLARANT in organisation.roles:
            holders[organisation.approved_eori].add(organisation.id)
    return holders


def readers_of(session: Session, disclosures: Sequence[Any]) -> dict[str, set[str]]:
    """The organisations that read as each recipient: the customer, or the declarant and its representatives."""
    readers = defaultdict(set, {row.recipient: {row.recipient} for row in disclosures if row.kind == "customer"})
    eoris = {row.recipient for row in disclosures if row.kind == "declarant"}
    if eoris:
        appointed = appointments(RepresentativeRow.declarant_eori, RepresentativeRow.eori)
        pairs = session.connection().execute(appointed.where(col(RepresentativeRow.declarant_eori).in_(eoris)))
        acting = [*((eori, eori) for eori in eoris), *pairs]
        holders = declarants_with(session, (eori for _, eori in acting))
        for recipient, eori in acting:
            readers[recipient] |= holders[eori]
    return readers


def tell_of_version(portal: Portal, session: Session, summary: SummaryRow, version: ReportVersion) -> None:
    """Only those who can see the version hear of it, or who could until it was returned."""
    hold_installation(session, summary.installation_id)
    query = covered(portal.now()).where(
        col(SummaryRow.report_id) == summary.report_id, col(SummaryRow.version) == summary.version
    )
    if version.status not in VERIFIED:
        query = query.where(col(DisclosureRow.include_unverified))
    readers = set().union(*readers_of(session, session.connection().execute(query).all()).values())
    extra = {"superseded_by": version.superseded_by} if version.status == "superseded" else {}
    _tell(portal, session, _NOTICES[version.status], readers, summary, {"status": version.status, **extra})


def tell_of_deletion(portal: Portal, session: Session, report_id: str) -> None:
    """Call this before a report is deleted."""
    rows = session.connection().execute(disclosed(portal.now()).where(col(SummaryRow.report_id) == report_id)).all()
    for recipient, readers in readers_of(session, rows).items():
        grant = current(merged((row for row in rows if row.recipient == recipient), ""))
        _tell(portal, session, EventType.SUMMARY_WITHDRAWN, readers, grant, {"status": grant.status})


def tell_of_disclosures(
    portal: Portal, session: Session, event: EventType, disclosures: Sequence[DisclosureRow]
) -> dict[str, set[str]]:
    """One event for each summary that these disclosures open. Gives the readers of each recipient."""
    readers = readers_of(session, disclosures)
    ids = [row.id for row in disclosures if readers[row.recipient]]
    opened = defaultdict(list)
    for row in session.connection().execute(disclosed(portal.now()).where(col(DisclosureRow.id).in_(ids))):
        opened[row.disclosure_id].append(row)
    for disclosure in disclosures:
        for grant in current_of_each(merged(opened[disclosure.id], "")).values():
            data = {"status": grant.status, "disclosure_id": disclosure.id}
            _tell(portal, session, event, readers[disclosure.recipient], grant, data)
    return readers


def _tell(
    portal: Portal, session: Session, event: EventType, readers: set[str], summary: Any, data: dict[str, Any]
) -> None:
    record(
        portal,
        session,
        event,
        by=None,
        to=readers,
        report_id=summary.report_id,
        installation_id=summary.installation_id,
        data={"summary_id": summary.report_id, "version": summary.version, "year": summary.year, **data},
    )
