"""A report's data quality, and the verifier's worksheet."""

from collections.abc import Sequence

from fastapi import APIRouter, Response

from api.services import quality
from api.services.quality import WorksheetInput
from api.web.results import slice_of
from api.web.shown_report import ShownReport
from api.web.visit import SignedIn, Visit

router = APIRouter(prefix="/reports/{report_id}")

WORKSHEET_ROWS_A_PAGE = 300


@router.get("/quality")
def show_quality(visit: SignedIn, report_id: str, version: int | None = None, page: int = 1) -> Response:
    shown = ShownReport(visit, report_id, version)
    checked = quality.get_quality(visit.portal, visit.caller, report_id, shown.report.version)
    found = checked.quality
    lists: dict[str, Sequence[object]] = {
        "findings": checked.findings,
        "goods": found.goods,
        "ratings": [one for one in (*found.source_streams, *found.emission_sources) if one.size or one.uncertainty],
        "sources": found.data_sources,
        "checks": sorted(found.cross_checks, key=lambda check: check.agrees),
        "gaps": found.data_gaps,
    }
    # All lists turn their page together, and a short one stands on the first only.
    longest = slice_of(range(max(map(len, lists.values()))), page)
    rows = {name: [items[n] for n in longest.items if n < len(items)] for name, items in lists.items()}
    context = {"checked": checked, "quality": found, "rows": rows, "pages": longest}
    return visit.render("quality/quality.html", None, **shown.render_context(), **context)


@router.get("/worksheet")
def show_worksheet(visit: SignedIn, report_id: str, version: int | None = None, page: int = 1) -> Response:
    return _worksheet(visit, ShownReport(visit, report_id, version), page)


@router.post("/worksheet")
def save_worksheet(visit: SignedIn, report_id: str, version: int) -> Response:
    shown, form = ShownReport(visit, report_id, version), visit.form
    with form.catching():
        total = form.number("verifier_total")
        entered = form.parse(WorksheetInput, **({} if total is None else {"verifier_total": total}))
        quality.save_worksheet(visit.portal, visit.caller, report_id, version, entered)
        return visit.redirect(shown.link("worksheet"), "Your total is saved.")
    return _worksheet(visit, shown, 1)


def _worksheet(visit: Visit, shown: ShownReport, page: int) -> Response:
    sheet = quality.get_worksheet(visit.portal, visit.caller, shown.report.id, shown.report.version)
    rows = slice_of(sheet.rows, page, WORKSHEET_ROWS_A_PAGE)
    return visit.render("quality/worksheet.html", None, **shown.render_context(), sheet=sheet, rows=rows)
