"""An installation's monitoring plan: describe it, check it, issue its versions and draw them."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy.orm import defer
from sqlmodel import Session, col, select

from api.services.calculations import json_bytes
from api.services.caller import Caller, Scope
from api.services.documents import DocumentFile, DocumentFormat, draw
from api.services.errors import Conflict, Invalid, NotFound
from api.services.events import EventType, record
from api.services.monitoring_plan_views import IssuedPlan, MonitoringPlan, PlanInput, PlanIssue, plan_view
from api.services.plan_versions import numbers_in
from api.services.portal import Portal
from api.services.preconditions import check_match, etag_of
from api.services.reference import current_reference
from api.services.report_access import Status, own_installation, owns, readable_report, visible_versions
from api.services.report_inputs import inputs_of
from api.store.installations import InstallationRow
from api.store.monitoring_plans import PlanDraft, PlanVersion
from api.store.reports import ReportDraft, ReportRow, VersionContent
from domain.activity.reading import read_activity
from domain.documents.model import Document
from domain.monitoring.document import Change, Contents, as_it_stands, monitoring_plan, write_contents
from domain.monitoring.plan import Plan
from domain.reference import Reference

READ, WRITE = Scope.INSTALLATIONS_READ, Scope.INSTALLATIONS_WRITE


@dataclass(frozen=True)
class _State:
    """The working copy, filled from the activity data, and the versions before it."""

    installation: InstallationRow
    draft: PlanDraft
    report: ReportRow | None
    contents: Contents
    versions: Sequence[IssuedPlan]
    changed: list[int]

    @property
    def mark(self) -> str:
        """Of what would be issued, which also depends on the activity data and the tables."""
        points = [point.model_dump(mode="json") for point in self.contents.points.values()]
        return hashlib.sha256(json_bytes(points)).hexdigest()

    def document(self, reason: str, issued: date | None = None, applies_from: date | None = None) -> Document:
        this = Change(len(self.versions) + 1, issued, applies_from, reason, self.changed)
        return monitoring_plan(self.contents, [*map(_change, self.versions), this])


def get_plan(portal: Portal, caller: Caller, installation_id: str, scope: Scope = READ) -> MonitoringPlan:
    """The working copy with its completeness check. An installation that has written nothing yet has an empty one."""
    state = _state(portal, caller, installation_id, scope)
    return plan_view(
        state.contents,
        installation_id=installation_id,
        installation_name=state.installation.name,
        content=state.draft.content,
        report_id=state.draft.report_id,
        filled_from=state.report.id if state.report else None,
        year=state.report.year if state.report else None,
        changed_elements=state.changed,
        versions=state.versions,
        etag=etag_of(state.draft.revision, state.mark),
    )


def save_plan(
    portal: Portal, caller: Caller, installation_id: str, plan: PlanInput, if_match: str | None = None
) -> MonitoringPlan:
    """Replace the working copy's descriptions. Issued versions stay as they are."""
    with portal.db.write() as session:
        own_installation(session, caller, installation_id, WRITE, lock=True)
        draft = _draft(session, installation_id)
        check_match(if_match, draft.revision)
        if plan.report_id and not _report(session, installation_id, plan.report_id):
            raise Invalid.at("report_id", "unknown_report", "This installation has no such report.")
        draft.content, draft.report_id = plan.content.model_dump(mode="json", exclude_defaults=True), plan.report_id
        draft.revision += 1
        session.add(draft)
    return get_plan(portal, caller, installation_id, WRITE)


def issue_plan(
    portal: Portal, caller: Caller, installation_id: str, issue: PlanIssue, if_match: str | None = None
) -> IssuedPlan:
    """Freeze the working copy as the next version. One that has gaps says so on every page."""
    state = _state(portal, caller, installation_id, WRITE)
    check_match(if_match, state.draft.revision, state.mark)
    _check_issue(state, issue)
    reason = issue.reason or "First version."
    content = state.document(reason, portal.today(), issue.applies_from).model_dump_json().encode()
    version = PlanVersion(
        installation_id=installation_id,
        number=len(state.versions) + 1,
        applies_from=issue.applies_from,
        issued_at=portal.now(),
        reason=reason,
        changed_elements=state.changed,
        incomplete_elements=state.contents.incomplete,
        sha256=hashlib.sha256(content).hexdigest(),
        document=content,
    )
    with portal.db.write() as session:
        installation = own_installation(session, caller, installation_id, WRITE, lock=True)
        draft = _draft(session, installation_id)
        if draft.revision != state.draft.revision:
            raise Conflict("The plan changed while it was being issued. Check it, then issue it again.", "plan_changed")
        draft.revision += 1
        session.add_all([draft, version])
        told = {"installation": installation.name, "version": version.number}
        event = EventType.MONITORING_PLAN_ISSUED
        record(
            portal, session, event, by=caller, to=[caller.organisation_id], installation_id=installation_id, data=told
        )
    return IssuedPlan.model_validate(version)


def get_plan_document(
    portal: Portal, caller: Caller, installation_id: str, format: DocumentFormat, version: int | None = None
) -> DocumentFile:
    """An issued version, or the working copy as a draft."""
    if version is None:
        return draw(portal, _state(portal, caller, installation_id, READ).document("Not yet issued."), format)
    with portal.db.read() as session:
        own_installation(session, caller, installation_id, READ)
        document = _issued(session, installation_id, version)
    return draw(portal, document, format)


def list_report_plans(portal: Portal, caller: Caller, report_id: str) -> list[IssuedPlan]:
    """The versions that a report names. This is the only way in which its verifier reaches them."""
    reference = current_reference(portal)
    with portal.db.read() as session:
        report = readable_report(session, caller, report_id)
        versions = _versions(session, report.installation_id)
        # A number that was typed for a plan kept elsewhere must not open a version issued here later.
        named = {
            plan.number
            for frozen in session.exec(visible_versions(caller, report))
            for plan in versions
            if str(plan.number) in numbers_in(frozen.monitoring_plan_version) and plan.issued_at <= frozen.submitted_at
        }
        if owns(caller, report) and report.status == Status.DRAFT:
            stated = (_activity(session, report, reference).get("reporting") or {}).get("monitoring_plan_version")
            named |= {plan.number for plan in versions if str(plan.number) in numbers_in(stated)}
    return [plan for plan in versions if plan.number in named]


def get_report_plan(
    portal: Portal, caller: Caller, report_id: str, version: int, format: DocumentFormat
) -> DocumentFile:
    if version not in {plan.number for plan in list_report_plans(portal, caller, report_id)}:
        raise NotFound
    with portal.db.read() as session:
        document = _issued(session, readable_report(session, caller, report_id).installation_id, version)
    return draw(portal, document, format)


def _check_issue(state: _State, issue: PlanIssue) -> None:
    if not state.contents.data.processes:
        raise Conflict(
            "Describe the production processes in a report first: the plan is filled from it.", "no_activity_data"
        )
    if not state.versions:
        return
    last = state.versions[-1]
    if not state.changed and issue.applies_from == last.applies_from:
        raise Conflict(f"Nothing has changed since version {last.number}.", "plan_unchanged")
    if not issue.reason:
        raise Invalid.at("reason", "missing", "Say what has changed and why. It goes into the change log.")


def _state(portal: Portal, caller: Caller, installation_id: str, scope: Scope) -> _State:
    reference = current_reference(portal)
    with portal.db.read() as session:
        installation = own_installation(session, caller, installation_id, scope)
        draft = _draft(session, installation_id)
        report = _report(session, installation_id, draft.report_id)
        data = _activity(session, report, reference) if report else {}
        versions = _versions(session, installation_id)
        last = session.get_one(PlanVersion, (installation_id, versions[-1].number)).document if versions else None
    # The plan is about the installation as it is now, also where the report is frozen.
    site = {name: value for name in ("name", "country", "address") if (value := getattr(installation, name))}
    data |= {"operator": {"name": caller.organisation_name}, "installation": (data.get("installation") or {}) | site}
    contents = portal.run(_written, draft.content, data, reference, size=len(json_bytes([draft.content, data])))
    changed = contents.changed_since(Document.model_validate_json(last)) if last else []
    return _State(installation, draft, report, contents, versions, changed)


def _written(content: dict[str, Any], data: dict[str, Any], reference: Reference) -> Contents:
    return write_contents(Plan.model_validate(content), read_activity(data).data, reference)


def _draft(session: Session, installation_id: str) -> PlanDraft:
    found = session.get(PlanDraft, installation_id, populate_existing=True)
    return found or PlanDraft(installation_id=installation_id, revision=0, content={})


def _report(session: Session, installation_id: str, report_id: str | None) -> ReportRow | None:
    query = select(ReportRow).where(ReportRow.installation_id == installation_id).order_by(col(ReportRow.year).desc())
    return session.exec((query.where(ReportRow.id == report_id) if report_id else query).limit(1)).first()


def _activity(session: Session, report: ReportRow, reference: Reference) -> dict[str, Any]:
    if report.status == Status.DRAFT:
        return inputs_of(session, report, json.loads(session.get_one(ReportDraft, report.id).data), reference).data
    frozen: dict[str, Any] = json.loads(session.get_one(VersionContent, (report.id, report.last_frozen)).data)
    return frozen


def _versions(session: Session, installation_id: str) -> list[IssuedPlan]:
    query = select(PlanVersion).where(PlanVersion.installation_id == installation_id).order_by(col(PlanVersion.number))
    rows = session.exec(query.options(defer(PlanVersion.document)))  # type: ignore[arg-type]
    return [IssuedPlan.model_validate(row) for row in rows]


def _issued(session: Session, installation_id: str, number: int) -> Document:
    versions = _versions(session, installation_id)
    if not 0 < number <= len(versions):
        raise NotFound
    row = session.get_one(PlanVersion, (installation_id, number))
    # A later version can reach back before the next one began. Of two that begin together, the newer applies.
    successor = min(reversed(versions[number:]), key=lambda each: each.applies_from, default=None)
    return as_it_stands(
        Document.model_validate_json(row.document), row.sha256, _change(successor) if successor else None
    )


def _change(version: IssuedPlan) -> Change:
    return Change(
        version.number, version.issued_at.date(), version.applies_from, version.reason, version.changed_elements
    )
