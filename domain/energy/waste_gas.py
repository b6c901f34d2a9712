"""Waste gas. Its carbon stays with the process that made it; only corrections pass between places (Annex III A.2.3)."""

from decimal import Decimal

from domain.activity.energy import WasteGasFlow
from domain.activity.values import OUTSIDE
from domain.context import Context, stated
from domain.emissions import factors
from domain.findings import act
from domain.ledger import TONNES, Ledger
from domain.numbers import UNKNOWN, ZERO, lowest, trimmed
from domain.places import ends_of
from domain.result.details import Details, FlowDetail
from domain.trace import Term, term

EFFICIENCY_CORRECTION = Decimal("0.667")  # Annex III Eq. 54.
NATURAL_GAS = "natural_gas"


def enter_waste_gas(ctx: Context, ledger: Ledger, details: Details) -> None:
    processes = {process.key for process in ctx.data.processes}
    units = {unit.key for unit in ctx.data.energy_units}
    for flow in ctx.data.waste_gas_flows:
        ends, energy = ends_of(ctx, flow, open_ended=flow.flared), _energy(ctx, flow)
        sender, receiver = ends or (None, None)
        subtracted = added = ZERO
        if sender in units:
            ctx.error("unknown_reference", flow.at("from"), "Waste gas comes from a process, not from an energy unit.")
        if sender is None or receiver is None or sender in units:
            ledger.spoil()
            subtracted = added = UNKNOWN
        else:
            if sender in processes:
                subtracted = _export_correction(ctx, flow, energy)
                ledger[sender].gas_out.add(flow.label, subtracted, flow.at("subtracted"))
            # Flared gas stays with its maker, but gas from outside has none here.
            if (receiver in processes or receiver in units) and (sender == OUTSIDE or not flow.flared):
                added = _import_correction(ctx, flow, energy, receiver in units)
                ledger[receiver].gas_in.add(flow.label, added, flow.at("added"))
                ledger[receiver].fuel.add(flow.label, ZERO if flow.flared else energy, flow.at("added"), "TJ")
        if flow.from_ in (OUTSIDE, None):
            ledger.installation.add(flow.label, _burnt_here(ctx, flow, energy), flow.at("emissions"))
        details.waste_gas_flows.append(flow_detail(flow.key, flow.name, flow.path, ends, energy, subtracted, added))


def flow_detail(
    id: str,
    name: str | None,
    path: str,
    ends: tuple[str, str] | None,
    energy: Decimal,
    subtracted: Decimal,
    added: Decimal,
) -> FlowDetail:
    sender, receiver = ends or (None, None)
    return FlowDetail(
        id=id,
        name=name,
        path=path,
        sender=sender,
        receiver=receiver,
        energy_tj=trimmed(energy, 6),
        subtracted=trimmed(subtracted, 6),
        added=trimmed(added, 6),
    )


def standard_factor(ctx: Context, path: str, fuel: str) -> tuple[Decimal, Term]:
    """A fuel's emission factor in Annex II G, in tCO2/TJ."""
    material = ctx.material(path, fuel)
    if material is None:
        return UNKNOWN, term("Standard factor", UNKNOWN, "tCO2/TJ")
    value = material.tco2_per_tj
    if value is None:
        value = ctx.error("material_unknown", path, f"{material.name} is not a fuel with a standard factor per TJ.")
    return value, term(f"Standard factor of {material.name.lower()}", value, "tCO2/TJ", source=material.source)


def _energy(ctx: Context, flow: WasteGasFlow) -> Decimal:
    """V × NCV, in TJ."""
    amount, ncv = ctx.need(flow, "quantity"), factors.from_field(flow, "ncv", "Net calorific value")
    if flow.quantity is None or ctx.unread(flow):
        return UNKNOWN
    energy = factors.converted(amount, flow.quantity.dimension, "energy", ncv)
    if energy is not None:
        return energy
    return factors.mismatch(ctx, flow.quantity.dimension, ncv) if ncv else ctx.missing(flow, "ncv")


def _at_own_factor(ctx: Context, flow: WasteGasFlow, energy: Decimal) -> Decimal:
    factor = factors.from_field(flow, "emission_factor", "Emission factor")
    if factor is None:
        return ctx.missing(flow, "emission_factor", "Gas from outside counts at its own factor.", act("Annex II B.8.1"))
    if factor.per == "energy" or flow.quantity is None:
        return energy * factor.co2
    ncv = factors.from_field(flow, "ncv", "Net calorific value")
    amount = factors.converted(flow.quantity.value, flow.quantity.dimension, factor.per, ncv)
    return factors.mismatch(ctx, flow.quantity.dimension, factor) if amount is None else amount * factor.co2


def _inputs(flow: WasteGasFlow, *names: str) -> list[Term]:
    titles = {"quantity": "Quantity", "ncv": "Net calorific value", "emission_factor": "Emission factor of the gas"}
    return [stated(titles[name], flow, name) for name in ("quantity", "ncv", *names) if getattr(flow, name)]


def _burnt_here(ctx: Context, flow: WasteGasFlow, energy: Decimal) -> Decimal:
    """Gas from another installation is in nobody's source streams here, so it joins the installation's total."""
    emissions = _at_own_factor(ctx, flow, energy) if flow.from_ else UNKNOWN
    label, inputs = f"Emissions of waste gas {flow.label}", _inputs(flow, "emission_factor")
    return ctx.step(flow.at("emissions"), label, emissions, TONNES, "V × NCV × EF", act("Annex II Eq. 5"), inputs)


def _import_correction(ctx: Context, flow: WasteGasFlow, energy: Decimal, into_unit: bool) -> Decimal:
    """Annex III Eq. 53, in tCO2. In an energy unit the gas's own factor counts where it is lower."""
    natural_gas, cited = standard_factor(ctx, flow.path, NATURAL_GAS)
    value, equation, point, inputs = energy * natural_gas, "WG_imp = V × NCV × EF_NG", "Annex III Eq. 53", _inputs(flow)
    if into_unit and flow.emission_factor:
        value, inputs = lowest(value, _at_own_factor(ctx, flow, energy)), _inputs(flow, "emission_factor")
        equation, point = "V × NCV × min(EF, EF_NG)", "Annex III A.2.2"
    return ctx.step(
        flow.at("added"), f"Waste gas received: {flow.label}", value, TONNES, equation, act(point), [*inputs, cited]
    )


def _export_correction(ctx: Context, flow: WasteGasFlow, energy: Decimal) -> Decimal:
    """Annex III Eq. 54, in tCO2."""
    natural_gas, cited = standard_factor(ctx, flow.path, NATURAL_GAS)
    value, equation = energy * natural_gas * EFFICIENCY_CORRECTION, "WG_exp = V × NCV × EF_NG × Corr"
    if flow.flared:
        value, equation = ZERO, "0, since the gas is flared"
    elif not ctx.proven(flow.evidence) and not ctx.unread(flow):
        value, equation = ZERO, "0, for lack of evidence"
        message = "The process that made this gas gets no credit for it, because no evidence of its use is named."
        ctx.warn("waste_gas_unproven", flow.at("evidence"), message, act("Annex III A.2.3"))
    inputs = [*_inputs(flow), cited, term("Corr", EFFICIENCY_CORRECTION, source=act("Annex III Eq. 54"))]
    return ctx.step(
        flow.at("subtracted"), f"Waste gas sent: {flow.label}", value, TONNES, equation, act("Annex III Eq. 54"), inputs
    )
