"""Who may reach an installation, a report or a version. Every use case of reports starts here."""

from enum import StrEnum

from sqlmodel import Session, col, select
from sqlmodel.sql.expression import SelectOfScalar

from api.services.caller import Caller, Role, Scope
from api.services.errors import NotFound
from api.store.installations import InstallationRow
from api.store.reports import ReportRow, ReportVersion


class Status(StrEnum):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    VERIFIED = "verified"
    NOT_VERIFIED = "not_verified"
    RETURNED = "returned"
    SUPERSEDED = "superseded"


def own_installation(
    session: Session, caller: Caller, installation_id: str, scope: Scope, *, lock: bool = False
) -> InstallationRow:
    caller.require(Role.OPERATOR, scope, hide=True)
    query = select(InstallationRow).where(
        InstallationRow.id == installation_id, InstallationRow.organisation_id == caller.organisation_id
    )
    row = session.exec(query.with_for_update(key_share=True) if lock else query).first()
    if row is None:
        raise NotFound
    return row


def own_report(session: Session, caller: Caller, report_id: str, scope: Scope, *, lock: bool = False) -> ReportRow:
    caller.require(Role.OPERATOR, scope, hide=True)
    report = _report(session, report_id, lock)
    if not owns(caller, report):
        raise NotFound
    return report


def readable_report(
    session: Session, caller: Caller, report_id: str, scope: Scope = Scope.REPORTS_READ, *, lock: bool = False
) -> ReportRow:
    """A report of the caller's own, or one of which a version was submitted to it."""
    caller.require((Role.OPERATOR, Role.VERIFIER), scope, hide=True)
    report = _report(session, report_id, lock)
    if not owns(caller, report) and session.exec(visible_versions(caller, report).limit(1)).first() is None:
        raise NotFound
    return report


def readable_version(
    session: Session,
    caller: Caller,
    report_id: str,
    number: int | None = None,
    scope: Scope = Scope.REPORTS_READ,
    *,
    lock: bool = False,
) -> tuple[ReportRow, ReportVersion | None]:
    """A version, or the newest that the caller may see. None stands for the draft, which only its operator sees."""
    report = readable_report(session, caller, report_id, scope, lock=lock)
    if owns(caller, report) and report.status == Status.DRAFT and number in (None, draft_number(report)):
        return report, None
    if number is not None and not 0 < number <= report.last_frozen:
        raise NotFound
    query = visible_versions(caller, report)
    version = session.exec((query.where(ReportVersion.number == number) if number else query).limit(1)).first()
    if version is None:
        raise NotFound
    return report, version


def visible_versions(caller: Caller, report: ReportRow) -> SelectOfScalar[ReportVersion]:
    """The frozen versions that the caller may see, newest first."""
    query = select(ReportVersion).where(ReportVersion.report_id == report.id).order_by(col(ReportVersion.number).desc())
    if owns(caller, report):
        return query
    if not caller.has(Role.VERIFIER):
        raise NotFound
    return query.where(ReportVersion.verifier_id == caller.organisation_id)


def owns(caller: Caller, report: ReportRow) -> bool:
    return caller.has(Role.OPERATOR) and report.organisation_id == caller.organisation_id


def draft_number(report: ReportRow) -> int:
    return report.last_frozen + 1


def _report(session: Session, report_id: str, lock: bool) -> ReportRow:
    # FOR NO KEY UPDATE: rows that only refer to the report need not wait for the lock.
    report = session.get(
        ReportRow, report_id, with_for_update={"key_share": True} if lock else None, populate_existing=lock
    )
    if report is None:
        raise NotFound
    return report
