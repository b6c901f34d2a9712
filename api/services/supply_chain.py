"""Which versions rest on which suppliers' summaries, and the notice that travels down when one is corrected."""

from collections import deque
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import or_
from sqlmodel import Session, col, select

from api.services.errors import Conflict
from api.services.events import EventType, record
from api.services.mail import mail_organisation
from api.services.portal import Portal
from api.services.supplier_values import naming_summaries
from api.store.reports import ReportVersion
from api.store.summaries import SummaryRow, SuppliedPrecursorRow

_LIVE = ("submitted", "verified")


def note_suppliers(portal: Portal, session: Session, summary: SummaryRow, data: Mapping[str, Any]) -> None:
    """Remember the summaries that a version, which is being frozen, took its values from."""
    for position, entry in naming_summaries(data):
        if "actual" not in entry:
            continue
        use = SuppliedPrecursorRow(
            report_id=summary.report_id,
            version=summary.version,
            position=position,
            organisation_id=summary.organisation_id,
            installation_id=summary.installation_id,
            precursor_id=None if entry.get("id") is None else str(entry["id"]),
            summary_id=str(entry["summary_id"]).strip(),
            summary_version=entry["version"],
            good=entry["good"],
        )
        _require_in_force(session, use)
        session.add(use)
        if _rests_on_a_correction(session, use):
            _notify(portal, session, use, portal.now(), upstream=True)


def _require_in_force(session: Session, use: SuppliedPrecursorRow) -> None:
    """The shared lock makes a correction wait for this commit, so that its notice finds the new use."""
    status = select(ReportVersion.status).where(
        ReportVersion.report_id == use.summary_id, ReportVersion.number == use.summary_version
    )
    if session.exec(status.with_for_update(read=True)).first() != "verified":
        raise Conflict("A supplier has just corrected a summary that this report uses. Check it.", "summary_superseded")


def _rests_on_a_correction(session: Session, use: SuppliedPrecursorRow) -> bool:
    row = SuppliedPrecursorRow
    outdated = or_(col(row.superseded_at).is_not(None), col(row.upstream_superseded_at).is_not(None))
    query = select(row.position).where(row.report_id == use.summary_id, row.version == use.summary_version, outdated)
    return session.exec(query.limit(1)).first() is not None


def pass_down(portal: Portal, session: Session, superseded: ReportVersion) -> None:
    """Tell the customers who used this version, their customers, and so on. Each hears only of its own supplier."""
    start = (superseded.report_id, superseded.number)
    waiting, seen, now = deque([start]), {start}, portal.now()
    while waiting:
        supplier = waiting.popleft()
        for use, status in _uses_of(session, *supplier):
            customer = (use.report_id, use.version)
            if status in _LIVE:
                _notify(portal, session, use, now, upstream=supplier != start)
                if customer not in seen:
                    seen.add(customer)
                    waiting.append(customer)
            elif supplier == start:
                use.superseded_at = now


def _uses_of(session: Session, summary_id: str, version: int) -> Iterable[tuple[SuppliedPrecursorRow, str]]:
    row = SuppliedPrecursorRow
    return session.exec(
        select(row, ReportVersion.status)
        .where(row.summary_id == summary_id, row.summary_version == version)
        .where(ReportVersion.report_id == row.report_id, ReportVersion.number == row.version)
        .order_by(col(row.report_id), col(row.version), col(row.position))
    ).all()


def _notify(portal: Portal, session: Session, use: SuppliedPrecursorRow, now: datetime, *, upstream: bool) -> None:
    if upstream:
        use.upstream_superseded_at = now
        text = "A summary further up your supply chain was corrected. Your supplier may correct its own in turn."
    else:
        use.superseded_at = now
        text = "A supplier has corrected a summary from which your report takes a precursor. Correct the report."
    record(
        portal,
        session,
        EventType.PRECURSOR_SUPERSEDED,
        by=None,
        to=[use.organisation_id],
        report_id=use.report_id,
        installation_id=use.installation_id,
        data={
            "version": use.version,
            "path": f"purchased_precursors[{use.position}]",
            "summary_id": use.summary_id,
            "summary_version": use.summary_version,
            "good": use.good,
            "upstream": upstream,
        },
    )
    mailed = session.info.setdefault("reports_mailed", set())
    if use.report_id not in mailed:
        mailed.add(use.report_id)
        page = f"{portal.settings.base_url}/reports/{use.report_id}"
        mail_organisation(
            portal, session, use.organisation_id, "A precursor's values have changed", f"{text}\n\n{page}"
        )
