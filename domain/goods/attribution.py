"""The direct and indirect emissions attributed to each production process (Annex III Eq. 55-56)."""

from dataclasses import dataclass
from decimal import Decimal

from domain.activity.processes import ElectricityProduced
from domain.context import Context, stated
from domain.energy.electricity import FACTOR, PRODUCTION_FACTOR_STEP, PowerFactor, PowerSupply
from domain.findings import act
from domain.goods.co_products import goods_share
from domain.goods.indirect import Made, counted_electricity, intermediates_of
from domain.goods.production import Production
from domain.ledger import TONNES, Ledger, Tally
from domain.numbers import UNKNOWN, ZERO, exceeds, highest, lowest, ratio, settled, shown, total, trimmed
from domain.reference.layouts import OTHER_COUNTRIES
from domain.result.details import ProcessDetail
from domain.trace import term

KWH_PER_MWH = Decimal(1000)
_NO_POWER = PowerFactor(ZERO, ZERO, term("Emission factor", ZERO, FACTOR))


@dataclass(frozen=True)
class Attribution:
    """A process's emissions in tCO2e, and what one functional unit of each of its goods takes of them."""

    production: Production
    direct: Decimal
    indirect: Decimal
    goods_share: Decimal
    intermediates: list[Made]
    power: PowerFactor
    direct_per_unit: Decimal
    mwh_per_unit: dict[str, Decimal]
    detail: ProcessDetail


def attribute(ctx: Context, production: Production, ledger: Ledger, supply: PowerSupply) -> Attribution:
    process, share = production.process, goods_share(ctx, production)
    detail = ProcessDetail(id=process.key, name=process.name, path=process.path, cbam=process.cbam)
    if production.functional_unit == "kWh":
        own = _attributed_direct(ctx, production, ledger, detail, process.at("own_direct"))
        direct, direct_per_unit = _as_electricity(ctx, production, own, supply)
    else:
        direct = _attributed_direct(ctx, production, ledger, detail, process.at("attributed_direct"))
        direct_per_unit = ratio(direct * share, production.activity_level)
    intermediates = intermediates_of(ctx, production, share)
    counted, mwh_per_unit = counted_electricity(ctx, production, intermediates, share)
    power = _NO_POWER if counted.is_zero() else supply.factor(process)
    indirect = ctx.step(
        process.at("attributed_indirect"),
        f"Indirect emissions attributed to {process.label}",
        counted * power.value,
        TONNES,
        "AttrEm_indir = E_el × EF_el",
        act("Annex III Eq. 56"),
        [term("Electricity that counts", counted, "MWh", path=process.at("electricity")), power.term],
    )
    detail.activity_level = trimmed(production.activity_level, 6) if production.products else None
    detail.functional_unit, detail.goods_share = production.functional_unit, trimmed(share)
    detail.electricity_mwh, detail.counted_electricity_mwh = trimmed(supply.consumed(process), 3), trimmed(counted, 3)
    detail.electricity_factor = None if counted.is_zero() else trimmed(power.value, 8)
    detail.dedicated_sources = supply.is_dedicated(process)
    return Attribution(production, direct, indirect, share, intermediates, power, direct_per_unit, mwh_per_unit, detail)


def _attributed_direct(
    ctx: Context, production: Production, ledger: Ledger, detail: ProcessDetail, step: str
) -> Decimal:
    """Annex III Eq. 55, in tCO2e."""
    process, makes_nitric_acid = production.process, "nitric_acid" in production.categories
    account, power = ledger[process.key], Tally()
    for entry in process.electricity_produced:
        power.add(entry.label, _electricity_produced(ctx, entry, makes_nitric_acid), entry.at("emissions"))
    if ctx.dropped(process, "electricity_produced", "id"):
        power.add("A field with an error", UNKNOWN)
    terms = (
        ("directly_attributable", "Directly attributable emissions", account.direct),
        ("heat_imported", "Heat imported", account.heat_in),
        ("heat_exported", "Heat exported", account.heat_out),
        ("waste_gas_imported", "Waste gas imported", account.gas_in),
        ("waste_gas_exported", "Waste gas exported", account.gas_out),
        ("electricity_produced", "Electricity produced", power),
    )
    inputs = []
    for name, title, tally in terms:
        setattr(detail, name, trimmed(tally.value, 6))
        if tally.terms:
            ctx.step(
                process.at(name),
                f"{title}: {process.label}",
                tally.value,
                TONNES,
                "Σ",
                act("Annex III A.3"),
                tally.terms,
            )
            inputs.append(term(title, tally.value, TONNES, step=process.at(name)))
    detail.electricity_produced_mwh = trimmed(
        total(ctx.need(one, "quantity", "MWh") for one in process.electricity_produced), 3
    )
    added = account.direct.value + account.heat_in.value + account.gas_in.value
    subtracted = account.heat_out.value + account.gas_out.value + power.value
    balance = added - subtracted
    if exceeds(ZERO, settled(balance)):
        message = (
            f"The process's balance is {shown(balance)} tCO2e, which counts as zero. Check that no input is missing."
        )
        ctx.warn("negative_emissions", process.path, message, act("Annex III Eq. 55"))
    return ctx.step(
        step,
        f"Direct emissions attributed to {process.label}",
        highest(ZERO, balance),
        TONNES,
        "AttrEm_dir = max(0, DirEm* + Em_H,imp − Em_H,exp + WG_imp − WG_exp − Em_el,prod)",
        act("Annex III Eq. 55"),
        inputs,
    )


def _electricity_produced(ctx: Context, entry: ElectricityProduced, from_nitric_acid: bool) -> Decimal:
    """Annex II Eq. 35, in tCO2. Without evidence the credit is at most that of other countries' grid (guidance 3)."""
    mwh = UNKNOWN if ctx.unread(entry) else ctx.need(entry, "quantity", "MWh")
    own = entry.emission_factor.to(FACTOR) if entry.emission_factor else None
    if entry.origin == "exothermic":
        factor, cited = ZERO, term("Emission factor", ZERO, FACTOR, path=entry.at("origin"))
    elif own is not None and ctx.proven(entry.evidence):
        factor, cited = own, stated("Emission factor", entry, "emission_factor")
    elif from_nitric_acid:
        factor, cited = ZERO, term("Emission factor", ZERO, FACTOR, source=act("Annex III A.2.2"))
        message = (
            "Power from a nitric acid process is taken to come from the heat of reaction, and earns no credit. "
            "If so, say origin: exothermic. If fuel was burnt for it, give its emission factor with evidence."
        )
        path = entry.at("evidence" if own else "origin")
        ctx.warn(
            "electricity_factor_unproven" if own else "exothermic_power_assumed", path, message, act("Annex III A.2.2")
        )
    else:
        found = ctx.look_up(entry.at("emission_factor"), lambda: ctx.reference.grid_factor(OTHER_COUNTRIES, ctx.year))
        limit = found.value if found else UNKNOWN
        factor, cited = (
            limit,
            term("Grid factor of other countries", limit, FACTOR, source=found.source if found else None),
        )
        if own is not None and exceeds(own, limit):
            message = (
                f"No evidence is named for the stated factor, so this power is credited at {shown(limit)} {FACTOR}."
            )
            ctx.warn("electricity_factor_unproven", entry.at("evidence"), message, act("Annex III A.3"))
        elif own is not None:
            factor, cited = lowest(own, limit), stated("Emission factor", entry, "emission_factor")
        elif found and not ctx.unread(entry):
            message = (
                f"No factor is given, so this power is credited at the limit of {shown(limit)} {FACTOR}. "
                "If its real factor is lower, the credit is too high: state the factor."
            )
            ctx.warn("electricity_factor_assumed", entry.at("emission_factor"), message, act("Annex III A.3"))
    inputs = [stated("Electricity produced", entry, "quantity"), cited]
    return ctx.step(
        entry.at("emissions"),
        "Electricity produced",
        mwh * factor,
        TONNES,
        "E_el × EF_el",
        act("Annex II Eq. 35"),
        inputs,
    )


def _as_electricity(ctx: Context, production: Production, own: Decimal, supply: PowerSupply) -> tuple[Decimal, Decimal]:
    """Electricity as a good has the factor of all units together (Art. 4(6)). Gives tCO2e, and tCO2e per kWh."""
    process, kwh, made = production.process, production.activity_level, supply.generated
    factor = supply.production_factor
    if made.is_zero() and own.is_zero():
        message = (
            "Electricity takes its factor from the generators and cogeneration units, and none makes any. Add them."
        )
        factor = ctx.error("missing_value", "energy_units", message, act("Annex II D.4.1"))
    elif not made.is_zero() and exceeds(kwh, made * KWH_PER_MWH):
        message = f"The energy units make only {shown(made)} MWh. Check the quantity, and that no unit is missing."
        ctx.warn("electricity_balance", production.products[0].entry.at("quantity"), message)
    direct = ctx.step(
        process.at("attributed_direct"),
        f"Emissions of {process.label}",
        factor * kwh / KWH_PER_MWH + own,
        TONNES,
        "EF_el × E_el + the process's own emissions",
        act("Annex II Eq. 35"),
        [
            term("Factor of the units", factor, FACTOR, step=PRODUCTION_FACTOR_STEP),
            term("Electricity", kwh / KWH_PER_MWH, "MWh", step=process.at("activity_level")),
            term("The process's own emissions", own, TONNES, step=process.at("own_direct")),
        ],
    )
    return direct, factor / KWH_PER_MWH + (ZERO if own.is_zero() else ratio(own, kwh))
