"""What follows for readers, customers and registries when a version is frozen or changes its status."""

import json
from decimal import Decimal
from typing import Any

from sqlmodel import Session, select

from api.services.events import EventType, record
from api.services.name_index import index_names
from api.services.portal import Portal
from api.services.summary_notices import tell_of_version
from api.services.summary_search import folded
from api.services.summary_views import Outline, SummaryInstallation, SummaryOperator
from api.services.supply_chain import note_suppliers, pass_down
from api.store.organisations import Organisation
from api.store.registry import FilingRow
from api.store.reports import ReportRow, ReportVersion, VersionContent
from api.store.summaries import SummaryGood, SummaryRow
from domain.reference.cn_codes import ELECTRICITY


def version_changed(portal: Portal, session: Session, version: ReportVersion, previous_status: str | None) -> None:
    """Call this in the transaction that freezes a version (`previous_status` is None) or changes its status."""
    session.flush()
    if previous_status is None:
        summary = _publish(portal, session, version)
    else:
        summary = session.get_one(SummaryRow, (version.report_id, version.number))
        _tell_connectors(portal, session, version)
    tell_of_version(portal, session, summary, version)
    if version.status == "superseded":
        pass_down(portal, session, version)


def _publish(portal: Portal, session: Session, version: ReportVersion) -> SummaryRow:
    report = session.get_one(ReportRow, version.report_id)
    content = session.get_one(VersionContent, (version.report_id, version.number))
    # The shared lock makes an approval wait for this commit, so that it finds the new summary.
    operator = session.get_one(
        Organisation, report.organisation_id, with_for_update={"read": True}, populate_existing=True
    )
    data, result = json.loads(content.data, parse_float=Decimal), json.loads(content.result)
    outline = Outline(
        operator=SummaryOperator(**_as_text(data.get("operator")), id=report.organisation_id),
        installation=SummaryInstallation(**_as_text(data.get("installation")), id=report.installation_id),
        goods=result["goods"],
    )
    summary = SummaryRow(
        report_id=report.id,
        version=version.number,
        organisation_id=report.organisation_id,
        operator_approved=operator.approved and operator.name == version.operator_name,
        installation_id=report.installation_id,
        year=report.year,
        country=version.country,
        names=folded(f"{version.operator_name} {version.installation_name}"),
        addendum_eoris=[addendum["declarant_eori"] for addendum in result["addenda"]],
        electricity_good=next((good.id for good in outline.goods if (good.cn_code or "")[:8] == ELECTRICITY), None),
        outline=outline.model_dump_json(),
    )
    session.add(summary)
    index_names(session, summary)
    for good in outline.goods:
        session.add(
            SummaryGood(report_id=report.id, version=version.number, good_id=good.id, cn_code=good.cn_code or "")
        )
    note_suppliers(portal, session, summary, data)
    session.flush()
    return summary


def _as_text(block: dict[str, Any] | None) -> dict[str, Any]:
    return {name: str(value) for name, value in (block or {}).items() if value is not None and name != "id"}


def _tell_connectors(portal: Portal, session: Session, version: ReportVersion) -> None:
    filings = select(FilingRow).where(FilingRow.report_id == version.report_id, FilingRow.version == version.number)
    for filing in session.exec(filings).all():
        record(
            portal,
            session,
            EventType.FILING_VERSION_CHANGED,
            by=None,
            to=[filing.connector_id],
            report_id=filing.report_id,
            installation_id=filing.installation_id,
            data={"filing_id": filing.id, "version": filing.version, "status": version.status},
        )
