"""A verifier's findings, and the operator's answers to them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field, PlainValidator, WithJsonSchema
from sqlmodel import Session, col, select

from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict, Forbidden, Invalid, NotFound
from api.services.events import EventType
from api.services.fields import Input, Line, Name, Text, View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.report_access import owns, readable_report, readable_version
from api.services.report_changes import check_awaits_opinion, tell
from api.store.findings import FindingMessage, FindingRow
from api.store.reports import ReportRow, ReportVersion, VersionContent
from domain.materiality import Deviation, Figure, deviation, figure_of
from domain.numbers import Fixed, as_number
from domain.result import GoodResult, Result

OUTSTANDING = ("open", "answered")

_Number = Annotated[
    Decimal, PlainValidator(as_number), WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number"}]})
]


class NewFinding(Input):
    version: int = Field(ge=1)
    type: Literal["misstatement", "non_conformity", "non_compliance", "recommendation"]
    description: Text
    path: Line | None = None
    """The place in the activity data, such as `source_streams[2].quantity`."""
    good: Name | None = None
    """The id of the good that it concerns."""
    figure: Figure = "embedded_emissions"
    correct_value: _Number | None = None
    """For a misstatement: what the good's figure would be without it, in tCO2e per tonne (electricity: per kWh)."""


class Answer(Input):
    text: Text


class Decision(Input):
    status: Literal["resolved", "withdrawn", "open"]
    text: Text | None = None


class FindingNote(View):
    author: str
    """`operator` or `verifier`."""
    text: str
    written_at: datetime


class VerifierFinding(View):
    id: str
    report_id: str
    version: int
    type: str
    """`misstatement`, `non_conformity`, `non_compliance` or `recommendation`."""
    status: str
    """`open`, `answered`, `resolved` or `withdrawn`."""
    description: str
    path: str | None
    good: str | None
    correct_value: Fixed | None
    size: Deviation | None
    """A misstatement against the materiality level."""
    messages: list[FindingNote]
    raised_at: datetime


def raise_finding(portal: Portal, caller: Caller, report_id: str, new: NewFinding) -> VerifierFinding:
    with portal.db.write() as session:
        report, found = readable_version(session, caller, report_id, new.version, Scope.VERIFICATIONS_WRITE, lock=True)
        _check_is_verifier(caller, report)
        version = check_awaits_opinion(found)
        row = FindingRow(
            **dict(new),
            report_id=report.id,
            verifier_id=caller.organisation_id,
            status="open",
            reported_value=_reported_value(goods_of(session, version), new),
            raised_at=portal.now(),
        )
        session.add(row)
        return _told(portal, session, caller, EventType.FINDING_RAISED, report, row)


def answer_finding(portal: Portal, caller: Caller, report_id: str, finding_id: str, answer: Answer) -> VerifierFinding:
    """The operator's answer. A verifier replies with `decide_finding`."""
    with portal.db.write() as session:
        caller.require(Role.OPERATOR, Scope.REPORTS_WRITE, hide=True)
        report, row = _finding(session, caller, report_id, finding_id, Scope.REPORTS_WRITE, lock=True)
        if not owns(caller, report):
            raise Forbidden("Only the operator answers a finding.", "not_the_operator")
        if row.status not in OUTSTANDING:
            raise Conflict(f"This finding is {row.status}.", "finding_closed")
        row.status = "answered"
        session.add(FindingMessage(finding_id=row.id, author=Role.OPERATOR, text=answer.text, written_at=portal.now()))
        return _told(portal, session, caller, EventType.FINDING_ANSWERED, report, row)


def decide_finding(
    portal: Portal, caller: Caller, report_id: str, finding_id: str, decision: Decision
) -> VerifierFinding:
    """Close a finding, or open it again with what is still wanted."""
    with portal.db.write() as session:
        report, row = _finding(session, caller, report_id, finding_id, Scope.VERIFICATIONS_WRITE, lock=True)
        _check_is_verifier(caller, report)
        row.status = decision.status
        if text := decision.text:
            session.add(FindingMessage(finding_id=row.id, author=Role.VERIFIER, text=text, written_at=portal.now()))
        event = EventType.FINDING_REOPENED if row.status in OUTSTANDING else EventType.FINDING_CLOSED
        return _told(portal, session, caller, event, report, row)


def get_finding(portal: Portal, caller: Caller, report_id: str, finding_id: str) -> VerifierFinding:
    with portal.db.read() as session:
        return _views(session, [_finding(session, caller, report_id, finding_id, Scope.REPORTS_READ)[1]])[0]


def list_findings(
    portal: Portal, caller: Caller, report_id: str, page: PageRequest, status: str | None = None
) -> Page[VerifierFinding]:
    """Of all versions, oldest first: the operator sees every verifier's, a verifier its own."""
    with portal.db.read() as session:
        report = readable_report(session, caller, report_id)
        query = select(FindingRow).where(FindingRow.report_id == report.id)
        if not owns(caller, report):
            query = query.where(FindingRow.verifier_id == caller.organisation_id)
        rows, cursor = paged(
            session, query.where(FindingRow.status == status) if status else query, page, FindingRow.id
        )
        return Page[VerifierFinding](items=_views(session, rows), next_cursor=cursor)


def outstanding_findings(session: Session, version: ReportVersion) -> Sequence[FindingRow]:
    """What this version's verifier has raised, on it or before it, and not closed."""
    query = select(FindingRow).where(
        FindingRow.report_id == version.report_id,
        FindingRow.verifier_id == version.verifier_id,
        FindingRow.version <= version.number,
        col(FindingRow.status).in_(OUTSTANDING),
    )
    return session.exec(query.order_by(col(FindingRow.id))).all()


def uncorrected_misstatements(session: Session, version: ReportVersion) -> list[Deviation]:
    """For each good and figure, the net size of its outstanding misstatements (2025/2551 Annex II 2.14.2).

    It is material if they are together or if one is alone. One from an earlier version counts while its figure stands.
    """
    goods = goods_of(session, version)
    values: dict[tuple[str, str, Decimal], list[Decimal]] = defaultdict(list)
    for row in outstanding_findings(session, version):
        if row.good is None or row.figure is None or row.correct_value is None or row.good not in goods:
            continue
        if (reported := figure_of(goods[row.good], row.figure)) is not None and reported == row.reported_value:
            values[row.good, row.figure, reported].append(row.correct_value)
    sizes = []
    for subject, others in values.items():
        together = deviation(*subject, *others)
        together.material |= any(deviation(*subject, other).material for other in others)
        sizes.append(together)
    return sizes


def goods_of(session: Session, version: ReportVersion) -> dict[str, GoodResult]:
    content = session.get_one(VersionContent, (version.report_id, version.number))
    return {good.id: good for good in Result.model_validate_json(content.result).goods}


def _reported_value(goods: dict[str, GoodResult], new: NewFinding) -> Decimal | None:
    if new.good is not None and new.good not in goods:
        raise Invalid.at("good", "unknown_good", f"This version's goods are {', '.join(goods)}.")
    if new.correct_value is None:
        return None
    if new.type != "misstatement":
        raise Invalid.at("correct_value", "not_a_misstatement", "Only a misstatement has a correct value.")
    if new.good is None:
        raise Invalid.at("good", "missing", "Name the good whose figure is misstated.")
    if new.correct_value < 0:
        raise Invalid.at("correct_value", "invalid_value", "This cannot be negative.")
    return figure_of(goods[new.good], new.figure)


def _check_is_verifier(caller: Caller, report: ReportRow) -> None:
    if owns(caller, report):
        raise Forbidden("Only the verifier raises and closes findings.", "not_the_verifier")


def _finding(
    session: Session, caller: Caller, report_id: str, finding_id: str, scope: Scope, *, lock: bool = False
) -> tuple[ReportRow, FindingRow]:
    report = readable_report(session, caller, report_id, scope, lock=lock)
    row = session.get(FindingRow, finding_id)
    if row is None or row.report_id != report.id:
        raise NotFound
    if not owns(caller, report) and row.verifier_id != caller.organisation_id:
        raise NotFound
    return report, row


def _told(
    portal: Portal, session: Session, caller: Caller, event: EventType, report: ReportRow, row: FindingRow
) -> VerifierFinding:
    version = session.get_one(ReportVersion, (report.id, row.version))
    tell(portal, session, caller, event, report, version, finding_id=row.id, finding_type=row.type, status=row.status)
    return _views(session, [row])[0]


def _views(session: Session, rows: Sequence[FindingRow]) -> list[VerifierFinding]:
    messages = defaultdict(list)
    theirs = select(FindingMessage).where(col(FindingMessage.finding_id).in_([row.id for row in rows]))
    for message in session.exec(theirs.order_by(col(FindingMessage.id))):
        messages[message.finding_id].append(message)
    return [
        VerifierFinding.model_validate({**row.model_dump(), "size": _size(row), "messages": messages[row.id]})
        for row in rows
    ]


def _size(row: FindingRow) -> Deviation | None:
    if row.good is None or row.figure is None or row.reported_value is None or row.correct_value is None:
        return None
    return deviation(row.good, row.figure, row.reported_value, row.correct_value)
