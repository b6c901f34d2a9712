"""A verifier's findings: raising one, the operator's answer, and the verifier's decision."""

from decimal import Decimal
from functools import partial
from typing import NamedTuple

from fastapi import APIRouter, Response

from api.services import findings
from api.services.findings import Answer, Decision, NewFinding, VerifierFinding
from api.web.editor import links
from api.web.queries import every
from api.web.shown_report import ShownReport
from api.web.visit import SignedIn, Visit
from domain.materiality import FIGURES, MATERIALITY_LEVEL, Deviation, deviation, figure_of
from domain.numbers import exact

router = APIRouter(prefix="/reports/{report_id}/findings")
_DECIDED = {"resolved": "is resolved", "withdrawn": "has been withdrawn", "open": "is back with the operator"}


class Threshold(NamedTuple):
    good: str
    figure: str
    reported: Decimal
    material_from: Decimal


def all_findings(visit: Visit, report_id: str) -> list[VerifierFinding]:
    """Those that are outstanding first."""
    found = every(partial(findings.list_findings, visit.portal, visit.caller, report_id))
    return sorted(found, key=lambda finding: finding.status not in findings.OUTSTANDING)


@router.get("/new")
def ask_for_finding(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    return _finding_form(ShownReport(visit, report_id, version))


@router.post("/new")
def raise_finding(visit: SignedIn, report_id: str) -> Response:
    form = visit.form
    with form.catching():
        new = form.parse(NewFinding, correct_value=form.number("correct_value"))
        if form.text("action") == "measure":
            shown = ShownReport(visit, report_id, new.version)
            return _finding_form(shown, _measure(shown, new))
        raised = findings.raise_finding(visit.portal, visit.caller, report_id, new)
        return visit.redirect(f"/reports/{raised.report_id}/findings/{raised.id}", "The finding has been raised.")
    return ask_for_finding(visit, report_id, version_sent(visit))


def version_sent(visit: Visit) -> int | None:
    """The version that a form was drawn for, which may no longer be the newest."""
    text = visit.form.text("version")
    return int(text) if text.isdecimal() and len(text) < 10 else None


def _finding_form(shown: ShownReport, size: Deviation | None = None) -> Response:
    visit = shown.visit
    if not (shown.may_raise or visit.form.sent):
        return visit.redirect(shown.link(shown.findings_page), "You cannot raise a finding on this version.", "warning")
    places = {place.path: f"{shown.label(place)} ({place.spec.noun})" for place, _ in links.entries(shown.plain)}
    if path := visit.form.text("path") or visit.query("path"):
        places.setdefault(path, shown.label_at(path))
    context = {"places": places, "thresholds": _thresholds(shown), "size": size}
    return visit.render("verification/new_finding.html", None, **context, **shown.render_context())


def _thresholds(shown: ShownReport) -> list[Threshold]:
    with exact():
        return [
            Threshold(good.id, name, reported, (reported * MATERIALITY_LEVEL).normalize())
            for good in shown.report.result.goods
            for name in FIGURES
            if (reported := figure_of(good, name))
        ]


def _measure(shown: ShownReport, new: NewFinding) -> Deviation | None:
    """The size that a misstatement would have, before it is raised."""
    form = shown.visit.form
    good = next((good for good in shown.report.result.goods if good.id == new.good), None)
    reported = figure_of(good, new.figure) if good else None
    if good is None or reported is None:
        form.error("good", "Choose a good that has this figure.")
    elif new.correct_value is None or new.correct_value < 0:
        form.error("correct_value", "Enter the value that the figure should have: zero or more.")
    else:
        return deviation(good.id, new.figure, reported, new.correct_value)
    return None


@router.get("/{finding_id}")
def show_finding(visit: SignedIn, report_id: str, finding_id: str) -> Response:
    finding = findings.get_finding(visit.portal, visit.caller, report_id, finding_id)
    shown = ShownReport(visit, report_id, finding.version)
    return visit.render("verification/finding.html", None, finding=finding, **shown.render_context())


@router.post("/{finding_id}/answer")
def answer_finding(visit: SignedIn, report_id: str, finding_id: str) -> Response:
    with visit.form.catching():
        finding = findings.answer_finding(visit.portal, visit.caller, report_id, finding_id, visit.form.parse(Answer))
        return visit.redirect(f"/reports/{finding.report_id}/versions", "Your answer has been sent to the verifier.")
    return show_finding(visit, report_id, finding_id)


@router.post("/{finding_id}/decision")
def decide_finding(visit: SignedIn, report_id: str, finding_id: str) -> Response:
    with visit.form.catching():
        decision = visit.form.parse(Decision)
        finding = findings.decide_finding(visit.portal, visit.caller, report_id, finding_id, decision)
        return visit.redirect(f"/reports/{finding.report_id}/verification", f"The finding {_DECIDED[finding.status]}.")
    return show_finding(visit, report_id, finding_id)
