"""Next year's draft: the plant as it was described, without what was measured or proven for one year.

What carries over is listed, not what is cleared, so that a field added later can never bring last year's figure along.
"""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from domain.activity.values import REST, SPLITS
from domain.drafts.entries import PROCESS_LISTS, Entry, entries_of

_EVERY_ENTRY = {"id", "name", "description", "activity"}
_KEPT = {
    "source_streams": "method direction material from corroborates ncv emission_factor carbon_content biomass_fraction "
    "oxidation_factor conversion_factor composition kiln_dust",
    "emission_sources": "method gas biomass_fraction technology collection_efficiency cf4_factor c2f6_fraction "
    "justification",
    "co2_transfers": "direction purpose counterparty",
    "energy_units": "kind efficiency renewable built condensate_return_counted heat_efficiency electrical_efficiency "
    "heat_measured electricity_measured",
    "heat_flows": "from to origin reference_fuel counterparty",
    "waste_gas_flows": "from to ncv emission_factor flared counterparty",
    "electricity_sources": "kind unit shared supplier country",
    "purchased_precursors": "cn_code country supplier nitrogen_content",
    "processes": "cbam",
    "electricity_exports": "declarant_eori",
    "goods": "cn_code clinker_content nitrogen_content composition_range parameters molar_mass",
    "precursors": "source for",
    "intermediates": "cn_code for",
    "co_products": "cn_code molar_mass",
    "electricity_produced": "origin",
}
# Evidence of how the plant is wired stays true from year to year.
_LASTING_EVIDENCE = ("single_line_diagram", "grid_connection", "direct_connection")
# The meters and methods stay, unlike the year's analyses and invoices.
_LASTING_QUALITY = ("kind", "analysed_as", "quantity_source", "factor_source", "source", "reason", "storage_capacity")
_YEAR_BOUND_REPORTING = ("monitoring_plan_version", "monitoring_months", "data_gaps")


def next_year(document: Mapping[str, Any], year: int | None = None) -> dict[str, Any]:
    """The draft for `year`, or else for the year after the document's. Raises ValueError if neither has a year."""
    last = str(document.get("year")).strip()
    if year is None and not last.isdecimal():
        raise ValueError("The activity data has no year.")
    follows = last.isdecimal() and year in (None, int(last) + 1)
    draft: dict[str, Any] = {"format": 1, "year": int(last) + 1 if year is None else year}
    draft |= {name: document[name] for name in ("operator", "installation") if document.get(name)}
    for name in _KEPT:
        if name not in PROCESS_LISTS and (entries := entries_of(document, name)):
            draft[name] = [_carried(name, entry, follows) for entry in entries]
    if isinstance(reporting := document.get("reporting"), Mapping):
        lasting = {name: value for name, value in reporting.items() if name not in _YEAR_BOUND_REPORTING}
        draft |= {"reporting": lasting} if lasting else {}
    return deepcopy(draft)


def _carried(kind: str, entry: Entry, follows: bool) -> Entry:
    kept = _EVERY_ENTRY.union(_KEPT[kind].split())
    carried: Entry = {}
    for name, value in entry.items():
        if name in kept:
            carried[name] = value
        elif name in PROCESS_LISTS and kind == "processes":
            carried[name] = [_carried(name, each, follows) for each in entries_of(entry, name)]
        elif (rest := _without_figures(name, value, follows)) is not None:
            carried[name] = rest
    return carried | _measured(entry) if kind == "energy_units" else carried


def _measured(unit: Entry) -> Entry:
    """Marks the outputs that were measured. Left empty and unmarked, they would follow from an efficiency."""
    outputs = {
        "heat_measured": unit.get("heat") or unit.get("readings"),
        "electricity_measured": unit.get("kind") == "chp" and unit.get("electricity"),
    }
    return {flag: True for flag, stated in outputs.items() if stated}


def _without_figures(name: str, value: Any, follows: bool) -> Any:
    """What is left of a field that mixes structure with the year's figures. A split keeps its parts, left blank."""
    if not isinstance(value, Mapping):
        return value if name in SPLITS else None
    if name in SPLITS and len(value) == 1:
        return dict.fromkeys(value, "100 %") if name == "routes" else next(iter(value))
    if name in SPLITS:
        return {key: REST if str(part).strip().lower() == REST else "" for key, part in value.items()} or None
    if name == "stock" and follows and value.get("closing"):
        return {"opening": value["closing"]}
    if name == "quality":
        return {part: value[part] for part in _LASTING_QUALITY if part in value} or None
    if name == "evidence":
        return {part: value[part] for part in _LASTING_EVIDENCE if isinstance(value.get(part), str)} or None
    return None
