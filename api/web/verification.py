"""The verifier's queue, its page for one report, and the end of a verification: a return or an opinion."""

from fastapi import APIRouter, Response

from api.services import attention, report_files, verification
from api.services.errors import Invalid
from api.services.verification import OpinionInput, ReturnInput
from api.web.findings import all_findings, version_sent
from api.web.shown_report import ShownReport
from api.web.visit import SignedIn, Visit

router = APIRouter()
_QUEUES = {
    "submitted": "Awaiting your opinion",
    "verified": "Verified",
    "returned": "Returned",
    "not_verified": "Not verified",
    "all": "All",
}


@router.get("/verification")
def show_queue(visit: SignedIn) -> Response:
    status = visit.query("status") if visit.query("status") in _QUEUES else "submitted"
    found = verification.list_engagements(visit.portal, visit.caller, visit.paging, None if status == "all" else status)
    findings = attention.count_findings(visit.portal, visit.caller, [each.report_id for each in found.items])
    return visit.render("verification/queue.html", engagements=found, findings=findings, queues=_QUEUES, status=status)


@router.get("/reports/{report_id}/verification")
def show_verification(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    shown = ShownReport(visit, report_id, version)
    if shown.is_own:
        return visit.redirect(shown.link("versions"))
    return _render(shown, "report.html", findings=all_findings(visit, report_id))


def _render(shown: ShownReport, template: str, **context: object) -> Response:
    visit, report = shown.visit, shown.report
    assessment = verification.assess(visit.portal, visit.caller, report.id, report.version)
    return visit.render(f"verification/{template}", None, assessment=assessment, **context, **shown.render_context())


@router.get("/reports/{report_id}/return")
def ask_to_return(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    shown = ShownReport(visit, report_id, version)
    if not (shown.may_raise or visit.form.sent):
        return visit.redirect(shown.link(shown.findings_page), "You cannot return this version.", "warning")
    return _render(shown, "return.html")


@router.post("/reports/{report_id}/return")
def return_report(visit: SignedIn, report_id: str) -> Response:
    with visit.form.catching():
        report = verification.return_report(visit.portal, visit.caller, report_id, visit.form.parse(ReturnInput))
        news = f"Version {report.version} has been returned to {report.operator_name}."
        return visit.redirect(f"/reports/{report.id}/verification", news)
    return ask_to_return(visit, report_id, version_sent(visit))


@router.get("/reports/{report_id}/opinion")
def ask_for_opinion(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    shown = ShownReport(visit, report_id, version)
    if not (shown.may_judge or visit.form.sent):
        return visit.redirect(shown.link(shown.findings_page), "This version awaits no opinion from you.", "warning")
    return _render(shown, "opinion.html")


@router.post("/reports/{report_id}/opinion")
def give_opinion(visit: SignedIn, report_id: str) -> Response:
    form, version = visit.form, version_sent(visit)
    with form.catching():
        shown = ShownReport(visit, report_id, version)
        # A browser forgets a chosen file when the form comes back with an error, so the copy is kept first.
        has_copy = _keep_copy(visit, report_id, shown.report.version) or shown.report.verification_report
        if shown.is_own and shown.may_judge:
            _note_what_is_missing(visit, has_copy=bool(has_copy))
        opinion = form.parse(OpinionInput, scopes=form.texts("scopes") or None, file=None)
        report = verification.give_opinion(visit.portal, visit.caller, report_id, opinion)
        news = f"The {opinion.opinion} opinion on version {report.version} has been recorded."
        return visit.redirect(f"{shown.url}/{shown.findings_page}", news)
    return ask_for_opinion(visit, report_id, version)


def _note_what_is_missing(visit: Visit, *, has_copy: bool) -> None:
    """What only an operator must give, so that it shows together with the form's other errors."""
    for name in ("issued", "verifier", "accredited_until", "scopes"):
        if not visit.form.texts(name):
            visit.form.error(name, "Copy this from the verification report.")
    if not (has_copy or "file" in visit.form.errors):
        visit.form.error("file", "Choose the copy of the verification report.")


def _keep_copy(visit: Visit, report_id: str, version: int) -> bool:
    for upload in visit.form.uploads("file")[:1]:
        try:
            report_files.put_verification_report(
                visit.portal, visit.caller, report_id, version, upload.name, upload.file
            )
            return True
        except Invalid as refusal:
            visit.form.error("file", refusal.message)
    return False
