"""Elements 16 to 21: heat, electricity, waste gas and CO2 that cross a boundary."""

from collections.abc import Sequence

from domain.activity.energy import EnergyUnit, HeatFlow, WasteGasFlow
from domain.activity.identity import Contact, Supplier
from domain.activity.transfers import Co2Transfer
from domain.activity.values import OUTSIDE
from domain.documents.blocks import facts, listed, say, table, yes_no
from domain.documents.model import NOT_PROVIDED, Table, Value
from domain.documents.points.answers import NO_INDIRECT, PURPOSES, uses_own_waste_gas, with_heat_suppliers
from domain.documents.source import identity_of
from domain.monitoring.production import Blocks
from domain.monitoring.writer import Writer, filled
from domain.reference.cn_codes import ELECTRICITY

Flows = Sequence[HeatFlow | WasteGasFlow]

_SUPPLIES = {
    "own_generation": ("Own generation", "Hourly readings of generation and delivery"),
    "ppa": ("Power purchase agreement", "Contract, proof of grid connection, hourly readings, verification report"),
    "direct_link": ("Direct technical link", "Single line diagram, hourly readings, verification report"),
}
_DIRECTIONS = {"out": "Sent", "in": "Received"}
_ORIGINS = {"fuel": "fossil", "exothermic": "the heat of a reaction"}


def _crossing(flows: Flows) -> list[tuple[str, Value]]:
    return [
        ("Imported from other installations", yes_no(any(flow.from_ == OUTSIDE for flow in flows))),
        ("Exported to other installations", yes_no(any(flow.to == OUTSIDE for flow in flows))),
    ]


def _party(writer: Writer, entry: HeatFlow | WasteGasFlow | Co2Transfer, what: str) -> Value:
    """A country or an address alone identifies nobody."""
    party = entry.counterparty
    writer.need(party and (party.name or party.registry_id), entry, "counterparty", what)
    return identity_of(party)


def _flows(writer: Writer, flows: Flows) -> Table | None:
    rows: list[list[Value]] = []
    for flow in flows:
        other: Value = ""
        if OUTSIDE in (flow.from_, flow.to):
            other = _party(writer, flow, "The other installation")
        sender = writer.name(writer.need(flow.from_, flow, "from", "Where it comes from"))
        flare = "A flare" if isinstance(flow, WasteGasFlow) and flow.flared else None
        receiver = writer.need(writer.name(flow.to) or flare, flow, "to", "Where it goes")
        rows.append([sender, receiver, other, _attribution(writer, flow)])
    return table(["From", "To", "The other installation", "Emissions attributed"], rows)


def _attribution(writer: Writer, flow: HeatFlow | WasteGasFlow) -> str:
    if isinstance(flow, WasteGasFlow):
        return "Flared: no credit" if flow.flared else "Annex III Eq. 53 and 54"
    if flow.origin != "fuel":
        return f"None: the heat is {flow.origin}"
    if any(unit.key == flow.from_ for unit in writer.data.energy_units):
        return "At the factor of the unit that makes it"
    made = (kind for process in writer.data.processes if process.key == flow.from_ for kind in writer.made_in(process))
    if any(kind and kind.category == "nitric_acid" for kind in made):
        return "None: the heat is from making nitric acid"
    if flow.emission_factor:
        return "At a stated factor, as far as evidence supports it"
    return "At the reference fuel's standard factor"


def heat(writer: Writer) -> Blocks:
    flows = writer.data.heat_flows
    yield facts(*_crossing(flows), *([writer.text("heat_method")] if flows else []))
    yield _flows(writer, flows)


def waste_gases(writer: Writer) -> Blocks:
    flows = writer.data.waste_gas_flows
    on_site = ("Produced and used in the installation", yes_no(uses_own_waste_gas(writer.data)))
    yield facts(
        *filled(on_site, *_crossing(flows), *([writer.text("waste_gas_method", required=False)] if flows else []))
    )
    yield _flows(writer, flows)


def own_electricity(writer: Writer) -> Blocks:
    units = [unit for unit in writer.data.energy_units if unit.kind in ("generator", "chp")]
    processes = [process for process in writer.data.processes if process.electricity_produced]
    supplies = [each for each in writer.data.electricity_sources if each.kind in ("process", "own_generation")]
    for supply in supplies:
        if supply.kind == "process":
            writer.need(processes, None, "processes", f"{supply.label}: The process that produces it")
        else:
            writer.need(units, None, "energy_units", f"{supply.label}: The unit that produces it")
    if supplies and not units and not processes:
        yield facts(("Produced inside the installation", "Yes"), ("(a) to (d) How it is produced", None))
        return
    if not units and not processes:
        yield say("No electricity is produced inside the installation.")
        return

    def which(labels: list[str]) -> str:
        return f"Yes: {listed(labels)}" if labels else "No"

    origins = [f"{unit.label}: {_sources_of(writer, unit)}" for unit in units]
    origins += [f"{each.label}: {_ORIGINS[made.origin]}" for each in processes for made in each.electricity_produced]
    yield facts(
        ("Produced inside the installation", "Yes"),
        ("(a) By co-generation", which([unit.label for unit in units if unit.kind == "chp"])),
        ("(b) By separate generation", which([unit.label for unit in units if unit.kind == "generator"])),
        ("(c) Sources", listed(origins, "; ")),
        ("(d) Exported from a process's system boundary", which([each.label for each in processes])),
    )


def _sources_of(writer: Writer, unit: EnergyUnit) -> str:
    data = writer.data
    fired = with_heat_suppliers(data, [unit.key])
    fuels = [stream for stream in data.source_streams if fired & set(stream.used_in or ())]
    fractions = [fuel.biomass_fraction for fuel in fuels if not fuel.batches]
    fractions += [batch.biomass_fraction or fuel.biomass_fraction for fuel in fuels for batch in fuel.batches]
    fractions += [source.biomass_fraction for source in data.emission_sources if fired & set(source.used_in or ())]
    shares = [fraction.number if fraction else 0 for fraction in fractions]
    burns_gas = any(flow.to in fired for flow in data.waste_gas_flows)
    heated = {flow.origin == "fuel" for flow in data.heat_flows if flow.to in fired and flow.from_ not in fired}
    found = {
        "fossil": burns_gas or True in heated or any(share < 100 for share in shares),
        "renewable": unit.renewable or any(shares),
        "heat made without fuel": False in heated,
    }
    named = " and ".join(name for name, is_used in found.items() if is_used)
    return writer.need(named, unit, "renewable", "What it runs on") or NOT_PROVIDED


def actual_indirect(writer: Writer) -> Blocks:
    made = [kind for process in writer.data.processes for kind in writer.made_in(process)]
    if made and all(kind and kind.in_annex_ii for kind in made):
        yield say(NO_INDIRECT)
        return
    rows: list[list[Value]] = []
    for source in writer.data.electricity_sources:
        if writer.need(source.kind, source, "kind", "Kind") and source.kind in _SUPPLIES:
            kind, evidence = _SUPPLIES[source.kind]
            evidence += ", delivery contract" if source.kind == "direct_link" and source.shared else ""
            supplier = source.supplier or Supplier()
            producer = writer.name(source.unit) or listed([supplier.operator, supplier.installation])
            field = "unit" if source.kind == "own_generation" else "supplier"
            rows.append([source.label, kind, writer.need(producer, source, field, "Who produces it"), evidence])
    if rows:
        yield table(["Source", "Kind", "Producer", "Evidence needed"], rows)
        yield facts(writer.text("electricity_evidence"))
    else:
        yield say("Not applicable: no actual emission factor is claimed for electricity consumed.")


def exported_electricity(writer: Writer) -> Blocks:
    """No declarant is named, so that the plan can be shown to one without betraying the others."""
    if writer.data.electricity_exports or any((g.cn_code or "").startswith(ELECTRICITY) for g in writer.data.goods):
        needed = (
            "A power purchase agreement; a direct connection or proof of no congestion; the emission factor; "
            "firm nominations with hourly generation; monthly interim reports"
        )
        yield facts(("Evidence needed", needed), writer.text("export_evidence"))
    else:
        yield say("Not applicable: the installation makes no electricity for import into the Union.")


def co2_transfers(writer: Writer) -> Blocks:
    """Annex II B.8.3 asks for the sender's responsible person as well as the receiver's."""
    rows: list[list[Value]] = []
    for number, transfer in enumerate(writer.data.co2_transfers, 1):
        party = _party(writer, transfer, "The other party")
        contact = (transfer.counterparty.contact if transfer.counterparty else None) or Contact()
        reachable = contact.name and (contact.email or contact.phone)
        writer.need(reachable, transfer, "counterparty.contact", "A responsible person, with e-mail or telephone")
        person = listed([contact.name, contact.position, contact.email, contact.phone])
        direction = _DIRECTIONS.get(writer.need(transfer.direction, transfer, "direction", "Direction") or "")
        purpose: Value = PURPOSES.get(transfer.purpose or "", "")
        if transfer.direction != "in":
            purpose = writer.need(purpose, transfer, "purpose", "Purpose") or None
        rows.append([transfer.name or transfer.id or str(number), direction, purpose, party, person])
    if rows:
        yield table(["Transfer", "Direction", "Purpose", "The other party", "Responsible person"], rows)
        yield facts(writer.text("co2_method"))
    else:
        yield say("No CO2 is captured, stored or transferred.")
