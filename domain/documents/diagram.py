"""The process flow diagram: fuels and precursors, through energy units and processes, to goods."""

from domain.activity.document import ActivityData
from domain.activity.energy import HeatFlow, WasteGasFlow
from domain.activity.processes import ANY_SOURCE, Process
from domain.activity.values import NON_CBAM, OUTSIDE
from domain.documents.layout import Band, Link, Side, lay_out
from domain.documents.model import FLOW_NAMES, Diagram, FlowKind
from domain.reference.cn_codes import ELECTRICITY, format_cn_code

UNIT_KINDS = {"boiler": "Boiler", "generator": "Generator", "chp": "Cogeneration unit"}
SUPPLY_KINDS = {
    "grid": "Grid",
    "process": "Made in a process",
    "own_generation": "Own generation",
    "ppa": "Power purchase agreement",
    "direct_link": "Direct technical link",
}
_STREAMS = {"combustion": "Fuel", "process": "Process material", "mass_balance": "Mass balance input"}


def flow_diagram(data: ActivityData) -> Diagram:
    """It shows names and no quantities. A draft's references to nothing are passed over."""
    flows = _Flows(data)
    flows.add_streams()
    for process in data.processes:
        flows.add_precursors(process)
        flows.add_electricity(process)
        flows.add_products(process)
    for heat in data.heat_flows:
        flows.add_flow(heat, "heat")
    for gas in data.waste_gas_flows:
        flows.add_flow(gas, "waste_gas")
    flows.add_sources_and_transfers()
    linked = {end for link in flows.links for end in (link.source, link.target)}
    bands = [b for b in flows.bands.values() if b.id != NON_CBAM or b.inputs or b.outputs or b.id in linked]
    return lay_out(bands, flows.links)


def _coded(what: str, code: str | None) -> str:
    return f"{what}, CN {format_cn_code(code)}" if code else what


class _Flows:
    def __init__(self, data: ActivityData) -> None:
        self.data = data
        self.links: list[Link] = []
        bands = [Band(u.key, "unit", u.label, UNIT_KINDS.get(u.kind or "", "Energy unit")) for u in data.energy_units]
        bands += [
            Band(p.key, "process", p.label, "Production process")
            if p.cbam
            else Band(p.key, "other_process", p.label, "Non-CBAM process")
            for p in data.processes
        ]
        bands.append(Band(NON_CBAM, "other_process", "Other uses on site", "Outside CBAM"))
        self.bands = {band.id: band for band in bands}
        self.makers = {good.key: process.key for process in data.processes for good in process.goods}
        self.purchased = {precursor.key: precursor for precursor in data.purchased_precursors}

    def enter(self, place: str | None, side: Side) -> None:
        if place in self.bands:
            self.bands[place].inputs.append(side)

    def leave(self, place: str | None, side: Side) -> None:
        if place in self.bands:
            self.bands[place].outputs.append(side)

    def link(self, source: str | None, target: str | None, flow: FlowKind) -> None:
        if source in self.bands and target in self.bands:
            self.links.append(Link(source, target, flow))

    def add_streams(self) -> None:
        for stream in self.data.source_streams:
            for place in stream.used_in or {}:
                if stream.from_:
                    self.link(stream.from_, place, "material")
                elif stream.direction == "output":
                    self.leave(place, Side("input", stream.label, "Mass balance output"))
                else:
                    self.enter(place, Side("input", stream.label, _STREAMS.get(stream.method or "", "Source stream")))

    def add_precursors(self, process: Process) -> None:
        for use in process.precursors:
            if bought := self.purchased.get(use.source or ""):
                self.enter(process.key, Side("precursor", bought.label, _coded("Precursor", bought.cn_code)))
            else:
                self.link(self.makers.get(use.source or ""), process.key, "material")

    def add_electricity(self, process: Process) -> None:
        used = {key for key, quantity in (process.electricity or {}).items() if quantity.number}
        if used and not self.data.electricity_sources:
            self.enter(process.key, Side("input", "Electricity", SUPPLY_KINDS["grid"], "electricity"))
        for supply in self.data.electricity_sources:
            if not used & {ANY_SOURCE, supply.key}:
                continue
            if supply.unit:
                self.link(supply.unit, process.key, "electricity")
            else:
                caption = SUPPLY_KINDS.get(supply.kind or "", "Electricity")
                self.enter(process.key, Side("input", supply.label, caption, "electricity"))

    def add_products(self, process: Process) -> None:
        for good in process.goods:
            is_power = (good.cn_code or "").startswith(ELECTRICITY)
            flow: FlowKind = "electricity" if is_power else "material"
            self.leave(process.key, Side("good", good.label, _coded("Good", good.cn_code), flow))
            for unit in self.data.energy_units if is_power else []:
                if unit.kind != "boiler":
                    self.link(unit.key, process.key, "electricity")
        for product in process.co_products:
            self.leave(process.key, Side("outside", product.name or product.id or "Product", "Non-CBAM product"))
        if process.electricity_produced:
            self.leave(process.key, Side("outside", "Electricity", SUPPLY_KINDS["process"], "electricity"))

    def add_flow(self, flow: HeatFlow | WasteGasFlow, kind: FlowKind) -> None:
        other = (flow.counterparty and flow.counterparty.name) or "Another installation"
        if flow.from_ == OUTSIDE:
            self.enter(flow.to, Side("outside", other, f"{FLOW_NAMES[kind]} imported", kind))
        elif flow.to == OUTSIDE:
            self.leave(flow.from_, Side("outside", other, f"{FLOW_NAMES[kind]} exported", kind))
        else:
            self.link(flow.from_, flow.to, kind)

    def add_sources_and_transfers(self) -> None:
        for source in self.data.emission_sources:
            gas = source.gas or ("PFC" if (source.method or "").startswith("pfc") else "CO2")
            for place in source.used_in or {}:
                self.leave(place, Side("input", source.label, f"Emission source, {gas}", "co2"))
        for transfer in self.data.co2_transfers:
            other = (transfer.counterparty and transfer.counterparty.name) or "Another installation"
            for place in transfer.used_in or {}:
                if transfer.direction == "in":
                    self.enter(place, Side("outside", other, "CO2 received", "co2"))
                else:
                    self.leave(place, Side("outside", other, "CO2 transferred", "co2"))
