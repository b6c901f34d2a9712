"""Specific embedded emissions and free allocation of every good, through all stages (Annex III Eq. 57-66)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from domain.context import Context
from domain.goods.attribution import Attribution
from domain.goods.benchmarks import allocation_factor, process_benchmark
from domain.goods.blends import Blend, blends_of
from domain.goods.precursors import Use
from domain.goods.production import Product
from domain.goods.values import PARTS, Carried
from domain.numbers import UNKNOWN, ZERO, total
from domain.systems import solve
from domain.trace import Term

MAX_PROCESSES_IN_A_LOOP = 50
MAX_GOODS_IN_A_LOOP = 250


@dataclass
class Recipe:
    """What goes into one functional unit of a good: its process's emissions, and its blends of inputs."""

    product: Product
    attribution: Attribution
    benchmark: Decimal
    benchmark_term: Term
    is_complete: bool
    blends: list[Blend] = field(default_factory=list)

    @property
    def mwh_per_unit(self) -> Decimal:
        return self.attribution.mwh_per_unit[self.product.entry.path]

    def own(self, part: str) -> Decimal:
        """Annex III Eq. 63: what the process itself gives one functional unit, in tCO2e."""
        if not self.is_complete:
            return UNKNOWN
        if part == "direct":
            return self.attribution.direct_per_unit
        if part not in ("indirect", "actual_indirect") or self.mwh_per_unit.is_zero():
            return ZERO
        power = self.attribution.power
        return self.mwh_per_unit * (power.value if part == "indirect" else power.actual)


@dataclass(frozen=True)
class Embedded:
    recipe: Recipe
    per_tonne: Carried
    # Each blend of the recipe, with what it gives one functional unit.
    inputs: list[tuple[Blend, Carried]]

    def per_unit(self, part: str) -> Decimal:
        """Annex III Eq. 62: the direct or indirect tCO2e per functional unit."""
        return self.recipe.own(part) + total(getattr(carried, part) for _, carried in self.inputs)


def embedded_values(ctx: Context, attributions: Sequence[Attribution], uses: Sequence[Use]) -> dict[str, Embedded]:
    """By the path of each good."""
    by_process: dict[str, list[Use]] = defaultdict(list)
    for use in uses:
        by_process[use.production.process.path].append(use)
    recipes: dict[str, Recipe] = {}
    blends: list[Blend] = []
    for attribution in attributions:
        production = attribution.production
        recipes |= {product.entry.path: _recipe(ctx, attribution, product) for product in production.products}
        blends += blends_of(ctx, attribution, by_process[production.process.path])
    for blend in blends:
        for product in blend.products:
            recipes[product.entry.path].blends.append(blend)
    allocation = allocation_factor(ctx)[0] if recipes else UNKNOWN
    solved = {part: _solve(ctx, recipes, blends, part, allocation) for part in PARTS}
    carried = {node: Carried(**{part: solved[part][node] for part in PARTS}) for node in solved["direct"]}
    return {
        path: Embedded(recipe, carried[path], [(blend, carried[blend.id]) for blend in recipe.blends])
        for path, recipe in recipes.items()
    }


def carried_by(use: Use, embedded: Mapping[str, Embedded]) -> Carried:
    """The values per tonne at which a precursor enters its process."""
    return embedded[use.product.entry.path].per_tonne if use.product else use.carried


def _recipe(ctx: Context, attribution: Attribution, product: Product) -> Recipe:
    benchmark, cited = process_benchmark(ctx, product.entry, product.kind)
    is_complete = product.is_sound and not ctx.dropped(attribution.production.process, "precursors")
    return Recipe(product, attribution, benchmark, cited, is_complete)


def _solve(
    ctx: Context, recipes: Mapping[str, Recipe], blends: Sequence[Blend], part: str, allocation: Decimal
) -> dict[str, Decimal]:
    """One part of the values of every good, per tonne, and of every blend, per functional unit (Eq. 59-66)."""
    constants: dict[str, Decimal] = {}
    links: dict[str, Mapping[str, Decimal]] = {}
    for path, recipe in recipes.items():
        constants[path] = recipe.product.content * recipe.own(part)
        if part == "sefa":
            is_open = ctx.dropped(recipe.attribution.production.process, "intermediates")
            constants[path] += UNKNOWN if is_open else allocation * recipe.benchmark
        links[path] = {blend.id: recipe.product.content for blend in recipe.blends}
    for blend in blends:
        constants[blend.id], links[blend.id] = _equation(blend, part, allocation)
    loops = _Loops(ctx, recipes)
    return solve(constants, links, loops.refuse_closed, loops.fits)


def _equation(blend: Blend, part: str, allocation: Decimal) -> tuple[Decimal, dict[str, Decimal]]:
    """What is already known of a blend, and its tonnes of each good that is made here."""
    constant = total(allocation * one.tonnes_per_unit * one.benchmark for one in blend.intermediates_carrying(part))
    made_here: dict[str, Decimal] = defaultdict(Decimal)
    for one in blend.precursors_carrying(part):
        if one.use.product:
            made_here[one.use.product.entry.path] += one.tonnes_per_unit
        elif not (value := getattr(one.use.carried, part)).is_zero():
            constant += one.tonnes_per_unit * value
    return constant, made_here


@dataclass(frozen=True)
class _Loops:
    """The errors of goods that feed each other. A loop passes through goods and blends in turn."""

    ctx: Context
    recipes: Mapping[str, Recipe]

    def refuse_closed(self, loop: list[str]) -> None:
        names = ", ".join(sorted(recipe.product.entry.label for recipe in self._goods(loop))[:10])
        message = f"The loop through {names} uses up all that it makes, so no good can carry its emissions."
        self._refuse("precursor_balance", loop, message)

    def fits(self, loop: list[str]) -> bool:
        goods = self._goods(loop)
        processes = {recipe.attribution.production.process.path for recipe in goods}
        if len(processes) <= MAX_PROCESSES_IN_A_LOOP and max(len(goods), len(loop) - len(goods)) <= MAX_GOODS_IN_A_LOOP:
            return True
        limits = f"{MAX_PROCESSES_IN_A_LOOP} processes and {MAX_GOODS_IN_A_LOOP} goods"
        self._refuse("loop_too_large", loop, f"At most {limits} can feed each other in one loop.")
        return False

    def _goods(self, loop: list[str]) -> list[Recipe]:
        return [self.recipes[node] for node in sorted(loop) if node in self.recipes]

    def _refuse(self, code: str, loop: list[str], message: str) -> None:
        self.ctx.error(code, self._goods(loop)[0].attribution.production.process.at("precursors"), message)
