"""Uncertainty from the meters to each good's embedded emissions, to first order (JCGM 100:2008).

Each independent error keeps its name on the way, so that a meter that reaches a good by two paths counts as one.
Default values and the factors of the tables are fixed by law, and bring no uncertainty.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.activity.processes import Process
from domain.activity.quality import EnergyQuality, ProcessQuality
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import ONE, ZERO, total, trimmed
from domain.quality.classes import DE_MINIMIS
from domain.quality.goods import specific_value
from domain.quality.uncertainty import of_product, percent
from domain.result import Result
from domain.result.details import FlowDetail, GoodDetail, ProcessDetail, UseDetail
from domain.result.quality import Quality
from domain.systems import groups

# Beyond so many, the smallest errors of a good are merged, which keeps a long chain of processes linear in time.
_MOST_ERRORS = 40
# A loop is walked so many times. Half of the output fed back then leaves a millionth unaccounted for.
_ROUNDS = 20


@dataclass
class Spread:
    """The effect of each independent error on a figure, in the figure's unit."""

    errors: dict[str, Decimal] = field(default_factory=dict)
    complete: bool = True

    @property
    def size(self) -> Decimal:
        return of_product(self.errors.values())

    def add(self, name: str, amount: Decimal | None, uncertainty: Decimal | None) -> None:
        if amount and uncertainty is None:
            self.complete = False
        elif amount and uncertainty is not None:
            self.errors[name] = self.errors.get(name, ZERO) + amount * uncertainty / 100

    def take(self, other: "Spread", share: Decimal) -> None:
        if share:
            self.complete &= other.complete
            for name, error in other.errors.items():
                self.errors[name] = self.errors.get(name, ZERO) + share * error

    def merged(self, name: str) -> "Spread":
        if len(self.errors) <= _MOST_ERRORS:
            return self
        ordered = sorted(self.errors.items(), key=lambda item: -abs(item[1]))
        rest = of_product(error for _, error in ordered[_MOST_ERRORS:])
        return Spread(dict(ordered[:_MOST_ERRORS]) | {f"{name}.merged": rest}, self.complete)


# For each place or good: the others whose errors reach it, and the share of each.
_Links = dict[str, dict[str, Decimal]]


def propagate(data: ActivityData, result: Result, quality: Quality) -> None:
    """Give each good its uncertainty."""
    spreads = _spreads_of_goods(data, result, quality)
    for good in quality.goods:
        if good.value and (spread := spreads.get(good.id)) and spread.errors:
            good.uncertainty, good.uncertainty_complete = trimmed(100 * spread.size / good.value, 3), spread.complete


def _spreads_of_goods(data: ActivityData, result: Result, quality: Quality) -> dict[str, Spread]:
    """By the good's id, per tonne or per MWh. Empty if no uncertainty is stated, or a figure is missing."""
    stated = {one.process: one for one in (data.quality.processes if data.quality else [])}
    ratings = (*quality.source_streams, *quality.emission_sources)
    if result.totals.direct is None or not (stated or any(one.uncertainty is not None for one in ratings)):
        return {}
    details, places = result.details, _places(data, result, quality)
    own: dict[str, Spread] = {}
    links: _Links = {good.id: defaultdict(Decimal) for good in details.goods}
    goods, uses = defaultdict(list), defaultdict(list)
    for good in details.goods:
        goods[good.process].append(good)
    for use in details.precursor_uses:
        uses[use.process].append(use)
    for process, detail, outcome in zip(data.processes, details.processes, result.processes, strict=True):
        meters, spread = stated.get(detail.id) or ProcessQuality(), places[detail.id]
        spread.add(f"{detail.path}.power", outcome.attributed_indirect, percent(meters.electricity_uncertainty))
        for good in goods[detail.id]:
            own[good.id] = _own(result, good, detail, spread, places)
        _precursors(process, detail, meters, (goods[detail.id], uses[detail.id]), (own, links))
    paths = {process.id: process.path for process in details.processes}
    for good, figures in zip(details.goods, result.goods, strict=True):
        if value := specific_value(figures)[0]:
            output = percent((stated.get(good.process) or ProcessQuality()).output_uncertainty)
            own[good.id].add(f"{paths[good.process]}.output", -value, output)
    return _solved(own, links)


def _solved(own: dict[str, Spread], links: _Links) -> dict[str, Spread]:
    found: dict[str, Spread] = {}
    for group in groups(links):
        is_loop = len(group) > 1 or group[0] in links[group[0]]
        for round_ in range(_ROUNDS if is_loop else 1):
            for id in group:
                spread = Spread()
                spread.take(own.get(id) or Spread(), ONE)
                for source, share in links[id].items():
                    spread.take(found.get(source) or Spread(), share)
                found[id] = spread.merged(f"{id}.{round_}")
    return found


def _places(data: ActivityData, result: Result, quality: Quality) -> dict[str, Spread]:
    """The direct emissions of each process and energy unit, with the heat and waste gas that pass between them."""
    details, own = result.details, defaultdict[str, Spread](Spread)
    shares = [one.by_place for one in details.source_streams] + [one.by_place for one in details.emission_sources]
    for rating, by_place in zip((*quality.source_streams, *quality.emission_sources), shares, strict=True):
        uncertainty = rating.uncertainty if rating.emissions_uncertainty is None else rating.emissions_uncertainty
        for place, emissions in by_place.items():
            if uncertainty is not None or rating.size != DE_MINIMIS:
                own[place].add(rating.path, emissions, uncertainty)
            if emissions and rating.emissions_uncertainty is None and rating.factor_tier != 1:
                own[place].complete &= rating.size == DE_MINIMIS
    units = {unit.id: unit.emissions for unit in details.energy_units}
    links: _Links = {id: defaultdict(Decimal) for id in (*units, *(one.id for one in details.processes))}
    meters = {one.path: one.quality for one in data.heat_flows} | {
        one.path: one.quality for one in data.waste_gas_flows
    }
    heat = {flow.path for flow in details.heat_flows}
    for flow in (*details.heat_flows, *details.waste_gas_flows):
        _enter_flow(own, flow, meters.get(flow.path))
        if flow.path in heat and flow.receiver in links and flow.sender and (emissions := units.get(flow.sender)):
            links[flow.receiver][flow.sender] += (flow.added or ZERO) / emissions
    for transfer in data.co2_transfers:
        for place in transfer.used_in or ():
            own[place].complete = False
    return _solved(own, links)


def _enter_flow(own: dict[str, Spread], flow: FlowDetail, quality: EnergyQuality | None) -> None:
    uncertainty = percent(quality.uncertainty) if quality else None
    own[flow.receiver or ""].add(flow.path, flow.added, uncertainty)
    own[flow.sender or ""].add(flow.path, -(flow.subtracted or ZERO), uncertainty)


def _per_unit(good: GoodDetail, level: Decimal | None) -> Decimal:
    """The part of a process's total that one tonne, or one MWh, of the good carries."""
    if not level or not good.activity_level:
        return ZERO
    return (good.activity_level / good.tonnes if good.tonnes else KWH_PER_MWH) / level


def _own(result: Result, good: GoodDetail, process: ProcessDetail, direct: Spread, places: dict[str, Spread]) -> Spread:
    spread = Spread()
    spread.take(direct, _per_unit(good, process.activity_level) * (process.goods_share or ONE))
    if process.functional_unit == "kWh":
        units = [unit for unit in result.details.energy_units if unit.electricity_mwh]
        made = total(unit.electricity_mwh or ZERO for unit in units)
        for unit in units:
            if unit.emissions and unit.electricity_factor and unit.electricity_mwh:
                spread.take(places[unit.id], unit.electricity_mwh * unit.electricity_factor / unit.emissions / made)
    return spread


def _precursors(
    process: Process,
    detail: ProcessDetail,
    meters: ProcessQuality,
    entries: tuple[list[GoodDetail], list[UseDetail]],
    into: tuple[dict[str, Spread], _Links],
) -> None:
    (goods, uses), (own, links) = entries, into
    only_for = {use.path: use.for_ for use in process.precursors}
    for use in uses:
        codes = [code[:8] for code in only_for.get(use.path, ())]
        sharing = [good for good in goods if not codes or (good.cn_code or "")[:8] in codes]
        level = total(good.activity_level or ZERO for good in sharing)
        for good in sharing:
            mass = (use.tonnes or ZERO) * _per_unit(good, level) * (ONE if codes else detail.goods_share or ONE)
            own[good.id].add(use.path, mass * (use.per_tonne.total or ZERO), percent(meters.precursor_uncertainty))
            if use.source in links:
                links[good.id][use.source] += mass
