"""The precursors that each process uses, and the average of those that are bought (Art. 14)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from domain.activity.fields import Entry
from domain.activity.precursors import PurchasedPrecursor
from domain.activity.processes import Good, PrecursorUse
from domain.context import Context
from domain.findings import act
from domain.goods.benchmarks import PER_TONNE
from domain.goods.production import Product, Production
from domain.goods.purchased import Purchase
from domain.goods.values import NOT_KNOWN, Carried, weighted_average
from domain.numbers import UNKNOWN, ZERO, exceeds, known, shown
from domain.reference import values
from domain.reference.cn_codes import format_cn_code
from domain.trace import term

_SOURCES: tuple[type[Entry], ...] = (Good, PurchasedPrecursor)


@dataclass(frozen=True)
class Use:
    """A precursor in a process. One that is made here has its `product`, and gets its values from the solved system."""

    entry: PrecursorUse
    production: Production
    tonnes: Decimal
    product: Product | None = None
    purchase: Purchase | None = None
    method: str | None = None
    carried: Carried = NOT_KNOWN
    # The beginning of the ids of the steps that give its values.
    traced_at: str | None = None

    @property
    def kind(self) -> values.Good | None:
        source = self.product or self.purchase
        return source.kind if source else None


def precursor_uses(ctx: Context, productions: Sequence[Production], purchases: Sequence[Purchase]) -> list[Use]:
    products = {product.entry.path: product for production in productions for product in production.products}
    bought = {purchase.entry.path: purchase for purchase in purchases}
    uses = [_use(ctx, entry, one, products, bought) for one in productions for entry in one.process.precursors]
    used = {use.purchase.entry.path for use in uses if use.purchase}
    for purchase in purchases:
        if purchase.entry.path not in used:
            message = "No process uses this precursor, so it adds nothing. List it among the precursors of its process."
            ctx.warn("precursor_unused", purchase.entry.path, message, act("Annex III Eq. 60"))
    return _with_averages(ctx, _within_production(ctx, uses))


def _use(
    ctx: Context, entry: PrecursorUse, production: Production, products: dict[str, Product], bought: dict[str, Purchase]
) -> Use:
    use = Use(entry, production, UNKNOWN if ctx.unread(entry) else ctx.need(entry, "quantity"))
    if entry.source is None:
        ctx.missing(entry, "source")
        return use
    source = ctx.find(entry.at("source"), entry.source, _SOURCES, "a good made here or a purchased precursor")
    if source is None:
        return use
    if purchase := bought.get(source.path):
        return replace(use, purchase=purchase, method="specific", carried=purchase.carried, traced_at=source.path)
    if products[source.path].is_electricity:
        ctx.error(
            "not_a_precursor",
            entry.at("source"),
            "Electricity is not a precursor. Enter it as the process's electricity.",
        )
        return use
    return replace(use, product=products[source.path], method="own", traced_at=source.at("per_tonne"))


def _within_production(ctx: Context, uses: list[Use]) -> list[Use]:
    """No more of a good can be used than was made or in stock."""
    used: dict[str, Decimal] = defaultdict(Decimal)
    for use in uses:
        if use.product and known(use.tonnes):
            used[use.product.entry.path] += use.tonnes
    return [_if_at_hand(ctx, use, use.product, used[use.product.entry.path]) if use.product else use for use in uses]


def _if_at_hand(ctx: Context, use: Use, product: Product, used_in_all: Decimal) -> Use:
    good = product.entry
    at_hand = product.amount + (good.opening_stock.value if good.opening_stock else ZERO)
    if not exceeds(used_in_all, at_hand):
        return use
    message = (
        f"{shown(used_in_all)} t of '{good.label}' are used, but only {shown(at_hand)} t were made or in stock. "
        "Enter its opening stock, or the bought part as a purchased precursor."
    )
    return replace(use, tonnes=ctx.error("precursor_balance", use.entry.at("quantity"), message, act("Annex III B")))


def _with_averages(ctx: Context, uses: list[Use]) -> list[Use]:
    """Art. 14(1)-(2) for each CN code. A process whose uses of it all have evidence keeps its own sources (14(3))."""
    by_code: dict[str, list[Use]] = defaultdict(list)
    for use in uses:
        if use.purchase and use.kind:
            by_code[use.kind.cn_code].append(use)
    averaged: dict[str, Use] = {}
    for code, of_code in by_code.items():
        unproven = {use.production.process.path for use in of_code if not ctx.proven(use.entry.evidence)}
        if any(use.production.process.path not in unproven for use in of_code):
            averaged |= _over_periods(ctx, code, of_code)
        pool = [averaged.get(use.entry.path, use) for use in of_code if use.production.process.path in unproven]
        carried = weighted_average((use.tonnes, use.carried) for use in pool)
        is_mixed = len({use.traced_at for use in pool}) > 1
        if is_mixed:
            _trace_average(ctx, f"precursors.{code}", format_cn_code(code), pool, carried)
        for use in pool:
            average = replace(use, carried=carried, traced_at=f"precursors.{code}") if is_mixed else use
            averaged[use.entry.path] = replace(average, method="average")
            if ctx.proven(use.entry.evidence):
                message = (
                    "Not every use of this CN code in the process has evidence, so the installation's average applies."
                )
                ctx.warn("precursor_average_used", use.entry.at("evidence"), message, act("Art. 14(3)"))
    return [averaged.get(use.entry.path, use) for use in uses]


def _over_periods(ctx: Context, code: str, uses: list[Use]) -> dict[str, Use]:
    """Art. 14(3) lets a process choose among installations, not among the years of one: those are always averaged."""
    averaged: dict[str, Use] = {}
    installations = _by_installation(uses)
    for number, pool in enumerate(installations):
        if len({use.purchase.year for use in pool if use.purchase}) > 1:
            step, carried = f"precursors.{code}[{number}]", weighted_average((use.tonnes, use.carried) for use in pool)
            _trace_average(ctx, step, f"{format_cn_code(code)} from one installation in several years", pool, carried)
            method = "specific" if len(installations) > 1 else "average"
            averaged |= {use.entry.path: replace(use, carried=carried, traced_at=step, method=method) for use in pool}
    return averaged


def _by_installation(uses: list[Use]) -> list[list[Use]]:
    """An installation is known by its registry id, else by its names. An entry with neither stands alone."""
    entries = [(use, use.purchase.entry) for use in uses if use.purchase]
    registered = {
        _names(one): one.supplier.registry_id for _, one in entries if one.supplier and one.supplier.registry_id
    }
    found: dict[tuple[str | None, str], list[Use]] = defaultdict(list)
    for use, entry in entries:
        registry_id = (entry.supplier and entry.supplier.registry_id) or registered.get(_names(entry))
        found[entry.country, registry_id or _names(entry)].append(use)
    return list(found.values())


def _names(entry: PurchasedPrecursor) -> str:
    supplier = entry.supplier
    if supplier is None or not supplier.installation:
        return entry.path
    return f"{entry.country}\n{supplier.operator or ''}\n{supplier.installation}".casefold()


def _trace_average(ctx: Context, step: str, what: str, pool: list[Use], carried: Carried) -> None:
    for name in ("direct", "indirect", "sefa"):
        inputs = [
            cited
            for use in pool
            for cited in (
                term(f"Used of {use.entry.source}", use.tonnes, "t", path=use.entry.at("quantity")),
                term(
                    f"Value of {use.entry.source}",
                    getattr(use.carried, name),
                    PER_TONNE,
                    step=f"{use.traced_at}.{name}",
                ),
            )
        ]
        label = f"Average {'free allocation' if name == 'sefa' else f'{name} emissions'} of {what}"
        ctx.step(
            f"{step}.{name}",
            label,
            getattr(carried, name),
            PER_TONNE,
            "Σ (M × SEE) / Σ M",
            act("Art. 14(1)-(2)"),
            inputs,
        )
    if known(carried.total):
        message = (
            f"Purchased precursors of {what} enter at their average of {shown(carried.total, 5)} "
            f"{PER_TONNE}, "
            "weighted by the quantities used (Art. 14)."
        )
        ctx.advise("precursors_averaged", pool[0].entry.path, message, act("Art. 14(1)-(2)"))
