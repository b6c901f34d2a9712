"""The electricity whose emissions count, for a process and for each of its goods (Art. 3(2), Annex I 3.1)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.processes import Intermediate
from domain.context import Context
from domain.energy.electricity import PowerSupply
from domain.findings import act
from domain.goods.production import Product, Production
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, known, ratio, shown, total
from domain.reference import values

# MWh in all, and for one functional unit of each good, by its path.
Counted = tuple[Decimal, dict[str, Decimal]]


@dataclass(frozen=True)
class Made:
    """An intermediate, with the goods that share it."""

    entry: Intermediate
    kind: values.Good | None
    products: list[Product]
    # The fraction of the intermediate that one functional unit takes.
    per_unit: Decimal


def intermediates_of(ctx: Context, production: Production, goods_share: Decimal) -> list[Made]:
    found = []
    for entry, kind in zip(production.process.intermediates, production.intermediate_kinds, strict=True):
        products, level = production.sharing(ctx, entry, frozenset(entry.for_))
        found.append(Made(entry, kind, products, ratio(ONE if entry.for_ else goods_share, level)))
    return found


def counted_electricity(
    ctx: Context, production: Production, intermediates: Sequence[Made], goods_share: Decimal
) -> Counted:
    """Goods outside Annex II of Regulation 2023/956 count the process's power, the others only that of sintering."""
    products = production.products
    if any(product.kind is None for product in products) or (production.process.cbam and not products):
        return UNKNOWN, {product.entry.path: UNKNOWN for product in products}
    of_process, per_unit = _of_process(ctx, production, goods_share)
    of_intermediates, per_unit_in_annex_ii = _of_intermediates(ctx, production, intermediates)
    return of_process + of_intermediates, per_unit | per_unit_in_annex_ii


def _of_process(ctx: Context, production: Production, goods_share: Decimal) -> Counted:
    process, level = production.process, production.activity_level
    covered = [product for product in production.products if not product.in_annex_ii]
    if not covered:
        return ZERO, {}
    mwh = PowerSupply.consumed(process)
    if not process.electricity:
        hint = "Indirect emissions count for these goods. Enter 0 MWh if it uses none."
        ctx.missing(process, "electricity", hint, act("Art. 3(2)"))
    is_all = len(covered) == len(production.products)
    part = ONE if is_all else ratio(total(product.activity_level for product in covered), level)
    return mwh * part, dict.fromkeys((product.entry.path for product in covered), ratio(mwh * goods_share, level))


def _of_intermediates(ctx: Context, production: Production, intermediates: Sequence[Made]) -> Counted:
    process = production.process
    per_unit = {product.entry.path: ZERO for product in production.products if product.in_annex_ii}
    if not per_unit:
        return ZERO, {}
    counted = UNKNOWN if ctx.dropped(process, "intermediates") else ZERO
    shared: dict[frozenset[str], Decimal] = defaultdict(Decimal)
    for made in intermediates:
        if not (mwh := _electricity_of(ctx, made)).is_zero():
            counted += mwh
            shared[frozenset(made.entry.for_)] += mwh * made.per_unit
    for codes, products in {frozenset(made.entry.for_): made.products for made in intermediates}.items():
        for product in products:
            if product.in_annex_ii:
                per_unit[product.entry.path] += shared[codes]
    if exceeds(counted, PowerSupply.consumed(process)):
        message = f"The intermediates use {shown(counted)} MWh, which is more than the whole process does."
        counted = ctx.error("electricity_balance", process.at("electricity"), message)
    return counted, per_unit if known(counted) else dict.fromkeys(per_unit, UNKNOWN)


def _electricity_of(ctx: Context, made: Made) -> Decimal:
    if made.kind is None:
        return UNKNOWN if made.entry.electricity or ctx.unread(made.entry) else ZERO
    if made.kind.in_annex_ii:
        return ZERO
    hint = f"The indirect emissions of {made.kind.category_name.lower()} count in the goods made from it."
    return ctx.need(made.entry, "electricity", "MWh", hint)
