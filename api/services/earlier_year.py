"""A draft against the installation's last report, among the draft's own findings.

The comparison is made on reading and is never stored, so a frozen version rests on its own data alone.
"""

from typing import Any

from sqlmodel import Session, col, select

from api.services.caller import Caller, Scope
from api.services.report_access import readable_version
from api.store.reports import ReportDraft, ReportRow, VersionContent
from domain.activity.quality import InstallationQuality
from domain.activity.reading import read_activity
from domain.findings import in_order
from domain.quality.years import YEAR_CODES, compare_years
from domain.result import Result


def last_result(session: Session, caller: Caller, report: ReportRow) -> bytes | None:
    """As it is stored, of the latest earlier report: at its verified version, or else at its newest."""
    if not caller.may(Scope.REPORTS_READ):
        return None
    query = select(ReportRow).where(ReportRow.installation_id == report.installation_id, ReportRow.year < report.year)
    earlier = session.exec(query.order_by(col(ReportRow.year).desc()).limit(1)).first()
    if earlier is None:
        return None
    _, frozen = readable_version(session, caller, earlier.id, earlier.verified_version)
    if frozen is None:
        return session.exec(select(ReportDraft.result).where(ReportDraft.report_id == earlier.id)).first()
    version = (VersionContent.report_id == earlier.id, VersionContent.number == frozen.number)
    return session.exec(select(VersionContent.result).where(*version)).first()


def with_last_year(result: Result, last: bytes | None, data: dict[str, Any]) -> Result:
    """A draft with errors is left alone: all that is not entered yet would count as a change."""
    if last is None or result.errors:
        return result
    _, findings = compare_years(result, [Result.model_validate_json(last)], stated_quality(data))
    own = [finding for finding in result.findings if finding.code not in YEAR_CODES]
    return result.model_copy(update={"findings": in_order([*own, *findings])})


def stated_quality(data: dict[str, Any]) -> InstallationQuality:
    return read_activity({"quality": data.get("quality")}).data.quality or InstallationQuality()
