"""A report's data quality beside its earlier years, and the verifier's worksheet.

Earlier years are compared when they are asked for, and are never frozen into a version. So each reader gets only the
years that it may read, and a version still recalculates from its own data.
"""

import json
from datetime import datetime
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, PlainValidator, WithJsonSchema
from sqlmodel import col, select

from api.services.caller import Caller, Scope
from api.services.earlier_year import stated_quality
from api.services.errors import Forbidden, Invalid
from api.services.fields import Input, Text, View
from api.services.portal import Portal
from api.services.report_access import owns, readable_version, visible_versions
from api.services.report_changes import check_awaits_opinion
from api.services.report_views import Report
from api.services.reports import get_report
from api.store.reports import ReportRow, VersionContent
from api.store.worksheets import WorksheetEntry
from domain.findings import Finding, in_order
from domain.numbers import Fixed, as_number, exact, rounded, shown
from domain.quality.assessment import FINDING_CODES
from domain.quality.cross_checks import deviation
from domain.quality.worksheet import WorksheetRow, side_by_side
from domain.quality.years import EARLIER_YEARS, YEAR_CODES, compare_years
from domain.result.quality import Quality


def _not_negative(total: Decimal) -> Decimal:
    if total < 0:
        raise ValueError("A total of emissions is zero or more.")
    return total


_Total = Annotated[
    Decimal,
    PlainValidator(as_number),
    AfterValidator(_not_negative),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number"}]}),
]


class WorksheetInput(Input):
    verifier_total: _Total
    """The installation's direct emissions as the verifier finds them, in tCO2e."""
    justification: Text | None = None
    """Why it differs from the reported total. Needed if it does, in whole tonnes."""


class EarlierReport(View):
    id: str
    year: int
    version: int
    status: str


class ReportQuality(View):
    report_id: str
    version: int
    earlier_reports: list[EarlierReport]
    """Those that this year is compared with: the latest two that the caller may read."""
    quality: Quality
    """The result's, with the cross-checks against those years."""
    findings: list[Finding]
    """Those that concern data quality, with the differences from those years."""


class Worksheet(View):
    report_id: str
    version: int
    earlier_reports: list[EarlierReport]
    years: list[int]
    """Up to three, earliest first. A year without a report comes from the data's `quality.earlier_years`."""
    rows: list[WorksheetRow]
    reported_total: Fixed | None
    """The installation's direct emissions, in tCO2e."""
    verifier_total: Fixed | None = None
    difference: Fixed | None = None
    """The verifier's total less the reported one."""
    difference_percent: Fixed | None = None
    justification: str | None = None
    saved_at: datetime | None = None


def get_quality(portal: Portal, caller: Caller, report_id: str, version: int | None = None) -> ReportQuality:
    report = get_report(portal, caller, report_id, version)
    earlier, result = _earlier_reports(portal, caller, report, Scope.REPORTS_READ), report.result
    checks, findings = compare_years(result, [one.result for one in earlier], stated_quality(report.data))
    checks += [check for check in result.quality.cross_checks if check.kind != "earlier_year"]
    findings += [one for one in result.findings if one.code in FINDING_CODES and one.code not in YEAR_CODES]
    return ReportQuality(
        report_id=report.id,
        version=report.version,
        earlier_reports=[EarlierReport.model_validate(one) for one in earlier],
        quality=result.quality.model_copy(update={"cross_checks": checks}),
        findings=in_order(findings),
    )


def get_worksheet(
    portal: Portal, caller: Caller, report_id: str, version: int | None = None, scope: Scope = Scope.REPORTS_READ
) -> Worksheet:
    """For the verifier, and for the operator, who sees what the verifier has entered."""
    report = get_report(portal, caller, report_id, version, scope)
    earlier, reported = _earlier_reports(portal, caller, report, scope), report.result.totals.direct
    years, rows = side_by_side(report.result, [one.result for one in earlier], stated_quality(report.data))
    sheet = Worksheet(
        report_id=report.id,
        version=report.version,
        earlier_reports=[EarlierReport.model_validate(one) for one in earlier],
        years=years,
        rows=rows,
        reported_total=reported,
    )
    with portal.db.read() as session, exact():
        if (entry := session.get(WorksheetEntry, (report.id, report.version))) and reported is not None:
            sheet.verifier_total, sheet.justification = entry.verifier_total, entry.justification
            sheet.difference, sheet.saved_at = entry.verifier_total - reported, entry.saved_at
            sheet.difference_percent = deviation(entry.verifier_total, reported)
    return sheet


def save_worksheet(portal: Portal, caller: Caller, report_id: str, version: int, entered: WorksheetInput) -> Worksheet:
    """The verifier's own total, which can be changed until the version has its opinion or is returned."""
    with portal.db.write() as session:
        report, found = readable_version(session, caller, report_id, version, Scope.VERIFICATIONS_WRITE, lock=True)
        if owns(caller, report):
            raise Forbidden("Only the verifier enters its own total.")
        key = (report.id, check_awaits_opinion(found).number)
        reported = Decimal(json.loads(session.get_one(VersionContent, key).result)["totals"]["direct"])
        if rounded(entered.verifier_total, 0) != reported and not entered.justification:
            message = f"Say why your total differs from the reported {shown(reported)} tCO2e."
            raise Invalid.at("justification", "missing", message)
        session.merge(WorksheetEntry(report_id=report.id, version=version, saved_at=portal.now(), **dict(entered)))
    return get_worksheet(portal, caller, report_id, version, Scope.VERIFICATIONS_WRITE)


def _earlier_reports(portal: Portal, caller: Caller, report: Report, scope: Scope) -> list[Report]:
    """Each at its version in force if the caller may read that, and else at the newest that it may read."""
    query = select(ReportRow).where(ReportRow.installation_id == report.installation_id, ReportRow.year < report.year)
    chosen: list[tuple[str, int | None]] = []
    with portal.db.read() as session:
        for row in session.exec(query.order_by(col(ReportRow.year).desc())).all():
            numbers = [one.number for one in session.exec(visible_versions(caller, row))]
            if numbers or owns(caller, row):
                chosen.append((row.id, row.verified_version if row.verified_version in numbers else None))
    return [get_report(portal, caller, id, number, scope) for id, number in chosen[:EARLIER_YEARS]]
