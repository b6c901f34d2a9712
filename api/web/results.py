"""A report's results, and the trace behind each figure."""

from collections.abc import Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from fastapi import APIRouter, Response
from markupsafe import Markup

from api.formats import svg
from api.services.errors import NotFound
from api.services.portal import Portal
from api.web import charts
from api.web.editor import links, sections
from api.web.shown_report import ShownReport
from api.web.visit import SignedIn
from domain.activity.reading import read_activity
from domain.documents.diagram import flow_diagram
from domain.trace import Step

router = APIRouter(prefix="/reports/{report_id}")
T = TypeVar("T")

# These keep a large plant's pages small. What is left off one is a link away.
GOODS_A_PAGE = 12
ROWS_A_PAGE = 100
STEPS_A_PAGE = 24
ENTRIES_IN_INLINE_DIAGRAM = 80


class Slice(NamedTuple, Generic[T]):
    items: Sequence[T]
    number: int
    pages: int
    total: int


def slice_of(items: Sequence[T], number: int, size: int = ROWS_A_PAGE) -> Slice[T]:
    """A page of a list. A number out of range gives the nearest page."""
    pages = max(1, -(-len(items) // size))
    number = min(max(number, 1), pages)
    return Slice(items[(number - 1) * size : number * size], number, pages, len(items))


@router.get("/results")
def show_results(visit: SignedIn, report_id: str, version: int | None = None, page: int = 1) -> Response:
    shown = ShownReport(visit, report_id, version)
    result = shown.report.result
    goods = slice_of(result.goods, page, GOODS_A_PAGE)
    entries = sum(1 for _ in links.entries(shown.plain))
    sources = [source for source in result.details.electricity.sources if source.matching]
    exports = {entry.get("declarant_eori"): place.path for place, entry in shown.entries_of("electricity_exports")}
    return visit.render(
        "results/results.html",
        None,
        goods=goods,
        counts_indirect=result.totals.indirect != 0 or sections.counts_electricity(shown),
        charts=charts.good_charts(result, goods.items),
        diagram=_diagram(visit.portal, shown) if result.processes and entries <= ENTRIES_IN_INLINE_DIAGRAM else None,
        matched=[(each, charts.matching_bars(each.matching.months)) for each in sources if each.matching],
        addenda=[(each, exports.get(each.declarant_eori), charts.export_bars(each.months)) for each in result.addenda],
        paths={process.id: process.path for process in result.details.processes},
        traced={step.id for step in result.trace},
        **shown.render_context(),
    )


@router.get("/diagram")
def show_diagram(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    shown = ShownReport(visit, report_id, version)
    diagram = _diagram(visit.portal, shown) if shown.report.result.processes else None
    return visit.render("results/diagram.html", None, diagram=diagram, **shown.render_context())


def _diagram(portal: Portal, shown: ShownReport) -> Markup:
    drawn = portal.run(_drawn, shown.raw, size=len(repr(shown.raw)))
    return Markup(drawn)


def _drawn(data: Mapping[str, object]) -> str:
    return svg.draw(flow_diagram(read_activity(data).data))


@router.get("/trace")
def show_trace(visit: SignedIn, report_id: str, version: int | None = None, page: int = 1) -> Response:
    shown = ShownReport(visit, report_id, version)
    trace = shown.report.result.trace
    if not visit.query("step"):
        sought = visit.query("search").casefold().split()[:20]
        found = [step for step in trace if all(word in f"{step.label} {step.source}".casefold() for word in sought)]
        return visit.render("results/figures.html", None, steps=slice_of(found, page), **shown.render_context())
    steps = {step.id: step for step in trace}
    if (step := steps.get(visit.query("step"))) is None:
        raise NotFound("This version has no such figure. The data may have changed since the link was made.")
    inputs = slice_of(step.inputs, page)
    behind = _behind(step, steps) if inputs.pages == 1 else []
    return visit.render(
        "results/step.html",
        None,
        step=step,
        inputs=inputs,
        behind=behind,
        anchors={each.id: f"step-{number}" for number, each in enumerate(behind, 1)},
        users=[each for each in trace if any(term.step == step.id for term in each.inputs)],
        traced=steps,
        **shown.render_context(),
    )


def _behind(step: Step, steps: Mapping[str, Step]) -> list[Step]:
    """The steps that this one rests on, the nearest first, as many as a page holds."""
    found, seen = [step], {step.id}
    for each in found:
        for term in each.inputs:
            if term.step and term.step in steps and term.step not in seen and len(found) <= STEPS_A_PAGE:
                seen.add(term.step)
                found.append(steps[term.step])
    return found[1:]
