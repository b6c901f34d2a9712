"""The share of a process's emissions and precursors that its co-products take (Annex III A.2)."""

from decimal import Decimal

from domain.activity.processes import CoProduct
from domain.checks.names import CARBON_DIOXIDE, is_named
from domain.context import Context, stated
from domain.findings import act
from domain.goods.production import Product, Production
from domain.numbers import ONE, UNKNOWN, ratio, total
from domain.reference import LookupFailed
from domain.trace import term

HYDROGEN_MOLAR_MASS = Decimal("2.016")  # g/mol, from the atomic weight of 1.008.
_BY_MOLES = ("hydrogen", "fertilisers")  # Annex III A.2.1.
_RESIDUES = f"{CARBON_DIOXIDE}|(waste|furnace|oven|converter|tail|flue|off) ?gas(es)?|heat|steam|dusts?|slags?|scrap"


def goods_share(ctx: Context, production: Production) -> Decimal:
    """The fraction that is left to the CBAM goods."""
    process = production.process
    if not production.products or production.functional_unit == "kWh":
        return ONE
    if ctx.dropped(process, "co_products"):
        return UNKNOWN
    counted = [entry for entry in process.co_products if _takes_a_share(ctx, entry)]
    if not counted:
        return ONE
    masses = [UNKNOWN if ctx.unread(entry) else ctx.need(entry, "quantity") for entry in counted]
    everything = production.tonnes + total(masses)
    inputs = [term("Goods", production.tonnes, "t"), *(stated(entry.label, entry, "quantity") for entry in counted)]
    molar_masses = [_molar_mass(product) for product in production.products]
    if all(product.kind and product.kind.sector in _BY_MOLES for product in production.products) and all(molar_masses):
        pairs = list(zip(counted, masses, strict=True))
        goods = total(one.amount / molar for one, molar in zip(production.products, molar_masses, strict=True) if molar)
        others = total(ratio(mass, entry.molar_mass.to("g/mol")) for entry, mass in pairs if entry.molar_mass)
        by_mass = ratio(total(mass for entry, mass in pairs if not entry.molar_mass), everything)
        share = (ONE - by_mass) * ratio(goods, goods + others)
        equation, point = "(1 − share by mass) × (m / M) / Σ (m / M)", "Annex III Eq. 43"
        inputs += [
            term(f"M of {one.entry.label}", molar, "g/mol")
            for one, molar in zip(production.products, molar_masses, strict=True)
            if molar
        ]
        inputs += [stated(f"M of {entry.label}", entry, "molar_mass") for entry in counted if entry.molar_mass]
    else:
        share, equation, point = ratio(production.tonnes, everything), "m / Σ m", "Annex III A.2"
    return ctx.step(
        process.at("goods_share"), f"The goods' share of {process.label}", share, "", equation, act(point), inputs
    )


def _molar_mass(product: Product) -> Decimal | None:
    if product.kind and product.kind.category == "hydrogen":
        return HYDROGEN_MOLAR_MASS
    return product.entry.molar_mass.to("g/mol") if product.entry.molar_mass else None


def _takes_a_share(ctx: Context, entry: CoProduct) -> bool:
    basis = act("Annex III A.2")
    if is_named(entry, _RESIDUES):
        message = "CO2, waste gas, heat, dust, slag and scrap are not co-products, so this entry takes no share."
        message += " If it is none of these, name it as what it is."
        ctx.warn("not_a_co_product", entry.at("name" if entry.name else "id"), message, basis)
    elif entry.cn_code and _is_cbam_good(ctx, entry.cn_code):
        ctx.error("not_a_co_product", entry.at("cn_code"), "This is a CBAM good. Enter it among the goods.", basis)
    elif ctx.proven(entry.evidence) or ctx.unread(entry):
        return True
    else:
        message = "No evidence is named for this co-product, so it takes no share of the emissions."
        ctx.warn("co_product_unproven", entry.at("evidence"), message, basis)
    return False


def _is_cbam_good(ctx: Context, cn_code: str) -> bool:
    try:
        ctx.reference.good(cn_code)
    except LookupFailed:
        return False
    return True
