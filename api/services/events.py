"""The log of what happened, and each organisation's feed of it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlmodel import Session, col, select
from sqlmodel.sql.expression import SelectOfScalar

from api.services.caller import Caller, Scope
from api.services.fields import View
from api.services.paging import DEFAULT_LIMIT, Page, PageRequest, decode_cursor, encode_cursor, paged
from api.services.portal import Portal
from api.store.columns import new_id
from api.store.database import before_commit, upsert
from api.store.events import EventCounter, EventRow


class EventType(StrEnum):
    ORGANISATION_CREATED = "organisation.created"
    ORGANISATION_CHANGED = "organisation.changed"
    ORGANISATION_APPROVED = "organisation.approved"
    ORGANISATION_APPROVAL_VOIDED = "organisation.approval_voided"
    ORGANISATION_SUSPENDED = "organisation.suspended"
    ORGANISATION_REINSTATED = "organisation.reinstated"
    INVITATION_CREATED = "invitation.created"
    INVITATION_WITHDRAWN = "invitation.withdrawn"
    MEMBER_JOINED = "member.joined"
    MEMBER_ROLE_CHANGED = "member.role_changed"
    MEMBER_REMOVED = "member.removed"
    CLIENT_CREATED = "client.created"
    CLIENT_CHANGED = "client.changed"
    CLIENT_SECRET_ROTATED = "client.secret_rotated"
    CLIENT_REVOKED = "client.revoked"
    CONSENT_GIVEN = "consent.given"
    CONSENT_REVOKED = "consent.revoked"
    INSTALLATION_CREATED = "installation.created"
    INSTALLATION_CHANGED = "installation.changed"
    INSTALLATION_DELETED = "installation.deleted"
    MONITORING_PLAN_ISSUED = "monitoring_plan.issued"
    REPORT_CREATED = "report.created"
    REPORT_DRAFT_OPENED = "report.draft_opened"
    REPORT_DRAFT_DISCARDED = "report.draft_discarded"
    REPORT_DELETED = "report.deleted"
    REPORT_SUBMITTED = "report.submitted"
    REPORT_RECALLED = "report.recalled"
    REPORT_RETURNED = "report.returned"
    REPORT_VERIFIED = "report.verified"
    REPORT_NOT_VERIFIED = "report.not_verified"
    REPORT_SUPERSEDED = "report.superseded"
    REPORT_FETCHED = "report.fetched"
    REPORT_TABLES_CHANGED = "report.tables_changed"
    REFERENCE_LOADED = "reference.loaded"
    REFERENCE_WITHDRAWN = "reference.withdrawn"
    IMPORTS_UPLOADED = "imports.uploaded"
    IMPORTS_DELETED = "imports.deleted"
    FILE_UPLOADED = "file.uploaded"
    FILE_DELETED = "file.deleted"
    FINDING_RAISED = "finding.raised"
    FINDING_ANSWERED = "finding.answered"
    FINDING_CLOSED = "finding.closed"
    FINDING_REOPENED = "finding.reopened"
    DISCLOSURE_CREATED = "disclosure.created"
    DISCLOSURE_REVOKED = "disclosure.revoked"
    SUMMARY_DISCLOSED = "summary.disclosed"
    SUMMARY_SUBMITTED = "summary.submitted"
    SUMMARY_VERIFIED = "summary.verified"
    SUMMARY_NOT_VERIFIED = "summary.not_verified"
    SUMMARY_SUPERSEDED = "summary.superseded"
    SUMMARY_WITHDRAWN = "summary.withdrawn"
    SUMMARY_FETCHED = "summary.fetched"
    REPRESENTATIVE_APPOINTED = "representative.appointed"
    REPRESENTATIVE_REVOKED = "representative.revoked"
    REQUEST_CREATED = "request.created"
    REQUEST_CLAIMED = "request.claimed"
    REQUEST_FULFILLED = "request.fulfilled"
    REQUEST_DECLINED = "request.declined"
    REQUEST_WITHDRAWN = "request.withdrawn"
    PRECURSOR_SUPERSEDED = "precursor.superseded"
    FILING_FETCHED = "filing.fetched"
    FILING_SENT = "filing.sent"
    FILING_ACCEPTED = "filing.accepted"
    FILING_REJECTED = "filing.rejected"
    FILING_VERSION_CHANGED = "filing.version_changed"


class Event(View):
    id: str
    number: int
    """Its place in your feed: 1, 2, 3 and so on, without gaps."""
    type: str
    occurred_at: datetime
    actor_organisation_id: str | None
    actor_organisation_name: str | None
    actor_id: str | None
    """The person or API client, if it is one of your own."""
    actor_name: str | None
    installation_id: str | None
    report_id: str | None
    data: dict[str, Any]


class EventFeed(View):
    items: list[Event]
    next_cursor: str | None
    """Pass this as `after` for the next page. It is null once you have caught up."""
    cursor: str
    """Where this page ends. Keep it, and pass it as `after` to ask later for what is new."""


def record(
    portal: Portal,
    session: Session,
    event_type: EventType,
    *,
    by: Caller | None,
    to: Iterable[str | None],
    report_id: str | None = None,
    installation_id: str | None = None,
    data: Mapping[str, Any] | None = None,
) -> None:
    """Add an event to the feeds of the organisations `to`, in the transaction of the change it tells of.

    Each recipient sees all of `data` and which organisation acted; only that organisation sees which person did.
    """
    if "events" not in session.info:
        session.info["events"] = []
        before_commit(session, lambda: _append(session, session.info["events"]))
    event_id, now = new_id("evt"), portal.now()
    for recipient in {recipient for recipient in to if recipient}:
        row = EventRow(
            recipient_id=recipient,
            number=0,
            id=event_id,
            type=event_type,
            occurred_at=now,
            report_id=report_id,
            installation_id=installation_id,
            data=dict(data or {}),
        )
        if by:
            row.actor_organisation_id, row.actor_organisation_name = by.organisation_id, by.organisation_name
        if by and by.organisation_id == recipient:
            row.actor_id, row.actor_name = by.person_id or by.client_id, by.name or None
        session.info["events"].append(row)


def _append(session: Session, rows: list[EventRow]) -> None:
    """Counters are locked last and in one order, so two transactions never wait for each other."""
    numbers = {}
    for recipient, count in sorted(Counter(row.recipient_id for row in rows).items()):
        statement = (
            upsert(session, EventCounter)
            .values(recipient_id=recipient, last_number=count)
            .on_conflict_do_update(
                index_elements=["recipient_id"], set_={"last_number": col(EventCounter.last_number) + count}
            )
            .returning(col(EventCounter.last_number))
        )
        numbers[recipient] = session.connection().execute(statement).scalar_one() - count
    for row in rows:
        row.number = numbers[row.recipient_id] = numbers[row.recipient_id] + 1
    session.add_all(rows)


def read_feed(
    portal: Portal, caller: Caller, after: str | None = None, limit: int = DEFAULT_LIMIT, report_id: str | None = None
) -> EventFeed:
    """The caller's events after a cursor, oldest first."""
    query = _events_of(caller, report_id)
    (start,) = decode_cursor(after, [int], "after") if after else (0,)
    with portal.db.read() as session:
        rows, more = paged(session, query.where(EventRow.number > start), PageRequest(limit=limit), EventRow.number)
    cursor = encode_cursor([rows[-1].number if rows else start])
    return EventFeed(items=[Event.model_validate(row) for row in rows], next_cursor=more, cursor=cursor)


def recent_events(portal: Portal, caller: Caller, page: PageRequest, report_id: str | None = None) -> Page[Event]:
    """The caller's events, newest first."""
    with portal.db.read() as session:
        rows, cursor = paged(session, _events_of(caller, report_id), page, EventRow.number, descending=True)
    return Page[Event](items=[Event.model_validate(row) for row in rows], next_cursor=cursor)


def _events_of(caller: Caller, report_id: str | None) -> SelectOfScalar[EventRow]:
    caller.require(None, Scope.EVENTS_READ)
    query = select(EventRow).where(EventRow.recipient_id == caller.organisation_id)
    return query.where(EventRow.report_id == report_id) if report_id else query
