"""Elements 16 to 21: heat, electricity, waste gas and CO2 that cross a boundary."""

from collections.abc import Sequence

from domain.activity.energy import EnergyUnit, HeatFlow, WasteGasFlow
from domain.activity.identity import Contact, Supplier
from domain.activity.values import OUTSIDE
from domain.documents.blocks import facts, listed, say, table, yes_no
from domain.documents.model import Table, Value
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
_PURPOSES = {"storage": "Geological storage", "bound": "Permanently bound in a product", "other": "Another use"}


def _crossing(flows: Flows) -> list[tuple[str, Value]]:
    return [
        ("Imported from other installations", yes_no(any(flow.from_ == OUTSIDE for flow in flows))),
        ("Exported to other installations", yes_no(any(flow.to == OUTSIDE for flow in flows))),
    ]


def _flows(writer: Writer, flows: Flows) -> Table | None:
    rows: list[list[Value]] = []
    for flow in flows:
        other: Value = ""
        if OUTSIDE in (flow.from_, flow.to):
            other = writer.need(identity_of(flow.counterparty), flow, "counterparty", "The other installation")
        rows.append([writer.name(flow.from_), writer.name(flow.to), other, _attribution(writer, flow)])
    return table(["From", "To", "The other installation", "Emissions attributed"], rows)


def _attribution(writer: Writer, flow: HeatFlow | WasteGasFlow) -> str:
    if isinstance(flow, WasteGasFlow):
        return "Flared: no credit" if flow.flared else "Annex III Eq. 53 and 54"
    if flow.origin != "fuel":
        return f"None: the heat is {flow.origin}"
    if any(unit.key == flow.from_ for unit in writer.data.energy_units):
        return "At the factor of the unit that makes it"
    return "At a stated factor, with evidence" if flow.emission_factor else "At the reference fuel's standard factor"


def heat(writer: Writer) -> Blocks:
    flows = writer.data.heat_flows
    yield facts(*_crossing(flows), *([writer.text("heat_method")] if flows else []))
    yield _flows(writer, flows)


def waste_gases(writer: Writer) -> Blocks:
    flows = writer.data.waste_gas_flows
    on_site = ("Produced and used in the installation", yes_no(any(OUTSIDE not in (f.from_, f.to) for f in flows)))
    yield facts(
        *filled(on_site, *_crossing(flows), *([writer.text("waste_gas_method", required=False)] if flows else []))
    )
    yield _flows(writer, flows)


def own_electricity(writer: Writer) -> Blocks:
    units = [unit for unit in writer.data.energy_units if unit.kind in ("generator", "chp")]
    processes = [process.label for process in writer.data.processes if process.electricity_produced]
    if not units and not processes:
        yield say("No electricity is produced inside the installation.")
        return

    def which(labels: list[str]) -> str:
        return f"Yes: {listed(labels)}" if labels else "No"

    yield facts(
        ("Produced inside the installation", "Yes"),
        ("(a) By co-generation", which([unit.label for unit in units if unit.kind == "chp"])),
        ("(b) By separate generation", which([unit.label for unit in units if unit.kind == "generator"])),
        (
            "(c) Sources",
            listed((f"{unit.label}: {_sources_of(writer, unit)}" for unit in units), "; ") or "The processes' own",
        ),
        ("(d) Exported from a process's system boundary", which(processes)),
    )


def _sources_of(writer: Writer, unit: EnergyUnit) -> str:
    fuels = [stream for stream in writer.data.source_streams if unit.key in (stream.used_in or {})]
    shares = [fuel.biomass_fraction.number if fuel.biomass_fraction else 0 for fuel in fuels]
    burns_gas = any(flow.to == unit.key for flow in writer.data.waste_gas_flows)
    if unit.renewable or (shares and min(shares) == 100 and not burns_gas):
        return "renewable"
    return "fossil and renewable" if any(shares) else "fossil"


def actual_indirect(writer: Writer) -> Blocks:
    rows: list[list[Value]] = []
    for source in writer.data.electricity_sources:
        if source.kind in _SUPPLIES:
            kind, evidence = _SUPPLIES[source.kind]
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
    rows: list[list[Value]] = []
    for transfer in writer.data.co2_transfers:
        party = writer.need(identity_of(transfer.counterparty), transfer, "counterparty", "The other party")
        person: Value = ""
        if transfer.direction != "in":
            contact = (transfer.counterparty.contact if transfer.counterparty else None) or Contact()
            reachable = contact.name and (contact.email or contact.phone)
            writer.need(reachable, transfer, "counterparty.contact", "A responsible person, with e-mail or telephone")
            person = listed([contact.name, contact.position, contact.email, contact.phone])
        direction = {"out": "Sent", "in": "Received"}.get(transfer.direction or "")
        rows.append([transfer.label, direction, _PURPOSES.get(transfer.purpose or ""), party, person])
    if rows:
        yield table(["Transfer", "Direction", "Purpose", "The other party", "Responsible person"], rows)
        yield facts(writer.text("co2_method"))
    else:
        yield say("No CO2 is captured, stored or transferred.")
