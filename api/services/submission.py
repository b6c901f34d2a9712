"""Submitting a draft, which freezes it as a numbered version, and recalling that version."""

import hashlib
import json
from datetime import datetime

from sqlmodel import Session

from api.services.accreditation import required_scopes
from api.services.calculations import Calculated, Inputs, calculated, faults_of, json_bytes
from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict, Invalid
from api.services.events import EventType
from api.services.fields import Id, Input, Text
from api.services.portal import Portal
from api.services.preconditions import check_match
from api.services.reference import current_reference
from api.services.report_access import Status, draft_number, own_report
from api.services.report_changes import set_status, tell, touch
from api.services.report_inputs import inputs_of
from api.services.report_views import Report
from api.services.reports import get_report
from api.services.version_effects import version_changed
from api.store.organisations import Organisation
from api.store.reports import ReportDraft, ReportRow, ReportVersion, VersionContent
from domain.reference import Reference

MANIFEST_FORMAT = 1


class Submission(Input):
    verifier_id: Id | None = None
    """From /v1/verifiers. Leave it out if your verifier has no account: you then record its opinion yourself."""
    note: Text | None = None
    """For the verifier, such as what a correction changes."""


class Recall(Input):
    reason: Text | None = None


def submit(
    portal: Portal, caller: Caller, report_id: str, submission: Submission, if_match: str | None = None
) -> Report:
    """Calculate the draft afresh and, if it has no error, freeze it."""
    reference = current_reference(portal)
    with portal.db.read() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE)
        _, inputs = _draft_to_submit(session, report, reference, if_match)
        _verifier(session, caller, submission.verifier_id)
    outcome = calculated(portal, inputs)
    if errors := outcome.result.errors:
        message = "The report has errors, which must be put right before it can be submitted."
        raise Conflict(message, "report_has_errors", faults=faults_of(errors))
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE, lock=True)
        draft, current = _draft_to_submit(session, report, reference, if_match)
        if current.sha256 != inputs.sha256:
            raise Conflict("The report changed while it was being submitted. Check it and submit again.", "changed")
        manifest = _manifest(report, inputs, outcome, now := portal.now())
        version = _version(report, inputs, outcome, manifest, now)
        if verifier := _verifier(session, caller, submission.verifier_id):
            version.verifier_id, version.verifier_name = verifier.id, verifier.name
        version.note = submission.note
        _freeze(session, report, draft, version, inputs, outcome, manifest)
        touch(portal, report)
        tell(portal, session, caller, EventType.REPORT_SUBMITTED, report, version, sha256=version.sha256)
        version_changed(portal, session, version, None)
    return get_report(portal, caller, report_id, version.number, Scope.REPORTS_WRITE)


def recall(portal: Portal, caller: Caller, report_id: str, request: Recall, if_match: str | None = None) -> Report:
    """Take a version back before its opinion. It stays on record as returned."""
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE, lock=True)
        check_match(if_match, report.revision)
        if report.status != Status.SUBMITTED:
            raise Conflict("No version of this report awaits an opinion, so none can be recalled.", "not_submitted")
        version = session.get_one(ReportVersion, (report.id, report.last_frozen))
        version.returned_by, version.return_reason = Role.OPERATOR, request.reason
        tell(portal, session, caller, EventType.REPORT_RECALLED, report, version, reason=request.reason)
        set_status(portal, session, report, version, Status.RETURNED)
    return get_report(portal, caller, report_id, version.number, Scope.REPORTS_WRITE)


def _draft_to_submit(
    session: Session, report: ReportRow, reference: Reference, if_match: str | None
) -> tuple[ReportDraft, Inputs]:
    check_match(if_match, report.revision)
    if report.status != Status.DRAFT:
        state = f"Version {report.last_frozen} is {report.status.replace('_', ' ')}"
        raise Conflict(f"{state}, and there is no draft to submit.", "no_draft")
    draft = session.get_one(ReportDraft, report.id)
    inputs = inputs_of(session, report, json.loads(draft.data), reference)
    check_match(if_match, report.revision, inputs.sha256)
    return draft, inputs


def _verifier(session: Session, caller: Caller, verifier_id: str | None) -> Organisation | None:
    if verifier_id is None:
        return None
    if verifier_id == caller.organisation_id:
        message = "A verifier must be independent of the operator (2025/2551 Annex II 1.7.1)."
        raise Invalid.at("verifier_id", "verifier_not_independent", message)
    verifier = session.get(Organisation, verifier_id)
    if verifier is None or Role.VERIFIER not in verifier.roles or not verifier.approved or verifier.suspended_at:
        raise Invalid.at("verifier_id", "unknown_verifier", "There is no approved verifier with this id.")
    return verifier


def _manifest(report: ReportRow, inputs: Inputs, outcome: Calculated, now: datetime) -> bytes:
    """One short document that fixes the whole version. The identity and the plan's version are in the data."""
    parts = {"data": inputs.data_json, "result": outcome.result_json, "reference_rows": outcome.reference_rows}
    return json_bytes(
        {
            "format": MANIFEST_FORMAT,
            "report_id": report.id,
            "installation_id": report.installation_id,
            "year": report.year,
            "version": draft_number(report),
            "submitted_at": now.isoformat(),
            "engine": outcome.result.versions.engine,
            "tables": outcome.result.versions.tables,
            **{f"{name}_sha256": hashlib.sha256(content).hexdigest() for name, content in parts.items()},
            "files": [{"name": file.name, "size": file.size, "sha256": file.sha256} for file in inputs.files],
        }
    )


def _version(report: ReportRow, inputs: Inputs, outcome: Calculated, manifest: bytes, now: datetime) -> ReportVersion:
    plan = (inputs.data.get("reporting") or {}).get("monitoring_plan_version")
    return ReportVersion(
        report_id=report.id,
        number=draft_number(report),
        status=Status.SUBMITTED,
        status_changed_at=now,
        submitted_at=now,
        sha256=hashlib.sha256(manifest).hexdigest(),
        operator_name=inputs.data["operator"]["name"],
        installation_name=inputs.data["installation"]["name"],
        country=inputs.data["installation"]["country"],
        engine_version=outcome.result.versions.engine,
        table_versions=outcome.result.versions.tables,
        monitoring_plan_version=str(plan) if plan else None,
        required_scopes=required_scopes(outcome.result, inputs.reference),
    )


def _freeze(
    session: Session,
    report: ReportRow,
    draft: ReportDraft,
    version: ReportVersion,
    inputs: Inputs,
    outcome: Calculated,
    manifest: bytes,
) -> None:
    """The draft's files already carry the version's number, so they are frozen where they are."""
    session.add(version)
    session.flush()
    content = VersionContent(
        report_id=report.id,
        number=version.number,
        manifest=manifest,
        reference_rows=outcome.reference_rows,
        data=inputs.data_json,
        result=outcome.result_json,
        entered_data=draft.data,
    )
    session.add(content)
    session.delete(draft)
    report.status, report.last_frozen = Status.SUBMITTED, version.number
    session.flush()
