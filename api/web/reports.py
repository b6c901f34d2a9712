"""Starting a report, and the steps that open, take back or delete a draft."""

from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import APIRouter, Response

from api.services import drafts, installations, report_edits, reports, submission, workbooks
from api.services.errors import Fault, Invalid
from api.services.report_views import Report
from api.web.filters import words
from api.web.installations import reports_of
from api.web.visit import SignedIn, Visit
from domain.reference.tables import FIRST_YEAR

router = APIRouter()
_SECTORS = {"iron_steel": "Iron and steel"}


@router.get("/installations/{installation_id}/reports/new")
def ask_how_to_start(visit: SignedIn, installation_id: str) -> Response:
    installation = installations.get_installation(visit.portal, visit.caller, installation_id)
    earlier = reports_of(visit, installation.id)
    this_year, taken = max(visit.portal.today().year, FIRST_YEAR), {report.year for report in earlier}
    years = [year for year in range(FIRST_YEAR, max([this_year, *taken]) + 2) if year not in taken]
    starters: dict[str, list[drafts.Starter]] = {}
    for starter in drafts.list_starters(visit.caller):
        starters.setdefault(_SECTORS.get(starter.sector, words(starter.sector)), []).append(starter)
    usual = next(year for year in years if year >= this_year - 1)
    context = {
        "installation": installation,
        "earlier": earlier,
        "years": [(year, str(year)) for year in years],
        "usual_year": usual,
    }
    return visit.render("reports/start.html", None, starters=starters, way=visit.query("from"), **context)


@router.post("/installations/{installation_id}/reports/new")
def start_report(visit: SignedIn, installation_id: str) -> Response:
    way = visit.query("from")
    with visit.form.catching("file" if way in ("workbook", "file") else ""):
        report = _start(visit, installation_id, way)
        onward = f"/reports/{report.id}/workbook" if way == "workbook" else f"/reports/{report.id}"
        return visit.redirect(onward, f"The report for {report.year} has been started.")
    return ask_how_to_start(visit, installation_id)


def _start(visit: Visit, installation_id: str, way: str) -> Report:
    portal, caller, form = visit.portal, visit.caller, visit.form
    if way == "file":
        with _data_file(visit) as content:
            return report_edits.create_report(portal, caller, installation_id, content)
    if not (form.text("year").isdecimal() and len(form.text("year")) == 4):
        raise Invalid.at("year", "missing", "Choose the year.")
    year = int(form.text("year"))
    if way == "workbook":
        upload = form.upload("file")
        return workbooks.import_workbook(portal, caller, installation_id, year, upload.file, upload.name).report
    if way == "earlier":
        if form.text("report") not in [report.id for report in reports_of(visit, installation_id)]:
            raise Invalid.at("report", "missing", "Choose the report to copy.")
        return drafts.start_next_year(portal, caller, form.text("report"), year)
    if way != "starter":
        return report_edits.create_report(portal, caller, installation_id, {"format": 1, "year": year})
    if not form.text("starter"):
        raise Invalid.at("starter", "missing", "Choose the kind of plant that is most like yours.")
    return drafts.start_from_starter(portal, caller, installation_id, form.text("starter"), year)


@contextmanager
def _data_file(visit: Visit) -> Iterator[bytes]:
    """The uploaded data. Faults in it are shown at the upload, each with its place in the file."""
    # One byte past the limit is enough for the service to refuse it.
    content = visit.form.upload("file").file.read(visit.portal.settings.max_activity_bytes + 1)
    try:
        yield content
    except Invalid as refusal:
        placed = [
            Fault("file", fault.code, f"{fault.path}: {fault.message}".removeprefix(": ")) for fault in refusal.faults
        ]
        raise Invalid(refusal.message, faults=placed) from None


@router.get("/reports/{report_id}/data")
def download_data(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    report = reports.get_report(visit.portal, visit.caller, report_id, version)
    content = reports.data_as_yaml(visit.portal, report).encode()
    return visit.download(f"activity-data-{report.year}-v{report.version}.yaml", content, "application/yaml")


@router.get("/reports/{report_id}/replace")
def ask_for_data_file(visit: SignedIn, report_id: str) -> Response:
    return visit.render("reports/replace.html", report=reports.get_report(visit.portal, visit.caller, report_id))


@router.post("/reports/{report_id}/replace")
def replace_data(visit: SignedIn, report_id: str) -> Response:
    with visit.form.catching("file"), _data_file(visit) as content:
        report_edits.save_data(visit.portal, visit.caller, report_id, content, visit.form.text("etag") or None)
        return visit.redirect(f"/reports/{report_id}", "The data has been replaced.")
    return ask_for_data_file(visit, report_id)


@router.post("/reports/{report_id}/correct")
def open_correction(visit: SignedIn, report_id: str) -> Response:
    report = report_edits.open_correction(visit.portal, visit.caller, report_id)
    return visit.redirect(f"/reports/{report.id}", f"You are now working on version {report.version}.")


def _confirm(visit: Visit, report_id: str, question: str, consequence: str, action: str) -> Response:
    report = reports.get_report(visit.portal, visit.caller, report_id)
    return visit.confirm(question.format(report), consequence, action, f"/reports/{report.id}", etag=report.etag)


@router.get("/reports/{report_id}/recall")
def ask_to_recall(visit: SignedIn, report_id: str) -> Response:
    return visit.render("reports/recall.html", report=reports.get_report(visit.portal, visit.caller, report_id))


@router.post("/reports/{report_id}/recall")
def recall(visit: SignedIn, report_id: str) -> Response:
    with visit.form.catching():
        request = visit.form.parse(submission.Recall)
        report = submission.recall(visit.portal, visit.caller, report_id, request, visit.form.text("etag") or None)
        return visit.redirect(f"/reports/{report.id}", f"Version {report.version} has been recalled.")
    return ask_to_recall(visit, report_id)


@router.get("/reports/{report_id}/discard")
def ask_to_discard(visit: SignedIn, report_id: str) -> Response:
    consequence = "The changes made since the last submitted version will be lost. That version stays as it is."
    return _confirm(visit, report_id, "Discard the draft of version {0.version}?", consequence, "Discard the draft")


@router.post("/reports/{report_id}/discard")
def discard_draft(visit: SignedIn, report_id: str) -> Response:
    report_edits.discard_draft(visit.portal, visit.caller, report_id, visit.form.text("etag") or None)
    return visit.redirect(f"/reports/{report_id}", "The draft has been discarded.")


@router.get("/reports/{report_id}/delete")
def ask_to_delete_report(visit: SignedIn, report_id: str) -> Response:
    consequence = "Its data and files will be deleted. This cannot be undone."
    return _confirm(visit, report_id, "Delete the report for {0.year}?", consequence, "Delete the report")


@router.post("/reports/{report_id}/delete")
def delete_report(visit: SignedIn, report_id: str) -> Response:
    report = reports.get_report(visit.portal, visit.caller, report_id)
    report_edits.delete_report(visit.portal, visit.caller, report_id, visit.form.text("etag") or None)
    return visit.redirect(f"/installations/{report.installation_id}", f"The report for {report.year} has been deleted.")
