"""A report's task list, the check of its answers, and its submission."""

from functools import partial

from fastapi import APIRouter, Response

from api.services import accreditation, submission
from api.services.errors import NotFound, Stale
from api.services.paging import PageRequest
from api.web.editor import links, sections
from api.web.editor.answers import answers
from api.web.editor.draft import Draft
from api.web.editor.places import Place
from api.web.filters import Choice, country, day
from api.web.visit import SignedIn

router = APIRouter(prefix="/reports/{report_id}")
NO_VERIFIER = "none"
MAX_VERIFIERS = 25


@router.get("")
def show_report(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    if not draft.is_own:
        return visit.redirect(f"{draft.url}/verification")
    return visit.render("reports/tasks.html", **sections.frame(draft))


@router.get("/review")
def review_report(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    draft = Draft(visit, report_id, version)
    blocks = ["", *(name for name in sections.OPTIONAL if draft.plain.get(name))]
    everything = [*links.entries(draft.plain), *((Place(block=name), draft.plain) for name in blocks)]
    parts = [
        (section, [(place, entry) for place, entry in everything if sections.section_at(place) is section])
        for section in sections.SECTIONS
    ]
    return visit.render(
        "reports/review.html", parts=parts, answers=partial(answers, draft=draft), **sections.frame(draft)
    )


@router.get("/workbook")
def review_workbook(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    if draft.workbook is None:
        raise NotFound
    questions: dict[Place, list[object]] = {}
    for question in draft.workbook.questions:
        questions.setdefault(Place.of_path(question.path)[0], []).append(question)
    return visit.render("reports/workbook.html", workbook=draft.workbook, questions=questions, **sections.frame(draft))


@router.get("/submit")
def ask_to_submit(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    if not draft.editable or draft.report.result.errors:
        return visit.redirect(f"{draft.url}/review")
    scopes, search = draft.report.required_scopes, visit.query("search")[:200] or None
    found = accreditation.list_verifiers(visit.portal, visit.caller, PageRequest(None, MAX_VERIFIERS), scopes, search)
    verifiers = [
        Choice(
            one.id,
            one.name,
            f"{f'{country(one.country)}. ' if one.country else ''}Accredited until {day(one.accredited_until)}.",
        )
        for one in found.items
    ]
    hint = "You send the report yourself, and record the opinion when you have it."
    options = [*verifiers, Choice(NO_VERIFIER, "My verifier has no account here, or I have none yet", hint)]
    searchable = bool(found.next_cursor or search)
    return visit.render("reports/submit.html", options=options, searchable=searchable, **sections.frame(draft))


@router.post("/submit")
def submit_report(visit: SignedIn, report_id: str) -> Response:
    form, chosen = visit.form, visit.form.text("verifier_id")
    if not chosen:
        form.error("verifier_id", "Choose a verifier, or say that yours has no account.")
    with form.catching():
        request = form.parse(submission.Submission, verifier_id=None if chosen in ("", NO_VERIFIER) else chosen)
        try:
            report = submission.submit(visit.portal, visit.caller, report_id, request, form.text("etag") or None)
        except Stale:
            message = "The report changed after you checked it, so it was not submitted. Check it again."
            return visit.redirect(f"/reports/{report_id}/review", message, "warning")
        return visit.redirect(f"/reports/{report.id}", f"Version {report.version} has been submitted.")
    return ask_to_submit(visit, report_id)
