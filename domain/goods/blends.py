"""The precursors and intermediates that go into a functional unit of a process's goods (Annex III Eq. 60-61)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from domain.context import Context
from domain.goods.attribution import Attribution
from domain.goods.benchmarks import process_benchmark
from domain.goods.indirect import Made
from domain.goods.precursors import Use
from domain.goods.production import Product, Production
from domain.numbers import ONE, ratio
from domain.reference import values
from domain.trace import Term


@dataclass(frozen=True)
class UsedPrecursor:
    use: Use
    tonnes_per_unit: Decimal


@dataclass(frozen=True)
class UsedIntermediate:
    made: Made
    tonnes_per_unit: Decimal
    benchmark: Decimal
    benchmark_term: Term


@dataclass(frozen=True)
class Blend:
    """Inputs that the same goods share. They are summed once, however many goods there are."""

    id: str
    production: Production
    products: list[Product]
    precursors: list[UsedPrecursor]
    intermediates: list[UsedIntermediate]

    def precursors_carrying(self, part: str) -> list[UsedPrecursor]:
        return [one for one in self.precursors if self._carries(part, one.use.kind) and one.tonnes_per_unit != 0]

    def intermediates_carrying(self, part: str) -> list[UsedIntermediate]:
        """The emissions of an intermediate are those of its process, so it only adds free allocation."""
        return [one for one in self.intermediates if part == "sefa" and self._carries(part, one.made.kind)]

    def _carries(self, part: str, kind: values.Good | None) -> bool:
        """Whether this part of an input's values enters the goods."""
        if kind is None:
            return True
        if part == "sefa":
            # The benchmark of ammonia already covers its hydrogen (2025/2620), in a joint process too.
            return kind.category != "hydrogen" or "ammonia" not in self.production.categories
        if part.endswith("indirect") and kind.in_annex_ii:
            # Annex I 3.1: what iron and steel have of indirect emissions stems from sintered ore.
            return kind.sector == "iron_steel" and self.products[0].in_annex_ii
        return True


def blends_of(ctx: Context, attribution: Attribution, uses: Sequence[Use]) -> list[Blend]:
    """One blend for each choice of goods that an input is `for`. Goods of Annex II take less, so they stand apart."""
    production = attribution.production
    sharing: dict[frozenset[str], list[Product]] = {}
    precursors: dict[frozenset[str], list[UsedPrecursor]] = defaultdict(list)
    intermediates: dict[frozenset[str], list[UsedIntermediate]] = defaultdict(list)
    for use in uses:
        codes = frozenset(use.entry.for_)
        sharing[codes], level = production.sharing(ctx, use.entry, codes)
        # Co-products take no share of what is named for certain goods.
        tonnes = use.tonnes * (ONE if codes else attribution.goods_share)
        precursors[codes].append(UsedPrecursor(use, ratio(tonnes, level)))
    for made in attribution.intermediates:
        codes = frozenset(made.entry.for_)
        sharing[codes] = made.products
        benchmark, cited = process_benchmark(ctx, made.entry, made.kind)
        per_unit = ctx.need(made.entry, "quantity") * made.per_unit
        intermediates[codes].append(UsedIntermediate(made, per_unit, benchmark, cited))
    blends: list[Blend] = []
    for codes, products in sharing.items():
        for in_annex_ii in (True, False):
            if alike := [product for product in products if product.in_annex_ii == in_annex_ii]:
                id = production.process.at(f"inputs[{len(blends)}]")
                blends.append(Blend(id, production, alike, precursors[codes], intermediates[codes]))
    return blends
