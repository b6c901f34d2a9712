"""What in an operator's reports, or in a verifier's engagements, waits for them."""

import json
from collections import Counter
from collections.abc import Collection, Iterator
from enum import StrEnum

from sqlalchemy import and_, func
from sqlmodel import Session, col, select

from api.services.caller import Caller, Role, Scope
from api.services.fields import View
from api.services.portal import Portal
from api.services.reference import current_reference
from api.services.report_access import Status
from api.services.summary_access import in_force
from api.store.disclosures import DisclosureRow
from api.store.findings import FindingRow
from api.store.installations import InstallationRow
from api.store.registry import FilingRow
from api.store.reports import ReportRow, ReportVersion, VersionContent
from api.store.summaries import SuppliedPrecursorRow
from domain.reference import Reference

_LIVE = (Status.SUBMITTED, Status.VERIFIED)
_LAST_VERSION = and_(col(ReportVersion.report_id) == ReportRow.id, col(ReportVersion.number) == ReportRow.last_frozen)


class Reason(StrEnum):
    """The most pressing first."""

    RETURNED = "returned"
    NOT_VERIFIED = "not_verified"
    FINDINGS = "findings"
    SUPPLIER_CORRECTED = "supplier_corrected"
    FILING_REJECTED = "filing_rejected"
    TABLES_CHANGED = "tables_changed"
    DRAFT = "draft"
    OPINION_TO_RECORD = "opinion_to_record"
    UNDISCLOSED = "undisclosed"


class Matter(View):
    reason: Reason
    report_id: str
    installation_id: str
    installation_name: str
    year: int
    count: int
    """How many findings, precursors or tables it concerns."""


def list_matters(portal: Portal, caller: Caller) -> list[Matter]:
    """By reason, and then the report that changed last."""
    caller.require(Role.OPERATOR, Scope.REPORTS_READ)
    reference, owner = current_reference(portal), caller.organisation_id
    query = select(ReportRow, InstallationRow.name).where(ReportRow.organisation_id == owner)
    query = query.where(InstallationRow.id == ReportRow.installation_id).order_by(col(ReportRow.updated_at).desc())
    with portal.db.read() as session:
        reports = session.exec(query).all()
        counts = Counter[tuple[str, str]]((report.id, report.status) for report, _ in reports)
        counts.update(_of_reports(portal, session, owner))
        counts.update(_of_last_versions(session, owner, reference))
    return [
        Matter(**report.model_dump(), reason=reason, report_id=report.id, installation_name=name, count=count)
        for reason in Reason
        for report, name in reports
        if (count := counts[report.id, reason])
    ]


def count_findings(portal: Portal, caller: Caller, report_ids: Collection[str]) -> Counter[tuple[str, str]]:
    """The findings that a verifier has raised on these reports, by report and status."""
    caller.require(Role.VERIFIER, Scope.REPORTS_READ)
    keys = (col(FindingRow.report_id), col(FindingRow.status))
    query = select(*keys, func.count()).where(FindingRow.verifier_id == caller.organisation_id, keys[0].in_(report_ids))
    with portal.db.read() as session:
        return Counter({(report, status): count for report, status, count in session.exec(query.group_by(*keys))})


def _of_reports(portal: Portal, session: Session, owner: str) -> Iterator[tuple[str, Reason]]:
    """One pair for each thing that is counted."""
    own, use = select(ReportRow.id).where(ReportRow.organisation_id == owner), SuppliedPrecursorRow
    disclosed = select(DisclosureRow.installation_id).where(
        DisclosureRow.installation_id == ReportRow.installation_id, in_force(portal.now())
    )
    queries = {
        Reason.FINDINGS: own.where(FindingRow.report_id == ReportRow.id, FindingRow.status == "open"),
        # Once a correction is open, its own findings say which summaries are out of date.
        Reason.SUPPLIER_CORRECTED: own.where(
            col(ReportRow.status).in_(_LIVE),
            use.report_id == ReportRow.id,
            use.version == ReportRow.last_frozen,
            col(use.superseded_at).is_not(None),
        ),
        Reason.OPINION_TO_RECORD: own.where(
            ReportRow.status == Status.SUBMITTED, _LAST_VERSION, col(ReportVersion.verifier_id).is_(None)
        ),
        Reason.UNDISCLOSED: own.where(ReportRow.status == Status.VERIFIED, ~disclosed.exists()),
    }
    for reason, query in queries.items():
        yield from ((report_id, reason) for report_id in session.exec(query).all())
    filings = select(FilingRow.report_id, FilingRow.connector_id, FilingRow.state).filter_by(organisation_id=owner)
    last = {(report, to): state for report, to, state in session.exec(filings.order_by(col(FilingRow.number)))}
    yield from ((report, Reason.FILING_REJECTED) for (report, _), state in last.items() if state == "rejected")


def _of_last_versions(session: Session, owner: str, reference: Reference) -> Iterator[tuple[str, Reason]]:
    query = select(ReportRow.id, VersionContent.reference_rows).where(
        ReportRow.organisation_id == owner,
        col(ReportRow.status).in_(_LIVE),
        VersionContent.report_id == ReportRow.id,
        VersionContent.number == ReportRow.last_frozen,
    )
    for report_id, rows in session.exec(query).all():
        yield from ((report_id, Reason.TABLES_CHANGED) for _ in reference.changed_since(json.loads(rows)))
