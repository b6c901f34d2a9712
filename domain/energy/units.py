"""What an energy unit makes, and how cogeneration shares its emissions (Annex II C.1.2, Annex III A.2.2)."""

from dataclasses import dataclass
from decimal import Decimal

from domain.activity.energy import HEAT_MEDIA, EnergyUnit
from domain.context import Context, stated
from domain.energy.steam import net_heat
from domain.findings import act
from domain.ledger import Account
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, quoted, ratio, shown
from domain.places import whole
from domain.trace import Term, term

TJ_PER_MWH = Decimal("0.0036")
REFERENCE_BOILER_EFFICIENCY = Decimal("0.7")  # Annex II C.1.2.3.
FALL_BACK_HEAT_EFFICIENCY = Decimal("0.55")  # Annex III A.2.2, below Eq. 48.
FALL_BACK_ELECTRICAL_EFFICIENCY = Decimal("0.25")
# A condensing boiler can pass 100 % of the net calorific value, but not by more than this.
_MOST_OUTPUT_PER_FUEL = Decimal("1.11")


@dataclass(frozen=True)
class Output:
    """Net heat and electricity, both in TJ, and how the trace cites them."""

    heat: Decimal
    electricity: Decimal
    heat_term: Term
    electricity_term: Term


def output_of(ctx: Context, unit: EnergyUnit, account: Account, is_heated: bool) -> Output:
    heat, heat_term = _heat(ctx, unit, account)
    electricity, electricity_term = _electricity(ctx, unit, account)
    if unit.kind is None:
        ctx.missing(unit, "kind")
    if unit.kind is None or ctx.unread(unit):
        return Output(UNKNOWN, UNKNOWN, heat_term, electricity_term)
    if not is_heated:
        _check_against_fuel(ctx, unit, account, heat + electricity)
    return Output(heat, electricity, heat_term, electricity_term)


def _electricity(ctx: Context, unit: EnergyUnit, account: Account) -> tuple[Decimal, Term]:
    if unit.kind not in ("generator", "chp"):
        return ZERO, term("Net electricity", ZERO, "MWh")
    if unit.kind == "generator" or unit.electricity:
        return ctx.need(unit, "electricity"), stated("Net electricity", unit, "electricity")
    return _from_fuel(ctx, unit, account, "electricity", "electrical_efficiency", FALL_BACK_ELECTRICAL_EFFICIENCY)


def _heat(ctx: Context, unit: EnergyUnit, account: Account) -> tuple[Decimal, Term]:
    if unit.kind not in ("boiler", "chp"):
        return ZERO, term("Net heat", ZERO, "TJ")
    if unit.heat and unit.readings:
        value = ctx.error("conflicting_values", unit.at("heat"), "Give the net heat or the readings, not both.")
        return value, stated("Net heat", unit, "heat")
    if unit.heat:
        return unit.heat.value, stated("Net heat", unit, "heat")
    if unit.readings:
        value = net_heat(ctx, unit, unit.readings)
        return value, term("Net heat", value, "TJ", step=unit.at("heat"))
    if unit.kind == "boiler":
        return _from_fuel(ctx, unit, account, "heat", "efficiency", REFERENCE_BOILER_EFFICIENCY)
    return _from_fuel(ctx, unit, account, "heat", "heat_efficiency", FALL_BACK_HEAT_EFFICIENCY)


def _from_fuel(
    ctx: Context, unit: EnergyUnit, account: Account, output: str, efficiency_field: str, fall_back: Decimal
) -> tuple[Decimal, Term]:
    """Annex II Eq. 32-33: the efficiency times the energy of the fuels, in TJ."""
    if getattr(unit, f"{output}_measured"):
        missing = ctx.missing(unit, output, f"The unit's {output} is marked as measured, so no efficiency stands in.")
        return missing, term(f"Net {output}", missing, "TJ")
    fuel, point = account.fuel.value, act("Annex II Eq. 32-33" if unit.kind == "boiler" else "Annex III Eq. 47-48")
    for stream in account.fuels_without_energy:
        fuel = ctx.missing(
            stream, "ncv", f"The {output} of '{unit.label}' is worked out from its fuels' energy.", point
        )
    if not account.fuel.terms and not account.fuels_without_energy:
        fuel = ctx.missing(unit, output, "No fuel is used in this unit, so it cannot be worked out.")
    if getattr(unit, efficiency_field):
        efficiency, cited = ctx.need(unit, efficiency_field), stated("Efficiency", unit, efficiency_field)
    else:
        efficiency, cited = fall_back, term("Efficiency", fall_back * 100, "%", source=point)
        message = (
            f"Its {output} is taken as {shown(fall_back * 100)} % of its fuel. A measured or design value is better."
        )
        ctx.advise("standard_efficiency_used", unit.at(output), message, point)
    label, inputs = f"Net {output} of {unit.label}", [cited, *account.fuel.terms]
    value = ctx.step(unit.at(output), label, efficiency * fuel, "TJ", "η × Σ AD × NCV", point, inputs)
    return value, term(f"Net {output}", value, "TJ", step=unit.at(output))


def _check_against_fuel(ctx: Context, unit: EnergyUnit, account: Account, output: Decimal) -> None:
    """Only where all of its energy is known to come from fuels. Sun, wind and water come on top of a back-up fuel."""
    fuel, is_renewable = account.fuel.value, unit.kind == "generator" and unit.renewable
    is_known = account.fuel.terms and not account.fuels_without_energy and not is_renewable
    if is_known and exceeds(output, fuel * _MOST_OUTPUT_PER_FUEL):
        message = (
            f"It makes {shown(output)} TJ from {shown(fuel)} TJ of fuel. Check the units, and that no fuel is missing."
        )
        ctx.warn("efficiency_implausible", unit.at("heat" if unit.kind == "boiler" else "electricity"), message)


def heat_fraction(ctx: Context, unit: EnergyUnit, output: Output, heat: Decimal) -> Decimal:
    """Annex III Eq. 47-50: the part of a unit's emissions that its heat carries. The fuel energy cancels out."""
    if unit.kind != "chp":
        return {"boiler": ONE, "generator": ZERO, None: UNKNOWN}[unit.kind]
    for_heat, for_electricity, cited = _reference_efficiencies(ctx, unit)
    weight = heat / for_heat
    return ctx.step(
        unit.at("heat_fraction"),
        f"Attribution factor for the heat of {unit.label}",
        ratio(weight, weight + output.electricity / for_electricity, ZERO),
        "",
        "F_heat = (Q / η_ref,heat) / (Q / η_ref,heat + E_el / η_ref,el)",
        act("Annex III Eq. 47-50"),
        [
            output.heat_term if heat == output.heat else term("Heat delivered", heat, "TJ"),
            output.electricity_term,
            *cited,
        ],
    )


def _reference_efficiencies(ctx: Context, unit: EnergyUnit) -> tuple[Decimal, Decimal, list[Term]]:
    """Annex III C for heat and for electricity, weighted over the unit's fuels and heat media."""
    for name in ("fuel_category", "built", "heat_medium"):
        if not getattr(unit, name):
            ctx.missing(unit, name, "It selects the reference efficiencies.", act("Annex III C"))
    strange = [medium for medium in unit.heat_medium or () if medium not in HEAT_MEDIA]
    for medium in strange:
        ctx.error("invalid_value", unit.at("heat_medium"), f"{quoted(medium)} is not one of {', '.join(HEAT_MEDIA)}.")
    built = unit.built
    if not (unit.fuel_category and built and unit.heat_medium) or strange:
        return UNKNOWN, UNKNOWN, []
    fuels, cited = whole(ctx, unit.at("fuel_category"), unit.fuel_category), []

    def efficiency(fuel: str, made: str) -> Decimal:
        found = ctx.look_up(
            unit.at("fuel_category"),
            lambda: ctx.reference.reference_efficiency(fuel.upper(), built, made, unit.condensate_return_counted),
        )
        if found:
            cited.append(
                term(f"η_ref of {fuel} for {made.replace('_', ' ')}", found.value * 100, "%", source=found.source)
            )
        return found.value if found else UNKNOWN

    media = whole(ctx, unit.at("heat_medium"), unit.heat_medium)
    for_heat = for_electricity = ZERO
    for fuel, share in fuels.items():
        for_electricity += share * efficiency(fuel, "electricity")
        for medium, part in media.items():
            for_heat += share * part * efficiency(fuel, medium)
    return for_heat, for_electricity, cited
