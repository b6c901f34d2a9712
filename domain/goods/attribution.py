"""The direct and indirect emissions attributed to each production process (Annex III Eq. 55-56)."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.processes import ElectricityProduced, Intermediate, Process
from domain.context import Context, stated
from domain.energy.electricity import FACTOR, PowerFactor, PowerSupply
from domain.energy.heat import Generation
from domain.findings import act
from domain.goods.co_products import goods_share
from domain.goods.production import Product, Production, classify
from domain.ledger import TONNES, Ledger, Tally
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, highest, lowest, ratio, shown, total, trimmed
from domain.reference import values
from domain.reference.layouts import OTHER_COUNTRIES
from domain.result.details import ProcessDetail
from domain.trace import term

PRODUCTION_FACTOR_STEP = "electricity.production_factor"
KWH_PER_MWH = Decimal(1000)


@dataclass(frozen=True)
class Made:
    """An intermediate, with the goods that share it and its tonnes for each of their functional units."""

    entry: Intermediate
    kind: values.Good | None
    products: list[Product]
    # The fraction of the intermediate that one functional unit takes.
    per_unit: Decimal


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


def attribute(
    ctx: Context, production: Production, ledger: Ledger, supply: PowerSupply, generation: Mapping[str, Generation]
) -> Attribution:
    process, share = production.process, goods_share(ctx, production)
    detail = ProcessDetail(id=process.key, name=process.name, path=process.path, cbam=process.cbam)
    direct = _attributed_direct(ctx, process, ledger, detail)
    direct_per_unit = ratio(direct * share, production.activity_level)
    if production.functional_unit == "kWh":
        direct, direct_per_unit = _as_electricity(ctx, production, direct, generation)
    intermediates = [_made(ctx, production, entry, share) for entry in process.intermediates]
    counted, mwh_per_unit = _counted_electricity(ctx, production, supply, intermediates, share)
    power = (
        PowerFactor(ZERO, ZERO, term("Emission factor", ZERO, FACTOR)) if counted.is_zero() else supply.factor(process)
    )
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


def _attributed_direct(ctx: Context, process: Process, ledger: Ledger, detail: ProcessDetail) -> Decimal:
    """Annex III Eq. 55, in tCO2e."""
    account, power = ledger[process.key], Tally()
    for entry in process.electricity_produced:
        power.add(entry.label, _electricity_produced(ctx, entry), entry.at("emissions"))
    if ctx.dropped(process, "electricity_produced", "id"):
        power.add("A field with an error", UNKNOWN)
    terms = (
        ("directly_attributable", "Directly attributable emissions", ONE, account.direct),
        ("heat_imported", "Heat imported", ONE, account.heat_in),
        ("heat_exported", "Heat exported", -ONE, account.heat_out),
        ("waste_gas_imported", "Waste gas imported", ONE, account.gas_in),
        ("waste_gas_exported", "Waste gas exported", -ONE, account.gas_out),
        ("electricity_produced", "Electricity produced", -ONE, power),
    )
    inputs = []
    for name, title, _, tally in terms:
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
    balance = total(sign * tally.value for _, _, sign, tally in terms)
    if exceeds(ZERO, balance):
        message = (
            f"The process's balance is {shown(balance)} tCO2e, which counts as zero. Check that no input is missing."
        )
        ctx.warn("negative_emissions", process.path, message, act("Annex III Eq. 55"))
    return ctx.step(
        process.at("attributed_direct"),
        f"Direct emissions attributed to {process.label}",
        highest(ZERO, balance),
        TONNES,
        "AttrEm_dir = max(0, DirEm* + Em_H,imp − Em_H,exp + WG_imp − WG_exp − Em_el,prod)",
        act("Annex III Eq. 55"),
        inputs,
    )


def _electricity_produced(ctx: Context, entry: ElectricityProduced) -> Decimal:
    """Annex II Eq. 35, in tCO2. Without evidence the credit is at most that of other countries' grid (guidance 3)."""
    mwh = UNKNOWN if ctx.unread(entry) else ctx.need(entry, "quantity", "MWh")
    own = entry.emission_factor.to(FACTOR) if entry.emission_factor else None
    if entry.origin == "exothermic":
        factor, cited = ZERO, term("Emission factor", ZERO, FACTOR, path=entry.at("origin"))
    elif own is not None and ctx.proven(entry.evidence):
        factor, cited = own, stated("Emission factor", entry, "emission_factor")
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


def _as_electricity(
    ctx: Context, production: Production, own: Decimal, generation: Mapping[str, Generation]
) -> tuple[Decimal, Decimal]:
    """Electricity as a good has the factor of all units together (Art. 4(6)). Gives tCO2e, and tCO2e per kWh."""
    process, kwh, made = production.process, production.activity_level, total(one.mwh for one in generation.values())
    factor = ratio(total(one.emissions for one in generation.values()), made, ZERO)
    if ctx.dropped(ctx.data, "energy_units"):
        factor = UNKNOWN
    elif made.is_zero() and own.is_zero():
        message = (
            "Electricity takes its factor from the generators and cogeneration units, and none makes any. Add them."
        )
        factor = ctx.error("missing_value", "energy_units", message, act("Annex II D.4.1"))
    elif generation and exceeds(kwh, made * KWH_PER_MWH):
        message = f"The energy units make only {shown(made)} MWh. Check the quantity, and that no unit is missing."
        ctx.warn("electricity_balance", production.products[0].entry.at("quantity"), message)
    inputs = [
        cited
        for one in generation.values()
        for cited in (
            term(f"Electricity of {one.unit.label}", one.mwh, "MWh", path=one.unit.at("electricity")),
            term(f"Factor of {one.unit.label}", one.factor, FACTOR, step=one.unit.at("electricity_factor")),
        )
    ]
    ctx.step(
        PRODUCTION_FACTOR_STEP,
        "Factor of all units together",
        factor,
        FACTOR,
        "Σ (E × EF) / Σ E",
        act("Annex II D.4.1-2"),
        inputs,
    )
    inputs = [
        term("Factor of the units", factor, FACTOR, step=PRODUCTION_FACTOR_STEP),
        term("Electricity", kwh / KWH_PER_MWH, "MWh", step=process.at("activity_level")),
        term("The process's own emissions", own, TONNES, step=process.at("attributed_direct")),
    ]
    direct = factor * kwh / KWH_PER_MWH + own
    ctx.step(
        process.at("electricity_emissions"),
        f"Emissions of {process.label}",
        direct,
        TONNES,
        "EF_el × E_el + AttrEm_dir",
        act("Annex II Eq. 35"),
        inputs,
    )
    return direct, factor / KWH_PER_MWH + (ZERO if own.is_zero() else ratio(own, kwh))


def _made(ctx: Context, production: Production, entry: Intermediate, share: Decimal) -> Made:
    products, level = production.sharing(ctx, entry, entry.for_)
    return Made(entry, classify(ctx, entry, entry.cn_code), products, ratio(ONE if entry.for_ else share, level))


def _counted_electricity(
    ctx: Context, production: Production, supply: PowerSupply, intermediates: list[Made], share: Decimal
) -> tuple[Decimal, dict[str, Decimal]]:
    """The MWh whose emissions count, in all and for each good's functional unit (Art. 3(2), Annex I 3.1)."""
    process, products = production.process, production.products
    if any(product.kind is None for product in products) or (process.cbam and not products):
        return UNKNOWN, {product.entry.path: UNKNOWN for product in products}
    covered = [product for product in products if product.kind and not product.kind.in_annex_ii]
    per_unit, counted = {product.entry.path: ZERO for product in products}, ZERO
    if covered:
        hint = "Indirect emissions count for these goods. Enter 0 MWh if it uses none."
        mwh = (
            supply.consumed(process)
            if process.electricity
            else ctx.missing(process, "electricity", hint, act("Art. 3(2)"))
        )
        is_all = len(covered) == len(products)
        counted = (
            mwh if is_all else mwh * ratio(total(one.activity_level for one in covered), production.activity_level)
        )
        per_unit |= {product.entry.path: ratio(mwh * share, production.activity_level) for product in covered}
    if len(covered) < len(products):
        sinter = UNKNOWN if ctx.dropped(process, "intermediates") else ZERO
        for made in intermediates:
            if not (mwh := _intermediate_electricity(ctx, made)).is_zero():
                sinter += mwh
                for product in made.products:
                    if product.kind and product.kind.in_annex_ii:
                        per_unit[product.entry.path] += mwh * made.per_unit
        if exceeds(sinter, supply.consumed(process)):
            message = f"The intermediates use {shown(sinter)} MWh, which is more than the whole process does."
            sinter = ctx.error("electricity_balance", process.at("electricity"), message)
        counted += sinter
    return counted, per_unit if not counted.is_nan() or len(covered) == len(products) else dict.fromkeys(
        per_unit, UNKNOWN
    )


def _intermediate_electricity(ctx: Context, made: Made) -> Decimal:
    if made.kind is None:
        return UNKNOWN if made.entry.electricity or ctx.unread(made.entry) else ZERO
    if made.kind.in_annex_ii:
        return ZERO
    hint = f"The indirect emissions of {made.kind.category_name.lower()} count in the goods made from it."
    return ctx.need(made.entry, "electricity", "MWh", hint)
