"""Merge the processes that make goods of one CN code, as Art. 4(6) requires."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from domain.activity.processes import ANY_SOURCE
from domain.activity.values import REST
from domain.drafts.entries import PROCESS_LISTS, Entry, entries_of, id_of
from domain.numbers import exact, fixed, total, trimmed
from domain.quantities import parse_quantity, split_quantity
from domain.reference.cn_codes import parse_cn_code


class CannotMergeError(ValueError):
    """Merging would lose or misstate something. The message says what to do first."""


def split_processes(document: Mapping[str, Any]) -> list[list[Entry]]:
    """Each group of processes that are linked by CN codes, in the document's order."""
    processes = entries_of(document, "processes")
    leaders = list(range(len(processes)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = index = leaders[leaders[index]]
        return index

    makers: dict[str, int] = {}
    for index, process in enumerate(processes):
        for code in _codes(process):
            first, last = sorted((leader(makers.setdefault(code, index)), leader(index)))
            leaders[last] = first
    groups: dict[int, list[Entry]] = {}
    for index, process in enumerate(processes):
        groups.setdefault(leader(index), []).append(process)
    return [group for group in groups.values() if len(group) > 1]


def merge_processes(document: Mapping[str, Any]) -> dict[str, Any]:
    """A copy in which the first process of each group has taken over the others. Every good keeps its id."""
    merged = deepcopy(dict(document))
    renamed: dict[str, str] = {}
    with exact():
        for group in split_processes(merged):
            ids = [name for process in group if (name := id_of(process))]
            renamed |= dict.fromkeys(ids, ids[0] if ids else "")
            joined = _joined(group) | ({"id": ids[0]} if ids else {})
            gone = {id(process) for process in group[1:]}
            merged["processes"] = [joined if p is group[0] else p for p in merged["processes"] if id(p) not in gone]
        _redirect(merged, renamed)
    return merged


def _codes(process: Entry) -> set[str]:
    codes = set()
    for good in entries_of(process, "goods"):
        try:
            codes.add(parse_cn_code(good.get("cn_code"))[:8])
        except ValueError:
            continue
    return codes


def _joined(group: list[Entry]) -> Entry:
    joined: Entry = {}
    for process in group:
        joined |= {name: value for name, value in process.items() if joined.get(name) is None}
    if len({str(series) for process in group if (series := process.get("generation_series"))}) > 1:
        raise CannotMergeError("These processes have a generation series each. Add them up in one file first.")
    texts = {name: dict.fromkeys(str(p[name]) for p in group if p.get(name)) for name in ("name", "description")}
    evidence = [process.get("electricity_evidence") for process in group]
    fields = {
        "name": " + ".join(texts["name"])[:1000],
        "description": "\n\n".join(texts["description"]),
        "total_output": _sum([process.get("total_output") for process in group]),
        "electricity": _electricity([process.get("electricity") for process in group]),
        # Evidence for one part's sources of electricity proves nothing for the whole.
        "electricity_evidence": all(evidence) and [p for e in evidence for p in (e if isinstance(e, list) else [e])],
        **{name: [entry for process in group for entry in entries_of(process, name)] for name in PROCESS_LISTS},
    }
    return {name: value for name, value in (joined | fields).items() if value or name not in fields}


def _sum(quantities: list[Any]) -> str | None:
    """In the first one's unit. None if one is missing, because missing is never zero."""
    if not all(quantities):
        return None
    if len(quantities) == 1:
        return str(quantities[0])
    try:
        unit = split_quantity(str(quantities[0]))[1]
        parts = [parse_quantity(str(quantity)) for quantity in quantities]
    except ValueError as problem:
        raise CannotMergeError(f"{problem} Correct it before merging.") from None
    if len({part.dimension for part in parts}) > 1:
        raise CannotMergeError(f"{parts[0]} and {parts[1]} cannot be added up. Give them in one kind of unit first.")
    whole = trimmed(total(part.to(unit) for part in parts), 14)
    assert whole is not None
    return f"{fixed(whole)} {unit}"


def _electricity(consumed: list[Any]) -> str | dict[str, str | None] | None:
    if not all(consumed):
        return None
    maps = [each if isinstance(each, Mapping) else {ANY_SOURCE: each} for each in consumed]
    if any(ANY_SOURCE in each for each in maps):
        return _sum([quantity for each in maps for quantity in each.values()])
    sources = dict.fromkeys(source for each in maps for source in each)
    return {source: _sum([each[source] for each in maps if source in each]) for source in sources}


def _redirect(document: Entry, renamed: dict[str, str]) -> None:
    for name in ("source_streams", "emission_sources", "co2_transfers"):
        for entry in entries_of(document, name):
            if entry.get("used_in"):
                entry["used_in"] = _used_in(entry["used_in"], renamed)
    for name, receiver in (("source_streams", "used_in"), ("heat_flows", "to"), ("waste_gas_flows", "to")):
        inside = set()
        for entry in entries_of(document, name):
            for end in {"from", "to"} & entry.keys():
                entry[end] = renamed.get(str(entry[end]).strip(), entry[end])
            # What flowed between the parts no longer crosses a boundary.
            if entry.get("from") in renamed.values() and entry["from"] == entry.get(receiver):
                inside.add(id(entry))
        if inside:
            document[name] = [entry for entry in document[name] if id(entry) not in inside]
    if isinstance(quality := document.get("quality"), dict) and entries_of(quality, "processes"):
        _redirect_uncertainties(quality, renamed)


def _redirect_uncertainties(quality: Entry, renamed: dict[str, str]) -> None:
    kept: dict[str, Entry] = {}
    for entry in entries_of(quality, "processes"):
        if whole := renamed.get(str(entry.get("process")).strip()):
            entry["process"] = whole
            if kept.setdefault(whole, entry) != entry:
                raise CannotMergeError(
                    f"The processes that would become '{whole}' state different uncertainties under data quality. "
                    "State one set for all of them first."
                )
    repeated = {id(entry) for entry in entries_of(quality, "processes") if entry in kept.values()}
    repeated -= {id(entry) for entry in kept.values()}
    quality["processes"] = [entry for entry in quality["processes"] if id(entry) not in repeated]


def _used_in(places: Any, renamed: dict[str, str]) -> Any:
    if not isinstance(places, Mapping):
        return renamed.get(str(places).strip(), places)
    parts: dict[str, list[Any]] = {}
    for place, part in places.items():
        parts.setdefault(renamed.get(str(place).strip(), str(place)), []).append(part)
    if len(parts) == len(places):
        return {place: each[0] for place, each in parts.items()}
    split = {p: REST if REST in (str(e).strip().lower() for e in each) else _sum(each) for p, each in parts.items()}
    (place, part), *others = split.items()
    # Percentages that fall short of 100 are a fault that must stay in sight.
    return place if not others and part and (part == "100 %" or "%" not in part) else split
