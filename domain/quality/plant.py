"""A plant's amounts by place, each tied to the fields that state it."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.activity.processes import Process
from domain.activity.streams import SourceStream
from domain.goods.production import nitrogen_per_tonne
from domain.numbers import ONE, ZERO
from domain.quality.bounds import Amount
from domain.quality.kinds import words_of
from domain.result.details import ClassifiedDetail, Details, GoodDetail, ProcessDetail, StreamDetail

THOUSAND, HUNDRED, HALF = Decimal(1000), Decimal(100), Decimal("0.5")
UNIT_SLIPS = (1 / THOUSAND, THOUSAND)
# In kg N per tonne of the pure substance.
_NITROGEN = {"281410": Decimal(822), "310210": Decimal(460), "2808": Decimal(222)}


@dataclass(frozen=True)
class Lot:
    """Tonnes of a CBAM good that a process makes or consumes."""

    tonnes: Amount
    category: str
    # In kg N per tonne, where it is known.
    nitrogen: Decimal | None = None
    # The CN codes of the goods that it is reserved for.
    only_for: tuple[str, ...] = ()
    # Whether its nitrogen is that of the pure substance, though it may have been weighed as a solution.
    may_be_dilute: bool = False


@dataclass
class Place:
    """A process or an energy unit. Emissions are in tCO2e with biomass counted, energy in TJ and masses in t."""

    emissions: list[Amount] = field(default_factory=list)
    calcination: list[Amount] = field(default_factory=list)
    fuel: list[Amount] = field(default_factory=list)
    masses: list[Amount] = field(default_factory=list)
    electrodes: list[Amount] = field(default_factory=list)
    energy_in: list[Amount] = field(default_factory=list)
    energy_out: list[Amount] = field(default_factory=list)
    streams: list[SourceStream] = field(default_factory=list)
    goods: list[GoodDetail] = field(default_factory=list)
    intermediates: list[Lot] = field(default_factory=list)
    precursors: list[Lot] = field(default_factory=list)
    # The aluminium that its potlines are said to make.
    smelted: list[Amount] = field(default_factory=list)
    is_known: bool = True
    # False where a measured total or a mass balance hides the fuels.
    is_itemised: bool = True
    has_source: bool = False


class Plant:
    def __init__(self, data: ActivityData, details: Details) -> None:
        self.places: dict[str, Place] = defaultdict(Place)
        self.slips: dict[str, tuple[Decimal, ...]] = {}
        self.processes: list[tuple[Process, ProcessDetail]] = list(zip(data.processes, details.processes, strict=True))
        for stream, detail in zip(data.source_streams, details.source_streams, strict=True):
            self._enter_stream(stream, detail)
        self._enter_sources(data, details)
        for flow in (*details.heat_flows, *details.waste_gas_flows):
            energy = self.amount(flow.energy_tj or ZERO, f"{flow.path}.quantity")
            self.places[flow.sender or ""].energy_out.append(energy)
            self.places[flow.receiver or ""].energy_in.append(energy)
            self.places[flow.receiver or ""].is_known &= flow.energy_tj is not None
        self._enter_goods(data, details)

    def amount(self, value: Decimal, path: str, *slips: Decimal) -> Amount:
        self.slips[path] = (*UNIT_SLIPS, *slips)
        return Amount(value, (path,))

    def _enter_stream(self, stream: SourceStream, detail: StreamDetail) -> None:
        if stream.corroborates:
            return
        way = next((name for name in ("stock", "cement_deliveries") if getattr(stream, name)), "quantity")
        quantity = self.amount(ONE, stream.at("batches" if stream.batches and not stream.quantity else way))
        carbon = quantity
        if stream.carbon_content and stream.carbon_content.dimension == "share" and stream.carbon_content.number <= 1:
            self.slips[stream.at("carbon_content")] = (HUNDRED,)
            carbon = Amount(ONE, (*quantity.paths, stream.at("carbon_content")))
        elif stream.method == "process" and stream.emission_factor:
            # One that is too high is out of range, but any low one is possible by itself.
            self.slips[stream.at("emission_factor")] = (THOUSAND,)
            carbon = Amount(ONE, (*quantity.paths, stream.at("emission_factor")))
        for id in stream.used_in or ():
            place, share, fossil = self.places[id], detail.shares.get(id), detail.by_place.get(id)
            place.streams.append(stream)
            if share is None or fossil is None or detail.quantity is None:
                place.is_known = False
                continue
            emissions = carbon.times(fossil + share * (detail.zero_rated or ZERO))
            place.emissions.append(emissions)
            if detail.quantity.unit == "t":
                place.masses.append(quantity.times(share * detail.quantity.value))
                if stream.direction != "output" and re.search("electrode|anode", words_of(stream)):
                    place.electrodes.append(place.masses[-1])
            if stream.method == "process":
                place.calcination.append(emissions)
            elif stream.method == "combustion" and detail.energy_tj is not None:
                place.fuel.append(quantity.times(share * detail.energy_tj))
            else:
                place.is_itemised = False

    def _enter_sources(self, data: ActivityData, details: Details) -> None:
        for source, detail in zip(data.emission_sources, details.emission_sources, strict=True):
            stated = [name for name in ("emissions", "mass", "series", "production") if getattr(source, name)]
            whole = self.amount(ONE, source.at(stated[0]) if stated else source.path)
            for id in source.used_in or ():
                place, fossil = self.places[id], detail.by_place.get(id)
                place.is_known &= fossil is not None
                biomass = 1 + (detail.zero_rated or ZERO) / detail.emissions if detail.emissions else ONE
                place.emissions.append(whole.times((fossil or ZERO) * biomass))
                if detail.gas != "PFC":
                    place.is_itemised, place.has_source = False, True
                elif source.production and len(source.used_in or ()) == 1:
                    place.smelted.append(whole.times(source.production.value))

    def _enter_goods(self, data: ActivityData, details: Details) -> None:
        for good in details.goods:
            self.places[good.process].goods.append(good)
        reserved = {
            one.path: tuple(sorted(code[:8] for code in one.for_))
            for process in data.processes
            for entries in (process.intermediates, process.precursors)
            for one in entries
        }
        for made in details.intermediates:
            self.places[made.process].is_known &= made.tonnes is not None
            tonnes = self.amount(made.tonnes or ZERO, f"{made.path}.quantity", HALF)
            self.places[made.process].intermediates.append(Lot(tonnes, made.category or "", None, reserved[made.path]))
        kinds: dict[str | None, ClassifiedDetail] = {one.id: one for one in details.goods}
        kinds |= {one.id: one for one in details.purchased_precursors}
        contents = {one.key: one.nitrogen_content for one in data.goods}
        contents |= {one.key: one.nitrogen_content for one in data.purchased_precursors}
        for use in details.precursor_uses:
            kind, content = kinds.get(use.source), contents.get(use.source or "")
            self.places[use.process].is_known &= use.tonnes is not None and bool(kind and kind.category)
            pure = next((value for code, value in _NITROGEN.items() if (use.cn_code or "").startswith(code)), None)
            tonnes = self.amount(use.tonnes or ZERO, f"{use.path}.quantity", HALF)
            category, nitrogen = (kind and kind.category) or "", nitrogen_per_tonne(content) if content else pure
            lot = Lot(tonnes, category, nitrogen, reserved.get(use.path, ()), category == "nitric_acid" and not content)
            self.places[use.process].precursors.append(lot)
