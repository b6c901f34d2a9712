"""The page of each part of the task list, with its lists of entries."""

from dataclasses import dataclass
from functools import partial

from fastapi import APIRouter, Response

from api.services import drafts
from api.web.editor import sections
from api.web.editor.answers import in_words
from api.web.editor.draft import Draft
from api.web.editor.paging import Part, part_of
from api.web.editor.places import Place
from api.web.editor.sections import Section
from api.web.editor.specs import Spec
from api.web.filters import figure
from api.web.visit import SignedIn
from domain.drafts.merging import split_processes
from domain.findings import Finding

router = APIRouter(prefix="/reports/{report_id}")


@dataclass(frozen=True)
class Line:
    label: str
    url: str
    cells: list[str]
    outcome: str
    findings: list[Finding]


@dataclass(frozen=True)
class Listing:
    """One list of entries as a table. `outcome` heads the column of what the calculation made of each."""

    spec: Spec
    url: str
    columns: list[Spec]
    outcome: str
    lines: list[Line]
    empty: str
    usual: bool
    part: Part


def listing(draft: Draft, holder: Place, name: str) -> Listing:
    new = holder.at(name)
    columns = sections.columns_of(new.spec)
    heading, outcomes = _outcomes(draft, name)
    part = part_of(draft, holder, name)
    lines = [
        Line(
            draft.label(place),
            draft.url_of(place),
            [in_words(column, entry.get(column.name), draft) for column in columns],
            outcomes.get(place.path, ""),
            draft.findings_at(place),
        )
        for place, entry in part.entries
    ]
    url = draft.url_of(new).removesuffix("/new")
    empty, usual = sections.EMPTY.get(name, ""), sections.is_usual(draft, name)
    return Listing(new.spec, url, columns, heading, lines, empty, usual, part)


def _outcomes(draft: Draft, name: str) -> tuple[str, dict[str, str]]:
    result = draft.report.result
    details = result.details
    if name == "goods":
        totals = {good.id: (good.per_tonne or good.per_functional_unit).total for good in result.goods}
        per = {good.id: "/t" if good.per_tonne else f"/{good.functional_unit}" for good in result.goods}
        known = [one for one in details.goods if totals.get(one.id) is not None]
        return "Embedded emissions", {one.path: f"{figure(totals[one.id])} tCO2e{per[one.id]}" for one in known}
    if name == "purchased_precursors":
        bought = [one for one in details.purchased_precursors if one.per_tonne.total is not None]
        return "Counts at", {one.path: f"{figure(one.per_tonne.total, 3)} tCO2e/t, {one.basis}" for one in bought}
    if name == "electricity_sources":
        sources = [one for one in details.electricity.sources if one.factor is not None]
        return "Counts at", {one.path: f"{figure(one.factor, 4)} tCO2/MWh" for one in sources}
    if name in ("source_streams", "emission_sources", "co2_transfers", "energy_units"):
        emitting = [one for one in getattr(details, name) if one.emissions is not None]
        return "Emissions", {one.path: f"{figure(one.emissions, 0)} tCO2e" for one in emitting}
    return "", {}


def _show(visit: SignedIn, report_id: str, section: Section) -> Response:
    draft = Draft(visit, report_id)
    own = [finding for finding in draft.findings if sections.section_of_finding(finding) is section]
    process = Place().at("processes").spec
    electricity = process.child("electricity") or process
    return visit.render(
        f"editor/{section.name if section.name in ('goods', 'electricity', 'precursors') else 'section'}.html",
        listings=[listing(draft, Place(), spec.name) for spec in sections.lists_of(section)],
        listing=partial(listing, draft),
        processes=part_of(draft, Place(), "processes"),
        general=[finding for finding in own if not Place.of_path(finding.path)[0].steps],
        process_findings=lambda place: [finding for finding in draft.findings_at(place) if finding in own],
        consumption=lambda entry: in_words(electricity, entry.get("electricity"), draft),
        counts_electricity=sections.counts_electricity(draft),
        usual_precursors=partial(sections.usual_precursors, draft),
        can_merge=any(finding.code == "process_split" for finding in own),
        **sections.frame(draft, section),
    )


def _add_route(section: Section) -> None:
    @router.get(f"/edit/{section.name}", name=f"show_{section.name}")
    def show_section(visit: SignedIn, report_id: str) -> Response:
        return _show(visit, report_id, section)


for _section in sections.SECTIONS:
    if _section.lists:
        _add_route(_section)


@router.get("/edit/installation")
def go_to_installation(visit: SignedIn, report_id: str) -> Response:
    """A finding about the installation is mended in its record, which all of its reports share."""
    return visit.redirect(f"/installations/{Draft(visit, report_id).report.installation_id}/edit")


@router.get("/edit/operator")
def go_to_operator(visit: SignedIn, report_id: str) -> Response:
    return visit.redirect("/organisation")


@router.get("/merge")
def ask_to_merge_processes(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    back = sections.section_url(draft, sections.GOODS)
    groups = [", ".join(draft.name_of(process["id"]) for process in group) for group in split_processes(draft.raw)]
    if not groups:
        return visit.redirect(back, "No two processes make goods of the same CN code.", "info")
    lines = [f"These become one process: {group}." for group in groups]
    lines.append(
        "Every good is kept. Their electricity is added up, and their fuels and precursors go to that process."
    )
    return visit.confirm("Merge these processes?", "\n".join(lines), "Merge them", back, etag=draft.report.etag)


@router.post("/merge")
def merge_processes(visit: SignedIn, report_id: str) -> Response:
    report = drafts.merge_processes(visit.portal, visit.caller, report_id, visit.form.text("etag") or None)
    return visit.redirect(f"/reports/{report.id}/edit/goods", "The processes have been merged.")
