"""The questions on the installation that both the report and its summary answer, without a quantity."""

from collections.abc import Iterable, Sequence

from domain.activity.document import ActivityData
from domain.activity.energy import HeatFlow, WasteGasFlow
from domain.activity.values import OUTSIDE
from domain.documents.blocks import facts, yes_no
from domain.documents.model import Facts, Value
from domain.documents.source import Source
from domain.result.details import StreamDetail
from domain.result.series import SourceDetail

NO_INDIRECT = "Not applicable: the electricity that this installation consumes does not count for its goods."
PURPOSES = {"storage": "Geological storage", "bound": "Permanently bound in a product", "other": "Other use"}


def _crossing(what: str, flows: Sequence[HeatFlow | WasteGasFlow]) -> list[tuple[str, Value]]:
    return [
        (f"{what} imported from other installations", yes_no(any(flow.from_ == OUTSIDE for flow in flows))),
        (f"{what} exported to other installations", yes_no(any(flow.to == OUTSIDE for flow in flows))),
    ]


def heat(source: Source, title: str | None = None) -> Facts:
    return facts(*_crossing("Heat", source.data.heat_flows), title=title)


def uses_own_waste_gas(data: ActivityData) -> bool:
    burnt_where_made = data.reporting is not None and data.reporting.own_waste_gas == "burnt"
    return burnt_where_made or any(OUTSIDE not in (flow.from_, flow.to) for flow in data.waste_gas_flows)


def waste_gas(source: Source) -> Facts:
    flows, internal = source.data.waste_gas_flows, uses_own_waste_gas(source.data)
    return facts(("Waste gas produced and used in the installation", yes_no(internal)), *_crossing("Waste gas", flows))


def uses_zero_rating(source: Source) -> bool:
    details = source.result.details
    inputs = (stream for stream in details.source_streams if stream.direction == "input")
    return any(s.zero_rated for s in inputs) or any(s.zero_rated for s in details.emission_sources)


def zero_rating(source: Source, title: str | None = None) -> Facts:
    used = uses_zero_rating(source)
    how = [("How zero-rating is shown", source.reporting.zero_rating)] if used else []
    return facts(("Zero-rated fuels used", yes_no(used)), *how, title=title)


def with_heat_suppliers(data: ActivityData, units: Iterable[str]) -> set[str]:
    """These energy units and those that heat them, at any remove: a steam turbine runs on its boiler's fuel."""
    suppliers: dict[str | None, list[str]] = {}
    known = {unit.key for unit in data.energy_units}
    for flow in data.heat_flows:
        if flow.from_ and flow.from_ in known and flow.origin == "fuel":
            suppliers.setdefault(flow.to, []).append(flow.from_)
    found, waiting = set(), list(units)
    while waiting:
        if (key := waiting.pop()) not in found:
            found.add(key)
            waiting += suppliers.get(key, [])
    return found


def own_electricity(source: Source) -> Facts | None:
    """None where no electricity is produced in the installation."""
    details = source.result.details
    units = [unit for unit in source.data.energy_units if unit.kind in ("generator", "chp")]
    in_processes = [made for process in source.data.processes for made in process.electricity_produced]
    used_on_site = any(supply.kind == "process" for supply in source.data.electricity_sources)
    if not units and not in_processes and not used_on_site:
        return None
    keys = {unit.key for unit in units}
    emissions = [unit.emissions for unit in details.energy_units if unit.id in keys]
    fossil = any(emissions) or any(made.origin == "fuel" for made in in_processes)
    is_open = None in emissions or (used_on_site and not in_processes)
    fired = with_heat_suppliers(source.data, keys)
    emitters: list[StreamDetail | SourceDetail] = [*details.source_streams, *details.emission_sources]
    biomass = any(each.zero_rated and fired & set(each.by_place) for each in emitters)
    return facts(
        ("(a) Produced by cogeneration", yes_no(any(unit.kind == "chp" for unit in units))),
        ("(b) Produced by separate generation", yes_no(any(unit.kind == "generator" for unit in units))),
        ("(c) Produced from fossil sources", yes_no(fossil or (None if is_open else False))),
        ("(c) Produced from renewable sources", yes_no(biomass or any(unit.renewable for unit in units))),
        ("(d) Exported from the boundaries of a production process", yes_no(bool(in_processes))),
    )
