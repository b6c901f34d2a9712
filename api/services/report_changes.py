"""The steps that every change to a report shares. Each expects the report's row to be locked."""

from collections.abc import Iterable
from typing import Any

from sqlmodel import Session

from api.services.blobs import release_blobs
from api.services.caller import Caller
from api.services.errors import Conflict
from api.services.events import EventType, record
from api.services.mail import mail_organisation
from api.services.portal import Portal
from api.services.report_access import Status, draft_number
from api.services.report_inputs import files_of
from api.services.version_effects import version_changed
from api.store.installations import InstallationRow
from api.store.reports import ReportDraft, ReportFile, ReportRow, ReportVersion, VersionContent

_MAILED = {
    EventType.REPORT_SUBMITTED: "submitted for verification",
    EventType.REPORT_RECALLED: "recalled by the operator",
    EventType.REPORT_RETURNED: "returned for correction",
    EventType.REPORT_VERIFIED: "verified as satisfactory",
    EventType.REPORT_NOT_VERIFIED: "verified as unsatisfactory",
    EventType.FINDING_RAISED: "a finding awaits your answer",
    EventType.FINDING_ANSWERED: "a finding has been answered",
}


def touch(portal: Portal, report: ReportRow) -> None:
    report.revision += 1
    report.updated_at = portal.now()


def tell(
    portal: Portal,
    session: Session,
    caller: Caller | None,
    event: EventType,
    report: ReportRow,
    about: ReportVersion | None = None,
    /,
    **data: Any,
) -> None:
    """Tell the operator, and the verifier too if it is `about` a frozen version."""
    name = about.installation_name if about else session.get_one(InstallationRow, report.installation_id).name
    record(
        portal,
        session,
        event,
        by=caller,
        to=[report.organisation_id, about.verifier_id if about else None],
        report_id=report.id,
        installation_id=report.installation_id,
        data={"installation": name, "year": report.year, "version": about.number if about else draft_number(report)}
        | data,
    )
    if caller and about and event in _MAILED:
        _mail_the_other_side(portal, session, caller, _MAILED[event], report, about)


def _mail_the_other_side(
    portal: Portal, session: Session, caller: Caller, news: str, report: ReportRow, version: ReportVersion
) -> None:
    """Mail is not private enough for figures or findings, so it only says where to look."""
    to_verifier = caller.organisation_id == report.organisation_id
    recipient = version.verifier_id if to_verifier else report.organisation_id
    if recipient:
        subject = f"{version.installation_name}, {report.year}: {news}"
        link = portal.settings.base_url + ("/verification" if to_verifier else f"/reports/{report.id}")
        text = f"From {caller.organisation_name}, about version {version.number}: {news}.\n\n{link}\n"
        mail_organisation(portal, session, recipient, subject, text)


def check_editable(report: ReportRow) -> None:
    if report.status == Status.SUBMITTED:
        message = f"Version {report.last_frozen} is submitted and cannot change. Recall it to make a correction."
        raise Conflict(message, "report_submitted")


def check_awaits_opinion(version: ReportVersion | None) -> ReportVersion:
    if version is None:
        raise Conflict("This version is a draft. Submit it first.", "not_submitted")
    if version.status != Status.SUBMITTED:
        message = f"Version {version.number} is {version.status.replace('_', ' ')}, so it awaits no opinion."
        raise Conflict(message, "not_submitted")
    return version


def ensure_draft(portal: Portal, session: Session, caller: Caller, report: ReportRow) -> ReportDraft:
    """The report's draft. If it has none, one is opened with the data and files of its last version."""
    check_editable(report)
    if report.status == Status.DRAFT:
        return session.get_one(ReportDraft, report.id)
    last = session.get_one(VersionContent, (report.id, report.last_frozen))
    draft = ReportDraft(
        report_id=report.id,
        inputs_sha256="",
        data=last.entered_data,
        result=last.result,
        reference_rows=last.reference_rows,
    )
    session.add(draft)
    for file in files_of(session, report.id, report.last_frozen):
        session.add(ReportFile.model_validate(file.model_dump() | {"version": draft_number(report)}))
    report.status = Status.DRAFT
    tell(portal, session, caller, EventType.REPORT_DRAFT_OPENED, report)
    return draft


def remove_files(portal: Portal, session: Session, files: Iterable[ReportFile]) -> None:
    blob_ids = []
    for file in files:
        blob_ids.append(file.blob_id)
        session.delete(file)
    session.flush()
    release_blobs(portal, session, blob_ids)


def set_status(portal: Portal, session: Session, report: ReportRow, version: ReportVersion, status: Status) -> None:
    """Move a frozen version on, and let those to whom it is disclosed know."""
    previous, version.status, version.status_changed_at = version.status, status, portal.now()
    if version.number == report.last_frozen and report.status != Status.DRAFT:
        report.status = status
    touch(portal, report)
    session.flush()
    version_changed(portal, session, version, previous)
