"""Operators send versions to a registry connector, which follows its feed, fetches dossiers and posts receipts."""

from typing import Any

from sqlalchemy import and_
from sqlmodel import Session, col, select
from sqlmodel.sql.expression import Select, SelectOfScalar

from api.services.caller import Caller, Role, Scope
from api.services.dossiers import Dossier, dossier_of
from api.services.errors import Conflict, Forbidden, Invalid, NotFound
from api.services.events import EventType, record
from api.services.mail import mail_organisation
from api.services.organisations import has_role
from api.services.paging import DEFAULT_LIMIT, Page, PageRequest, decode_cursor, encode_cursor, paged
from api.services.portal import Portal
from api.services.registry_views import Connector, Filing, FilingFeed, FilingInput, Receipt
from api.services.report_access import Status, own_report
from api.store.database import upsert
from api.store.installations import InstallationRow
from api.store.organisations import Organisation
from api.store.registry import FilingCounter, FilingRow
from api.store.reports import ReportRow, ReportVersion


def list_connectors(portal: Portal, caller: Caller, page: PageRequest) -> Page[Connector]:
    caller.require(Role.OPERATOR, Scope.REPORTS_READ)
    with portal.db.read() as session:
        rows, cursor = paged(session, _connectors(), page, Organisation.id)
    return Page[Connector](items=[Connector.model_validate(row) for row in rows], next_cursor=cursor)


def _connectors() -> SelectOfScalar[Organisation]:
    return select(Organisation).where(
        has_role(Role.REGISTRY),
        col(Organisation.approved_at).is_not(None),
        col(Organisation.suspended_at).is_(None),
    )


def send_version(portal: Portal, caller: Caller, report_id: str, wanted: FilingInput) -> Filing:
    """Sending the same version to the same connector again gives the filing that exists."""
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE, lock=True)
        connector, version = _connector(session, wanted.connector_id), _version(session, report, wanted.version)
        same: dict[str, Any] = {"report_id": report.id, "version": version.number, "connector_id": connector.id}
        row = session.exec(select(FilingRow).filter_by(**same).order_by(col(FilingRow.number).desc())).first()
        if row is None or (wanted.resend and row.state == "rejected"):
            if version.status not in (Status.SUBMITTED, Status.VERIFIED):
                status = version.status.replace("_", " ")
                raise Conflict(f"Version {version.number} is {status}. Send one that is verified or submitted.")
            row = FilingRow(
                **same,
                organisation_id=report.organisation_id,
                installation_id=report.installation_id,
                year=report.year,
                connector_name=connector.name,
                number=_next_number(session, connector.id),
                sent_at=portal.now(),
            )
            session.add(row)
            _tell(portal, session, caller, EventType.FILING_SENT, row)
        return _view(row, version)


def _connector(session: Session, connector_id: str | None) -> Organisation:
    query = _connectors().where(Organisation.id == connector_id) if connector_id else _connectors()
    found = session.exec(query.limit(2)).all()
    if len(found) == 1:
        return found[0]
    message = "Choose one of the registry connectors." if found or connector_id else "This portal has no connector."
    raise Invalid.at("connector_id", "unknown_connector", message)


def _version(session: Session, report: ReportRow, number: int | None) -> ReportVersion:
    version = session.get(ReportVersion, (report.id, number or report.verified_version or report.last_frozen))
    if version is None and not report.last_frozen:
        raise Conflict("A draft cannot be sent. Submit it first.", "not_submitted")
    if version is None:
        raise Invalid.at("version", "unknown_version", f"The last submitted version is {report.last_frozen}.")
    return version


def _next_number(session: Session, connector_id: str) -> int:
    last = col(FilingCounter.last_number)
    count = upsert(session, FilingCounter).values(connector_id=connector_id, last_number=1)
    count = count.on_conflict_do_update(index_elements=["connector_id"], set_={"last_number": last + 1})
    return session.connection().execute(count.returning(last)).scalar_one()


def list_filings(portal: Portal, caller: Caller, page: PageRequest, report_id: str | None = None) -> Page[Filing]:
    """What the operator has sent, of one report or of all, newest first."""
    caller.require(Role.OPERATOR, Scope.REPORTS_READ, hide=report_id is not None)
    query = _filings().where(FilingRow.organisation_id == caller.organisation_id)
    with portal.db.read() as session:
        if report_id is not None:
            query = query.where(FilingRow.report_id == own_report(session, caller, report_id, Scope.REPORTS_READ).id)
        rows, cursor = paged(session, query, page, FilingRow.id, descending=True)
    return Page[Filing](items=[_view(*row) for row in rows], next_cursor=cursor)


def read_feed(
    portal: Portal, caller: Caller, after: str | None = None, limit: int = DEFAULT_LIMIT, pending: bool = False
) -> FilingFeed:
    """What was sent to the caller after a cursor, oldest first. With `pending`, only what has no receipt."""
    query = _sent_to(caller, Scope.REGISTRY_READ, hide=False)
    (start,) = decode_cursor(after, [int], "after") if after else (0,)
    query = query.where(FilingRow.number > start, *([FilingRow.state == "sent"] if pending else []))
    with portal.db.read() as session:
        rows, more = paged(session, query, PageRequest(limit=limit), FilingRow.number)
    cursor = encode_cursor([rows[-1][0].number if rows else start])
    return FilingFeed(items=[_view(*row) for row in rows], next_cursor=more, cursor=cursor)


def get_filing(portal: Portal, caller: Caller, filing_id: str) -> Filing:
    with portal.db.read() as session:
        return _view(*_received(session, caller, filing_id, Scope.REGISTRY_READ))


def get_filed_dossier(portal: Portal, caller: Caller, filing_id: str) -> Dossier:
    with portal.db.read() as session:
        row, version = _received(session, caller, filing_id, Scope.REGISTRY_READ)
    dossier = dossier_of(portal, version, row.year)
    if row.fetched_at is None:
        with portal.db.write() as session:
            row, _ = _received(session, caller, filing_id, Scope.REGISTRY_READ, lock=True)
            if row.fetched_at is None:
                row.fetched_at = portal.now()
                _tell(portal, session, caller, EventType.FILING_FETCHED, row)
    return dossier


def post_receipt(portal: Portal, caller: Caller, filing_id: str, receipt: Receipt) -> Filing:
    """A filing has one receipt. Posting the same one again changes nothing, and a different one is a conflict."""
    values = {"state": receipt.outcome, **receipt.model_dump(exclude={"outcome"})}
    with portal.db.write() as session:
        row, version = _received(session, caller, filing_id, Scope.REGISTRY_WRITE, lock=True)
        if receipt.outcome == "rejected" and not receipt.message:
            raise Invalid.at("message", "missing", "Tell the operator why it was rejected.")
        if row.state == "sent":
            row.sqlmodel_update(values | {"received_at": portal.now()})
            _receive(portal, session, caller, row, version)
        elif row.model_dump(include=set(values)) != values:
            raise Conflict(f"This filing already has another receipt: it was {row.state}.", "other_receipt")
        return _view(row, version)


def _receive(portal: Portal, session: Session, caller: Caller, row: FilingRow, version: ReportVersion) -> None:
    _tell(portal, session, caller, EventType(f"filing.{row.state}"), row)
    subject = f"{row.connector_name} has {row.state} the {row.year} report of {version.installation_name}"
    page = f"{portal.settings.base_url}/reports/{row.report_id}"
    mail_organisation(portal, session, row.organisation_id, subject, f"{subject}.\n\n{page}")
    if row.state == "accepted" and row.registry_installation_id:
        installation = session.get_one(InstallationRow, row.installation_id, with_for_update={"key_share": True})
        # An identifier that the operator has entered is never overwritten.
        if installation.registry_id is None:
            installation.registry_id, installation.updated_at = row.registry_installation_id, portal.now()
            installation.revision += 1
            data = {"installation": installation.name, "registry_id": installation.registry_id}
            event, to = EventType.INSTALLATION_CHANGED, [row.organisation_id]
            record(portal, session, event, by=caller, to=to, installation_id=installation.id, data=data)


def _filings() -> Select[FilingRow, ReportVersion]:
    same = and_(col(ReportVersion.report_id) == FilingRow.report_id, col(ReportVersion.number) == FilingRow.version)
    return select(FilingRow, ReportVersion).join(ReportVersion, same)


def _sent_to(caller: Caller, scope: Scope, *, hide: bool) -> Select[FilingRow, ReportVersion]:
    caller.require(Role.REGISTRY, scope, hide=hide)
    if not caller.approved:
        raise NotFound if hide else Forbidden("An admin must approve a registry connector first.", "not_approved")
    return _filings().where(FilingRow.connector_id == caller.organisation_id)


def _received(
    session: Session, caller: Caller, filing_id: str, scope: Scope, *, lock: bool = False
) -> tuple[FilingRow, ReportVersion]:
    query = _sent_to(caller, scope, hide=True).where(FilingRow.id == filing_id)
    found = session.exec(query.with_for_update(of=FilingRow) if lock else query).first()
    if found is None:
        raise NotFound
    return found[0], found[1]


def _view(row: FilingRow, version: ReportVersion) -> Filing:
    of_version = version.model_dump(include={"operator_name", "installation_name", "country", "sha256"})
    return Filing(**row.model_dump(), **of_version, version_status=version.status)


def _tell(portal: Portal, session: Session, caller: Caller, event: EventType, row: FilingRow) -> None:
    data: dict[str, Any] = {"filing_id": row.id, **row.model_dump(include={"year", "version", "connector_name"})}
    to = [row.organisation_id, row.connector_id]
    record(
        portal,
        session,
        event,
        by=caller,
        to=to,
        report_id=row.report_id,
        installation_id=row.installation_id,
        data=data,
    )
