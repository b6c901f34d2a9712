"""Reading reports. A frozen version is given as it was stored; a draft is first brought up to date."""

import json
from datetime import date
from typing import Any

from sqlmodel import Session, col, select, update

from api.formats.activity import dump_activity
from api.services.accreditation import required_scopes
from api.services.calculations import Calculated, Inputs, calculated, json_bytes
from api.services.caller import Caller, Role, Scope
from api.services.earlier_year import last_result, with_last_year
from api.services.errors import Invalid, NotFound, TooLarge
from api.services.events import EventType
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.preconditions import etag_of
from api.services.reference import current_reference
from api.services.report_access import (
    Status,
    draft_number,
    own_installation,
    owns,
    readable_version,
    visible_versions,
)
from api.services.report_changes import tell
from api.services.report_inputs import VERIFICATION, files_of, inputs_of
from api.services.report_views import Report, ReportListing
from api.store.database import upsert
from api.store.installations import InstallationRow
from api.store.reports import ReportDraft, ReportRow, ReportVersion, VerifierFetch, VersionContent
from domain.findings import Finding
from domain.reference import Reference
from domain.result import Result

# Implementing Regulation (EU) 2025/2547, Annex II A.2(4).
RETENTION_YEARS = 6


def get_report(
    portal: Portal, caller: Caller, report_id: str, version: int | None = None, scope: Scope = Scope.REPORTS_READ
) -> Report:
    """A report at one version, or at the newest that the caller may see. A change passes its own `scope`."""
    reference = current_reference(portal)
    with portal.db.read() as session:
        report, frozen = readable_version(session, caller, report_id, version, scope)
        shared = _shared_fields(session, caller, report)
        if frozen:
            view = Report.model_validate(shared | _frozen_fields(session, caller, report, frozen, reference))
        else:
            draft = session.get_one(ReportDraft, report.id)
            entered = json.loads(draft.data)
            inputs, last = inputs_of(session, report, entered, reference), last_result(session, caller, report)
    if frozen:
        note_fetch(portal, caller, report, frozen)
        return view
    result = with_last_year(_current_result(portal, report, draft, inputs), last, entered)
    return Report.model_validate(shared | _draft_fields(report, inputs, result) | {"data": entered})


def data_as_yaml(portal: Portal, report: Report) -> str:
    return portal.run(dump_activity, report.data, size=len(json_bytes(report.data)))


def get_manifest(portal: Portal, caller: Caller, report_id: str, version: int) -> bytes:
    """The exact bytes that a frozen version's SHA-256 is taken over."""
    with portal.db.read() as session:
        report, frozen = readable_version(session, caller, report_id, version)
        if frozen is None:
            raise NotFound
        manifest = session.get_one(VersionContent, (report.id, frozen.number)).manifest
    note_fetch(portal, caller, report, frozen)
    return manifest


def list_reports(
    portal: Portal,
    caller: Caller,
    page: PageRequest,
    *,
    installation_id: str | None = None,
    year: int | None = None,
    status: str | None = None,
) -> Page[ReportListing]:
    """An operator's own reports, newest first."""
    caller.require(Role.OPERATOR, Scope.REPORTS_READ, hide=installation_id is not None)
    filters = ((ReportRow.installation_id, installation_id), (ReportRow.year, year), (ReportRow.status, status))
    query = (
        select(ReportRow, InstallationRow)
        .join(InstallationRow, col(InstallationRow.id) == ReportRow.installation_id)
        .where(ReportRow.organisation_id == caller.organisation_id)
        .where(*(col(column) == value for column, value in filters if value is not None))
    )
    with portal.db.read() as session:
        if installation_id is not None:
            own_installation(session, caller, installation_id, Scope.REPORTS_READ)
        rows, cursor = paged(session, query, page, ReportRow.id, descending=True)
    items = [
        ReportListing(
            **report.model_dump(),
            installation_name=installation.name,
            operator_name=caller.organisation_name,
            country=installation.country,
            version=draft_number(report) if report.status == Status.DRAFT else report.last_frozen,
        )
        for report, installation in rows
    ]
    return Page[ReportListing](items=items, next_cursor=cursor)


def retained_until(report: ReportRow) -> date | None:
    return date(min(report.year + RETENTION_YEARS, date.max.year), 12, 31) if report.last_frozen else None


def note_fetch(portal: Portal, caller: Caller, report: ReportRow, version: ReportVersion) -> None:
    """Log the first time on each day that its verifier reads a version."""
    if owns(caller, report):
        return
    fetch = {"report_id": report.id, "version": version.number, "day": portal.today()}
    with portal.db.read() as session:
        if session.get(VerifierFetch, fetch):
            return
    with portal.db.write() as session:
        first = upsert(session, VerifierFetch).values(fetch).on_conflict_do_nothing()
        if session.connection().execute(first.returning(col(VerifierFetch.day))).first():
            tell(portal, session, caller, EventType.REPORT_FETCHED, report, version)


def _current_result(portal: Portal, report: ReportRow, draft: ReportDraft, inputs: Inputs) -> Result:
    if draft.inputs_sha256 == inputs.sha256:
        return Result.model_validate_json(draft.result)
    try:
        fresh = calculated(portal, inputs)
    except (Invalid, TooLarge) as error:
        # The report must stay readable, or the file that is too much could never be found and removed.
        finding = Finding(code=error.code, severity="error", path="", message=error.message)
        failed = Result(year=report.year, findings=[finding]).model_dump_json().encode()
        fresh = Calculated(failed, json_bytes(inputs.reference.recording().used_rows()))
    unchanged = (col(ReportDraft.report_id) == report.id, col(ReportDraft.inputs_sha256) == draft.inputs_sha256)
    values = {"inputs_sha256": inputs.sha256, "result": fresh.result_json, "reference_rows": fresh.reference_rows}
    with portal.db.write() as session:
        session.exec(update(ReportDraft).where(*unchanged).values(values))
    return fresh.result


def _shared_fields(session: Session, caller: Caller, report: ReportRow) -> dict[str, Any]:
    versions = session.exec(visible_versions(caller, report)).all()
    return {
        "id": report.id,
        "installation_id": report.installation_id,
        "year": report.year,
        "verified_version": next((each.number for each in versions if each.status == Status.VERIFIED), None),
        "editable": owns(caller, report) and caller.may(Scope.REPORTS_WRITE) and report.status != Status.SUBMITTED,
        "retained_until": retained_until(report),
        "versions": versions,
    }


def _draft_fields(report: ReportRow, inputs: Inputs, result: Result) -> dict[str, Any]:
    return {
        "installation_name": inputs.data["installation"]["name"],
        "operator_name": inputs.data["operator"]["name"],
        "country": inputs.data["installation"]["country"],
        "version": draft_number(report),
        "status": Status.DRAFT,
        "updated_at": report.updated_at,
        "etag": etag_of(report.revision, inputs.sha256),
        "sha256": None,
        "verification": None,
        "verification_report": None,
        "required_scopes": required_scopes(result, inputs.reference),
        "affected_by_tables": [],
        "files": inputs.files,
        "result": result,
    }


def _frozen_fields(
    session: Session, caller: Caller, report: ReportRow, version: ReportVersion, reference: Reference
) -> dict[str, Any]:
    content = session.get_one(VersionContent, (report.id, version.number))
    return version.model_dump() | {
        "version": version.number,
        "updated_at": version.status_changed_at,
        # The report's revision would tell a verifier of work on drafts.
        "etag": etag_of(report.revision) if owns(caller, report) else f'"{version.number}-{version.status}"',
        "verification_report": next(iter(files_of(session, report.id, version.number, VERIFICATION)), None),
        "affected_by_tables": reference.changed_since(json.loads(content.reference_rows)),
        "files": files_of(session, report.id, version.number),
        "data": json.loads(content.data),
        "result": Result.model_validate_json(content.result),
    }
