"""Starting, saving, correcting and deleting a report."""

from collections.abc import Callable
from typing import Any

from sqlmodel import Session, select

from api.services.calculations import Activity, calculated, json_bytes, read_entered
from api.services.caller import Caller, Scope
from api.services.errors import Conflict, Invalid
from api.services.events import EventType
from api.services.portal import Portal
from api.services.preconditions import check_match
from api.services.reference import current_reference
from api.services.report_access import Status, draft_number, own_installation, own_report
from api.services.report_changes import check_editable, ensure_draft, remove_files, tell, touch
from api.services.report_inputs import files_of, inputs_of
from api.services.report_views import Report
from api.services.reports import get_report, retained_until
from api.services.summary_notices import tell_of_deletion
from api.store.reports import ReportDraft, ReportFile, ReportRow, ReportVersion

WRITE = Scope.REPORTS_WRITE


def create_report(
    portal: Portal,
    caller: Caller,
    installation_id: str,
    activity: Activity,
    also: Callable[[Session, ReportRow], None] | None = None,
) -> Report:
    """Start the report of the data's year as a draft. Values may be missing, but not malformed.

    `also` stores whatever belongs with the new report, in the same transaction.
    """
    with portal.db.read() as session:
        own_installation(session, caller, installation_id, WRITE)
    entered = read_entered(portal, activity)
    if entered.year is None:
        raise Invalid.at("year", "missing", "A report needs its year.")
    report = ReportRow(
        organisation_id=caller.organisation_id,
        installation_id=installation_id,
        year=entered.year,
        status=Status.DRAFT,
        created_at=portal.now(),
        updated_at=portal.now(),
    )
    content = _draft_content(portal, report, entered.data)
    with portal.db.write() as session:
        own_installation(session, caller, installation_id, WRITE, lock=True)
        _check_year_is_free(session, report)
        session.add(report)
        session.flush()
        session.add(ReportDraft(report_id=report.id, **content))
        tell(portal, session, caller, EventType.REPORT_CREATED, report)
        if also:
            also(session, report)
    return get_report(portal, caller, report.id, scope=WRITE)


def save_data(
    portal: Portal, caller: Caller, report_id: str, activity: Activity, if_match: str | None = None
) -> Report:
    """Replace the draft's data and recalculate. After a return or an opinion, this opens the next draft."""
    with portal.db.read() as session:
        report = own_report(session, caller, report_id, WRITE)
    check_match(if_match, report.revision)
    check_editable(report)
    entered = read_entered(portal, activity)
    if entered.year not in (None, report.year):
        message = f"This is the report for {report.year}. Start another report for {entered.year}."
        raise Invalid.at("year", "wrong_year", message)
    content = _draft_content(portal, report, entered.data)
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, WRITE, lock=True)
        check_match(if_match, report.revision)
        ensure_draft(portal, session, caller, report).sqlmodel_update(content)
        touch(portal, report)
    return get_report(portal, caller, report_id, scope=WRITE)


def open_correction(portal: Portal, caller: Caller, report_id: str, if_match: str | None = None) -> Report:
    """Open a draft with the data and files of the last version, which stays as it is."""
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, WRITE, lock=True)
        check_match(if_match, report.revision)
        if report.status == Status.DRAFT:
            raise Conflict("This report already has a draft.", "draft_exists")
        ensure_draft(portal, session, caller, report)
        touch(portal, report)
    return get_report(portal, caller, report_id, scope=WRITE)


def discard_draft(portal: Portal, caller: Caller, report_id: str, if_match: str | None = None) -> Report:
    """Drop a correction that was never submitted."""
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, WRITE, lock=True)
        check_match(if_match, report.revision)
        if report.status != Status.DRAFT:
            raise Conflict("This report has no draft.", "no_draft")
        if not report.last_frozen:
            raise Conflict("The draft is all there is of this report. Delete the report instead.", "only_draft")
        remove_files(portal, session, files_of(session, report.id, draft_number(report)))
        session.delete(session.get_one(ReportDraft, report.id))
        report.status = session.get_one(ReportVersion, (report.id, report.last_frozen)).status
        touch(portal, report)
        tell(portal, session, caller, EventType.REPORT_DRAFT_DISCARDED, report)
    return get_report(portal, caller, report_id, scope=WRITE)


def delete_report(portal: Portal, caller: Caller, report_id: str, if_match: str | None = None) -> None:
    """Delete a report that was never submitted, or whose records need no longer be kept."""
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, WRITE, lock=True)
        check_match(if_match, report.revision)
        if (until := retained_until(report)) and portal.today() <= until:
            message = f"A submitted report must be kept until {until} (2025/2547 Annex II A.2(4))."
            raise Conflict(message, "report_retained")
        tell(portal, session, caller, EventType.REPORT_DELETED, report, version=None)
        tell_of_deletion(portal, session, report.id)
        remove_files(portal, session, session.exec(select(ReportFile).where(ReportFile.report_id == report.id)).all())
        session.delete(report)


def _draft_content(portal: Portal, report: ReportRow, data: dict[str, Any]) -> dict[str, Any]:
    reference = current_reference(portal)
    if data.get("year") is None:
        data = {"year": report.year} | {name: value for name, value in data.items() if name != "year"}
    with portal.db.read() as session:
        inputs = inputs_of(session, report, data, reference)
    outcome = calculated(portal, inputs)
    return {
        "inputs_sha256": inputs.sha256,
        "data": json_bytes(data),
        "result": outcome.result_json,
        "reference_rows": outcome.reference_rows,
    }


def _check_year_is_free(session: Session, report: ReportRow) -> None:
    same = select(ReportRow.id).where(
        ReportRow.installation_id == report.installation_id, ReportRow.year == report.year
    )
    if existing := session.exec(same).first():
        message = f"This installation already has a report for {report.year}: {existing}. Change that one."
        raise Conflict(message, "report_exists")
