"""Heat that passes between places, and with it the emissions of boilers and cogeneration (Annex III A.2.2)."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.energy import EnergyUnit, HeatFlow
from domain.activity.values import NON_CBAM, OUTSIDE
from domain.context import Context, stated
from domain.energy.steam import net_heat
from domain.energy.units import TJ_PER_MWH, Output, heat_fraction, output_of
from domain.energy.waste_gas import NATURAL_GAS, flow_detail, standard_factor
from domain.findings import act
from domain.ledger import TONNES, Account, Ledger
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, highest, lowest, ratio, shown, total, trimmed
from domain.places import ends_of
from domain.result.details import Details, UnitDetail
from domain.systems import solve
from domain.trace import Term, term

STANDARD_BOILER_EFFICIENCY = Decimal("0.9")  # Annex III A.2.2, heat produced outside the installation.
MAX_UNITS_IN_A_LOOP = 50


@dataclass(frozen=True)
class Generation:
    """The electricity of a unit, with the emissions that it carries."""

    unit: EnergyUnit
    mwh: Decimal
    emissions: Decimal

    @property
    def factor(self) -> Decimal:
        """Annex II Eq. 38 and Annex III Eq. 52, in tCO2/MWh."""
        return ratio(self.emissions, self.mwh, ZERO if self.emissions.is_zero() else UNKNOWN)


@dataclass
class _Flow:
    entry: HeatFlow
    ends: tuple[str, str] | None
    energy: Decimal
    term: Term
    # From a unit: the heat that it pays for, with its part of the loss.
    charged: Decimal = ZERO
    emissions: Decimal = ZERO


@dataclass(frozen=True)
class _Supply:
    """A unit's heat: how much counts, what fraction of the unit's emissions it carries, and who takes it."""

    unit: EnergyUnit
    output: Output
    heat: Decimal
    lost: Decimal
    fraction: Decimal
    flows: list[_Flow]


def enter_heat(ctx: Context, ledger: Ledger, details: Details, nitric_acid: Set[str]) -> dict[str, Generation]:
    """Enter every heat flow at both ends, and give the electricity of each generator and cogeneration unit."""
    flows = [_read(ctx, entry) for entry in ctx.data.heat_flows]
    if any(flow.ends is None for flow in flows) or ctx.dropped(ctx.data, "heat_flows"):
        ledger.spoil()
    sent: dict[str, list[_Flow]] = {unit.key: [] for unit in ctx.data.energy_units}
    for flow in flows:
        if flow.ends and flow.ends[0] in sent and flow.entry.origin == "fuel":
            sent[flow.ends[0]].append(flow)
        elif flow.ends:
            flow.emissions = _by_factor(ctx, flow, flow.ends, flow.ends[0] in nitric_acid)
            _enter(ledger, flow)
    heated = {flow.ends[1] for flow in flows if flow.ends}
    supplies = [
        _supply(ctx, unit, ledger[unit.key], sent[unit.key], unit.key in heated) for unit in ctx.data.energy_units
    ]
    emissions = _unit_emissions(ctx, ledger, supplies, heated)
    for supply in supplies:
        _deliver(ctx, ledger, supply, emissions[supply.unit.key])
    generation = [_close(ctx, ledger[one.unit.key], details, one, emissions[one.unit.key]) for one in supplies]
    for flow in flows:
        entry, carried = flow.entry, flow.emissions if flow.ends else UNKNOWN
        details.heat_flows.append(
            flow_detail(entry.key, entry.name, entry.path, flow.ends, flow.energy, carried, carried)
        )
    return {one.unit.key: one for one in generation if one.unit.kind != "boiler"}


def _read(ctx: Context, entry: HeatFlow) -> _Flow:
    if entry.readings and entry.quantity:
        energy = ctx.error("conflicting_values", entry.at("quantity"), "Give the net heat or the readings, not both.")
    else:
        energy = net_heat(ctx, entry, entry.readings) if entry.readings else ctx.need(entry, "quantity")
    cited = (
        term("Net heat", energy, "TJ", step=entry.at("heat"))
        if entry.readings
        else stated("Net heat", entry, "quantity")
    )
    return _Flow(entry, ends_of(ctx, entry), UNKNOWN if ctx.unread(entry) else energy, cited)


def _enter(ledger: Ledger, flow: _Flow) -> None:
    assert flow.ends
    sender, receiver = flow.ends
    ledger[sender].heat_out.add(f"Heat to {receiver}", flow.emissions, flow.entry.at("emissions"))
    ledger[receiver].heat_in.add(f"Heat from {sender}", flow.emissions, flow.entry.at("emissions"))


def _by_factor(ctx: Context, flow: _Flow, ends: tuple[str, str], from_nitric_acid: bool) -> Decimal:
    """Heat from a process or from elsewhere, in tCO2 (Annex III A.3, the second Eq. 52)."""
    entry, equation = flow.entry, "Q × EF_heat"
    if entry.origin != "fuel" or from_nitric_acid:
        factor, inputs, equation = ZERO, [], "0, since no fuel was burnt for this heat"
    elif entry.emission_factor and ctx.proven(entry.evidence):
        factor, inputs = entry.emission_factor.value, [stated("Emission factor of the heat", entry, "emission_factor")]
    else:
        fuel, cited = standard_factor(ctx, entry.at("reference_fuel"), entry.reference_fuel or NATURAL_GAS)
        factor, equation = fuel / STANDARD_BOILER_EFFICIENCY, "Q × EF_fuel / η"
        inputs = [cited, term("η", STANDARD_BOILER_EFFICIENCY * 100, "%", source=act("Annex III A.2.2"))]
        if entry.emission_factor and (doubtful := _unproven_factor(ctx, entry, ends, factor)) != factor:
            factor, equation = doubtful, "Q × EF_heat"
            inputs = [stated("Emission factor of the heat", entry, "emission_factor")]
    label = f"Heat from {ends[0]} to {ends[1]}"
    return ctx.step(
        entry.at("emissions"),
        label,
        flow.energy * factor,
        TONNES,
        equation,
        act("Annex III A.2.2"),
        [flow.term, *inputs],
    )


def _unproven_factor(ctx: Context, entry: HeatFlow, ends: tuple[str, str], standard: Decimal) -> Decimal:
    """The standard factor replaces one without evidence, but never raises the credit for heat that is sent away."""
    assert entry.emission_factor
    factor = lowest(standard, entry.emission_factor.value) if ends[1] in (OUTSIDE, NON_CBAM) else standard
    message = (
        f"No evidence is named for the stated factor. The heat counts at {shown(factor)} tCO2/TJ; "
        f"the standard factor is {shown(standard)} tCO2/TJ."
    )
    ctx.warn("heat_factor_unproven", entry.at("evidence"), message, act("Annex III A.2.2"))
    return factor


def _supply(ctx: Context, unit: EnergyUnit, account: Account, flows: list[_Flow], is_heated: bool) -> _Supply:
    """Heat that is made but not delivered is a loss, which the consumers inside the installation bear by quantity."""
    output = output_of(ctx, unit, account, is_heated)
    delivered = total(flow.energy for flow in flows)
    inside = total(flow.energy for flow in flows if flow.entry.to != OUTSIDE)
    heat = delivered if unit.kind == "chp" and inside.is_zero() else output.heat
    if exceeds(delivered, output.heat):
        message = f"'{unit.label}' delivers {shown(delivered)} TJ of heat, but makes only {shown(output.heat)} TJ."
        heat = ctx.error("heat_balance", unit.at("heat"), message, act("Annex III A.2.2"))
    elif delivered.is_zero():
        _warn_of_idle_heat(ctx, unit, account, output, is_heated)
    lost = highest(ZERO, heat - delivered)
    for flow in flows:
        if flow.entry.emission_factor:
            message = f"Heat from '{unit.label}' counts at that unit's own factor, so this one is not used."
            ctx.warn("field_not_used", flow.entry.at("emission_factor"), message, act("Annex III A.2.2"))
        flow.charged = flow.energy + (ZERO if flow.entry.to == OUTSIDE else lost * ratio(flow.energy, inside, ZERO))
    return _Supply(unit, output, heat, lost, heat_fraction(ctx, unit, output, heat), flows)


def _warn_of_idle_heat(ctx: Context, unit: EnergyUnit, account: Account, output: Output, is_heated: bool) -> None:
    if unit.kind == "boiler" and (is_heated or exceeds(account.direct.value + account.gas_in.value, ZERO)):
        message = "No heat leaves this boiler, so its emissions reach no good."
    elif unit.kind == "chp" and exceeds(output.heat, ZERO):
        message = "No heat leaves this unit, so its electricity carries all of its emissions, and its heat none."
    else:
        return
    ctx.warn("heat_not_delivered", unit.path, f"{message} Add a heat flow to each consumer.", act("Annex III A.2.2"))


def _unit_emissions(ctx: Context, ledger: Ledger, supplies: list[_Supply], heated: Set[str]) -> dict[str, Decimal]:
    """Annex III Eq. 45-46. Units can heat each other, so their emissions are solved together."""
    own = {supply.unit.key: _own_emissions(ctx, supply.unit, ledger[supply.unit.key], heated) for supply in supplies}
    links: dict[str, dict[str, Decimal]] = {key: defaultdict(Decimal) for key in own}
    for supply in supplies:
        for flow in supply.flows:
            if flow.entry.to in links:
                links[flow.entry.to][supply.unit.key] += supply.fraction * ratio(flow.charged, supply.heat, ZERO)

    def closed(group: list[str]) -> None:
        ctx.error(
            "heat_balance",
            "heat_flows",
            f"All heat of {', '.join(group[:10])} goes round in a loop and none leaves it.",
        )

    def small(group: list[str]) -> bool:
        if len(group) > MAX_UNITS_IN_A_LOOP:
            ctx.error(
                "loop_too_large", "heat_flows", f"More than {MAX_UNITS_IN_A_LOOP} units heat each other in a loop."
            )
        return len(group) <= MAX_UNITS_IN_A_LOOP

    return solve(own, links, closed, small)


def _own_emissions(ctx: Context, unit: EnergyUnit, account: Account, heated: Set[str]) -> Decimal:
    has_input = account.direct.terms or account.gas_in.terms or unit.key in heated
    if unit.kind in ("generator", "chp") and not has_input and not (unit.kind == "generator" and unit.renewable):
        message = "No fuel, heat or waste gas goes into this unit. Name it in its fuels' used_in"
        if unit.kind == "chp":
            return ctx.error("unit_without_input", unit.path, f"{message}.", act("Annex III Eq. 46"))
        return ctx.error(
            "unit_without_input", unit.at("renewable"), f"{message}, or say renewable: true.", act("Annex II Eq. 38")
        )
    return highest(ZERO, account.direct.value + account.gas_in.value + account.heat_in.value)


def _deliver(ctx: Context, ledger: Ledger, supply: _Supply, emissions: Decimal) -> None:
    """Annex III Eq. 44 and 51, in tCO2."""
    unit, factor = supply.unit, ratio(emissions * supply.fraction, supply.heat, ZERO)
    for flow in supply.flows:
        inputs = [
            flow.term,
            term("Its part of the loss", flow.charged - flow.energy, "TJ"),
            term("Emission factor of the heat", factor, "tCO2/TJ", step=unit.at("heat_factor")),
        ]
        label, equation = f"Heat from {unit.key} to {flow.entry.to}", "(Q + loss) × EF_heat"
        flow.emissions = ctx.step(
            flow.entry.at("emissions"),
            label,
            flow.charged * factor,
            TONNES,
            equation,
            act("Annex III Eq. 44, 51"),
            inputs,
        )
        _enter(ledger, flow)


def _close(ctx: Context, account: Account, details: Details, supply: _Supply, emissions: Decimal) -> Generation:
    """Trace a unit's emissions and factors, once all that it receives is known."""
    unit, is_chp = supply.unit, supply.unit.kind == "chp"
    inputs = [*account.direct.terms, *account.gas_in.terms, *account.heat_in.terms]
    equation = "Σ fuels + flue-gas cleaning + waste gas + heat received"
    ctx.step(
        unit.at("emissions"),
        f"Emissions of {unit.label}",
        emissions,
        TONNES,
        equation,
        act("Annex III Eq. 45-46"),
        inputs,
    )
    shared = [term("Emissions", emissions, TONNES, step=unit.at("emissions"))]
    if is_chp:
        shared.append(term("F_heat", supply.fraction, step=unit.at("heat_fraction")))
    mwh = supply.output.electricity / TJ_PER_MWH
    made = Generation(unit, mwh, emissions * (ONE - supply.fraction))
    if unit.kind != "boiler" and mwh.is_zero() and exceeds(made.emissions, ZERO):
        ctx.error(
            "out_of_range", unit.at("electricity"), "The unit has emissions, but makes no electricity to carry them."
        )
    detail = UnitDetail(id=unit.key, name=unit.name, path=unit.path, kind=unit.kind, emissions=trimmed(emissions, 6))
    detail.fuel_tj = None if account.fuels_without_energy else trimmed(account.fuel.value, 6)
    if unit.kind != "generator":
        factor = ratio(emissions * supply.fraction, supply.heat, ZERO)
        equation, point = ("Em × F_heat / Q", "Annex III Eq. 51") if is_chp else ("Em / Q", "Annex III Eq. 44-45")
        heat = (
            supply.output.heat_term if supply.heat == supply.output.heat else term("Heat delivered", supply.heat, "TJ")
        )
        ctx.step(
            unit.at("heat_factor"),
            f"Heat factor of {unit.label}",
            factor,
            "tCO2/TJ",
            equation,
            act(point),
            [*shared, heat],
        )
        detail.heat_tj, detail.heat_lost_tj = trimmed(supply.heat, 6), trimmed(supply.lost, 6)
        detail.heat_factor = trimmed(factor, 6)
    if unit.kind != "boiler":
        equation, point = (
            ("Em × (1 − F_heat) / E_el", "Annex III Eq. 52") if is_chp else ("Em / E_el", "Annex II Eq. 38")
        )
        label, inputs = f"Electricity factor of {unit.label}", [*shared, supply.output.electricity_term]
        ctx.step(unit.at("electricity_factor"), label, made.factor, "tCO2/MWh", equation, act(point), inputs)
        detail.electricity_mwh, detail.electricity_factor = trimmed(mwh, 3), trimmed(made.factor, 8)
    details.energy_units.append(detail)
    return made
