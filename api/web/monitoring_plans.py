"""The pages of an installation's monitoring plan."""

from itertools import groupby
from typing import Any

from fastapi import APIRouter, Response
from markupsafe import Markup

from api.formats import printing, svg
from api.services import monitoring_plans as plans
from api.services.caller import Scope
from api.services.documents import DocumentFile, DocumentFormat
from api.services.errors import NotFound
from api.services.installations import get_installation
from api.services.monitoring_plan_views import MonitoringPlan, PlanElement, PlanInput, PlanIssue, PlanPrompt
from api.services.paging import PageRequest
from api.services.reports import get_report, list_reports
from api.web.visit import SignedIn, Visit
from domain.activity.fields import read_text
from domain.documents.model import Diagram, Table
from domain.monitoring.document import SECTIONS
from domain.monitoring.plan import Plan

router = APIRouter()

PLAN = "/installations/{installation_id}/monitoring-plan"


@router.get(PLAN)
def overview(visit: SignedIn, installation_id: str) -> Response:
    plan = plans.get_plan(visit.portal, visit.caller, installation_id)
    reports = list_reports(visit.portal, visit.caller, PageRequest(), installation_id=installation_id).items
    installation = get_installation(visit.portal, visit.caller, installation_id)
    years = {each.id: str(each.year) for each in reports}
    sections = {title: [plan.elements[number - 1] for number in numbers] for title, numbers in SECTIONS.items()}
    return _render(visit, "overview", plan, installation=installation, sections=sections, reports=years)


@router.post(PLAN)
def choose_report(visit: SignedIn, installation_id: str) -> Response:
    plan = plans.get_plan(visit.portal, visit.caller, installation_id, Scope.INSTALLATIONS_WRITE)
    with visit.form.catching():
        chosen = visit.form.parse(PlanInput, content=plan.content)
        saved = plans.save_plan(visit.portal, visit.caller, installation_id, chosen, plan.etag)
        return visit.redirect(_address(plan), f"The plan is now filled from the activity data of {saved.year}.")
    return overview(visit, installation_id)


@router.get(f"{PLAN}/elements/{{number}}")
def element(visit: SignedIn, installation_id: str, number: int) -> Response:
    plan = plans.get_plan(visit.portal, visit.caller, installation_id)
    shown = _element(plan, number)
    groups = [(subject, list(prompts)) for subject, prompts in groupby(shown.prompts, lambda prompt: prompt.subject)]
    drawing = {"text_of": printing.text_of, "headings": _headings, "picture": _picture}
    return _render(visit, "element", plan, element=shown, groups=groups, **drawing)


@router.post(f"{PLAN}/elements/{{number}}")
def save_element(visit: SignedIn, installation_id: str, number: int) -> Response:
    plan = plans.get_plan(visit.portal, visit.caller, installation_id, Scope.INSTALLATIONS_WRITE)
    content = plan.content.model_dump(exclude_defaults=True)
    for prompt in _element(plan, number).prompts:
        if prompt.path in visit.form.values:
            _enter(visit, content, prompt)
    with visit.form.catching():
        visit.form.check()
        changed = PlanInput(content=Plan.model_validate(content), report_id=plan.report_id)
        saved = plans.save_plan(visit.portal, visit.caller, installation_id, changed, visit.form.text("etag"))
        later = [each.number for each in saved.elements if each.gaps and each.number > number]
        goes_on = later and visit.form.text("then") == "next"
        address = f"{_address(plan)}/elements/{later[0]}" if goes_on else _address(plan)
        return visit.redirect(address, f"Element {number} is saved.")
    return element(visit, installation_id, number)


@router.get(f"{PLAN}/issue")
def issue_form(visit: SignedIn, installation_id: str) -> Response:
    plan = plans.get_plan(visit.portal, visit.caller, installation_id, Scope.INSTALLATIONS_WRITE)
    return _render(visit, "issue", plan)


@router.post(f"{PLAN}/issue")
def issue(visit: SignedIn, installation_id: str) -> Response:
    with visit.form.catching():
        asked = visit.form.parse(PlanIssue)
        issued = plans.issue_plan(visit.portal, visit.caller, installation_id, asked, visit.form.text("etag"))
        return visit.redirect(PLAN.format(installation_id=installation_id), f"Version {issued.number} is issued.")
    return issue_form(visit, installation_id)


@router.get(f"{PLAN}/document")
def document(
    visit: SignedIn, installation_id: str, format: DocumentFormat = DocumentFormat.HTML, version: int | None = None
) -> Response:
    return _sent(plans.get_plan_document(visit.portal, visit.caller, installation_id, format, version))


@router.get("/reports/{report_id}/monitoring-plans")
def plans_of_report(visit: SignedIn, report_id: str) -> Response:
    report = get_report(visit.portal, visit.caller, report_id)
    versions = plans.list_report_plans(visit.portal, visit.caller, report_id)
    return visit.render("monitoring_plans/of_report.html", report=report, versions=versions)


@router.get("/reports/{report_id}/monitoring-plans/document")
def plan_of_report(
    visit: SignedIn, report_id: str, version: int, format: DocumentFormat = DocumentFormat.HTML
) -> Response:
    return _sent(plans.get_report_plan(visit.portal, visit.caller, report_id, version, format))


def _enter(visit: Visit, content: dict[str, Any], prompt: PlanPrompt) -> None:
    *blocks, name = prompt.location
    for block in blocks:
        content = content.setdefault(block, {})
    try:
        content[name] = read_text(visit.form.text(prompt.path)) or None
    except ValueError as error:
        visit.form.error(prompt.path, str(error))


def _element(plan: MonitoringPlan, number: int) -> PlanElement:
    """Element 1 has no page: it is written when a version is issued."""
    if not 1 < number <= len(plan.elements):
        raise NotFound
    return plan.elements[number - 1]


def _address(plan: MonitoringPlan) -> str:
    return PLAN.format(installation_id=plan.installation_id)


def _render(visit: Visit, page: str, plan: MonitoringPlan, **context: Any) -> Response:
    trail = [("Installations", "/installations"), (plan.installation_name, f"/installations/{plan.installation_id}")]
    shared = {"plan": plan, "here": _address(plan), "trail": trail, "editable": visit.may(Scope.INSTALLATIONS_WRITE)}
    return visit.render(f"monitoring_plans/{page}.html", None, **shared, **context)


def _sent(file: DocumentFile) -> Response:
    return Response(file.content, headers=file.headers, media_type=file.media_type)


def _headings(table: Table) -> list[str]:
    return [printing.heading_of(column) for column in table.columns]


def _picture(diagram: Diagram) -> Markup:
    return Markup(svg.draw(diagram))
