"""The parts of a report's task list, and which of them its goods call for."""

from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import urlencode

from api.web.editor import links
from api.web.editor.draft import Draft
from api.web.editor.paging import pages_of
from api.web.editor.places import Place, first_key
from api.web.editor.specs import Spec, document, optional_blocks
from api.web.filters import plural
from api.web.queries import address
from api.web.security import local_path
from api.web.templating import field_id
from domain.findings import Finding
from domain.reference.boundaries import boundary_of


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    lead: str
    lists: tuple[str, ...] = ()


GOODS = Section(
    "goods",
    "Goods and processes",
    "What you made in the year, by CN code, and the processes that made it.",
    ("processes", "goods"),
)
FUELS = Section(
    "fuels",
    "Fuels and materials",
    "Everything that was burnt or that released greenhouse gases, and where it was used.",
    ("source_streams", "emission_sources", "co2_transfers"),
)
ENERGY = Section(
    "energy",
    "Heat and own power",
    "Boilers, generators and cogeneration, and the heat or waste gas that passes between processes or sites.",
    ("energy_units", "heat_flows", "waste_gas_flows"),
)
ELECTRICITY = Section(
    "electricity",
    "Electricity",
    "What each process consumed, and any source other than the grid.",
    ("electricity_sources", "electricity_exports"),
)
PRECURSORS = Section(
    "precursors",
    "Precursors",
    "CBAM goods that went into your processes, whether bought or made here.",
    ("purchased_precursors", "precursors"),
)
FILES = Section("files", "Evidence and files", "Meter readings, contracts and proofs. Importers never see them.")
DETAILS = Section("details", "Report details", "The descriptions that the emissions report and its summary print.")
OPTIONAL = {name: Section(name, spec.title, spec.hint) for name, spec in optional_blocks().items()}
SECTIONS = (GOODS, FUELS, ENERGY, ELECTRICITY, PRECURSORS, FILES, DETAILS, *OPTIONAL.values())

# The columns of each list's table, after the name. A list that is not named shows its first fields.
_COLUMNS = {
    "goods": ("cn_code", "quantity"),
    "source_streams": ("used_in", "quantity"),
    "emission_sources": ("method", "used_in"),
    "co2_transfers": ("direction", "purpose", "quantity"),
    "energy_units": ("kind", "heat", "electricity"),
    "heat_flows": ("from", "to", "quantity"),
    "waste_gas_flows": ("from", "to", "quantity"),
    "electricity_sources": ("kind", "quantity"),
    "electricity_exports": ("declarant_eori", "ppa_quantity"),
    "purchased_precursors": ("cn_code", "country"),
    "precursors": ("quantity",),
}
EMPTY = {
    "source_streams": "Add each fuel and each material that releases CO2, such as natural gas, coal or limestone.",
    "emission_sources": "Stacks with continuous measurement, and potlines that give off PFC.",
    "co2_transfers": "CO2 sent to storage, bound in a product, or received from another installation.",
    "energy_units": "Only units that serve several processes, or that make electricity.",
    "heat_flows": "Steam or hot water that passes between units, processes or installations.",
    "waste_gas_flows": "Such as blast furnace gas that is burnt outside the process that made it.",
    "electricity_sources": "With none listed, all electricity counts at the grid’s default factor.",
    "electricity_exports": "One for each importer who needs actual values for electricity bought from you.",
    "purchased_precursors": "One for each supplier and CN code. Without verified values, the default value is used.",
}
_WASTE_GAS_MAKERS = {"pig_iron", "crude_steel", "femn", "fecr", "feni"}


def columns_of(spec: Spec) -> list[Spec]:
    named = [column for name in _COLUMNS.get(spec.name, ()) if (column := spec.child(name))]
    return named or [column for column in spec.asked if not column.fields and column.name != "name"][:2]


def section_of(list_name: str) -> Section:
    """A list that no section names is shown with the fuels and materials."""
    return next((section for section in SECTIONS if list_name in section.lists), FUELS)


def section_at(place: Place) -> Section:
    return section_of(place.spec.name) if place.steps else OPTIONAL.get(place.block, DETAILS)


def way_back(draft: Draft, place: Place) -> str:
    """Where a form leads: to the page that it was opened from, or else to its section."""
    usual = address(section_url(draft, section_at(place)), **pages_of(draft, place)) if place.steps else draft.url
    return local_path(draft.visit.query("next"), usual)


def next_to_complete(draft: Draft, place: Place) -> Place | None:
    """The first entry with an error after this one, in the order of the task list."""
    ordered = sorted((one for one, _ in links.entries(draft.plain)), key=lambda one: SECTIONS.index(section_at(one)))
    later = ordered[ordered.index(place) + 1 :] if place in ordered else []
    return next((one for one in later if any(each.severity == "error" for each in draft.findings_at(one))), None)


def lists_of(section: Section) -> list[Spec]:
    return [spec for spec in document().fields if spec.paged and section_of(spec.name) is section]


def section_url(draft: Draft, section: Section) -> str:
    return f"{draft.url}/files" if section is FILES else f"{draft.url}/edit/{section.name}"


def section_of_finding(finding: Finding) -> Section:
    place, rest = Place.of_path(finding.path)
    name = first_key(rest)
    if place.spec.name == "processes" and name in ("electricity", "electricity_evidence"):
        return ELECTRICITY
    inner = place.spec.child(name)
    if inner and inner.paged:
        return section_of(name)
    return section_at(place)


def finding_url(report_id: str, finding: Finding, back: str = "") -> str:
    """The page and field at which a finding can be mended. Saving there leads to `back`."""
    place, rest = Place.of_path(finding.path)
    name = first_key(rest)
    inner = place.spec.child(name)
    if inner and inner.paged:
        return f"/reports/{report_id}/edit/{section_of(name).name}"
    if not place.steps and name in ("installation", "operator"):
        return f"/reports/{report_id}/edit/{name}"
    query = f"?{urlencode({'next': back})}" if back else ""
    anchor = f"#{field_id(rest if inner.fields else name)}" if inner else ""
    return f"/reports/{report_id}/edit/{place.address}{query}{anchor}"


def is_usual(draft: Draft, list_name: str) -> bool:
    """Whether an installation that makes these goods commonly has entries in this list."""
    categories = {good.category for good in draft.goods}
    return {
        "emission_sources": any(boundary_of(category).gases != ("CO2",) for category in categories),
        "co2_transfers": False,
        "waste_gas_flows": bool(categories & _WASTE_GAS_MAKERS),
        "electricity_exports": "electricity" in categories,
    }.get(list_name, True)


def counts_electricity(draft: Draft) -> bool:
    """Only direct emissions count for the goods of Annex II to Regulation (EU) 2023/956."""
    codes = (one.get("cn_code") for _, entry in draft.entries_of("processes") for one in entry.get("intermediates", ()))
    goods = [*draft.goods, *filter(None, map(draft.good, codes))]
    return any(not good.in_annex_ii and good.category != "electricity" for good in goods)


def usual_precursors(draft: Draft) -> list[str]:
    categories = {category for good in draft.goods for category in boundary_of(good.category).precursors}
    return sorted({good.category_name for good in draft.reference.goods() if good.category in categories})


@dataclass(frozen=True)
class Task:
    title: str
    url: str
    hint: str
    state: str
    colour: str = ""


def tasks(draft: Draft) -> list[Task]:
    severities: dict[Section, list[str]] = {section: [] for section in SECTIONS}
    for finding in draft.findings:
        severities[section_of_finding(finding)].append(finding.severity)
    return [
        Task(section.title, section_url(draft, section), section.lead, *_state(draft, section, severities[section]))
        for section in SECTIONS
    ]


def frame(draft: Draft, section: Section | None = None) -> dict[str, Any]:
    """What the templates of all the editor's pages are given."""
    following = SECTIONS[SECTIONS.index(section) + 1 :] if section else ()
    return {
        "draft": draft,
        "report": draft.report,
        "section": section,
        "section_url": section_url(draft, section) if section else draft.url,
        "next_url": section_url(draft, following[0]) if following else f"{draft.url}/review",
        "tasks": tasks(draft),
        "finding_url": partial(finding_url, draft.report.id),
    }


def _state(draft: Draft, section: Section, severities: list[str]) -> tuple[str, str]:
    errors = severities.count("error")
    if not _is_started(draft, section, errors > 0):
        return _unstarted_state(draft, section, errors > 0)
    if errors:
        return f"{errors} to complete", "red"
    if warnings := severities.count("warning"):
        return plural(warnings, "warning"), "amber"
    return "Completed", "green"


def _is_started(draft: Draft, section: Section, has_errors: bool) -> bool:
    if section is FILES:
        return bool(draft.file_names)
    if section.name in OPTIONAL:
        return bool(draft.plain.get(section.name))
    if section is DETAILS:
        return bool(draft.plain.get("reporting")) or has_errors
    if section is ELECTRICITY and any("electricity" in entry for _, entry in draft.entries_of("processes")):
        return True
    return any(draft.entries_of(name) for name in (*section.lists, *(spec.name for spec in lists_of(section))))


def _unstarted_state(draft: Draft, section: Section, has_errors: bool) -> tuple[str, str]:
    if section.name in OPTIONAL:
        return "Optional", ""
    expected = {
        ENERGY.name: any(good.category == "electricity" for good in draft.goods),
        ELECTRICITY.name: counts_electricity(draft) or not draft.goods,
        PRECURSORS.name: any(boundary_of(good.category).precursors for good in draft.goods),
        FILES.name: False,
    }
    if has_errors or expected.get(section.name, True):
        return "Not started", "blue"
    return ("Not needed for these goods" if section is ELECTRICITY else "Only if it applies"), ""
