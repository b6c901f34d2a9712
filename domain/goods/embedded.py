"""Specific embedded emissions and free allocation of every good, through all stages (Annex III Eq. 57-66)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from domain.context import Context
from domain.goods.attribution import Attribution
from domain.goods.benchmarks import allocation_factor, process_benchmark
from domain.goods.precursors import Use
from domain.goods.production import Product
from domain.goods.values import NOT_KNOWN, PARTS, Carried
from domain.numbers import ONE, UNKNOWN, ZERO, ratio, total
from domain.reference import values
from domain.systems import solve
from domain.trace import Term, term

MAX_PROCESSES_IN_A_LOOP = 50
MAX_GOODS_IN_A_LOOP = 250


@dataclass
class Recipe:
    """What goes into one functional unit of a good: its process's emissions, and tonnes of each precursor."""

    product: Product
    attribution: Attribution
    benchmark: Decimal
    # The benchmarks of the good and of its intermediates, per tonne of good, with the terms that give them.
    own_benchmarks: Decimal
    benchmark_terms: list[Term]
    uses: list[tuple[Use, Decimal]] = field(default_factory=list)
    is_complete: bool = True


@dataclass(frozen=True)
class Embedded:
    recipe: Recipe
    per_tonne: Carried
    direct_per_unit: Decimal
    indirect_per_unit: Decimal


def carries(part: str, precursor: values.Good | None, good: values.Good | None) -> bool:
    """Whether this part of a precursor's values enters the good."""
    if precursor is None or good is None:
        return True
    if part == "sefa":
        # The benchmark of ammonia already covers its hydrogen (2025/2620).
        return (precursor.category, good.category) != ("hydrogen", "ammonia")
    if part.endswith("indirect") and precursor.in_annex_ii:
        # Annex I 3.1: what iron and steel have of indirect emissions stems from sintered ore.
        return precursor.sector == "iron_steel" and good.in_annex_ii
    return True


def embedded_values(ctx: Context, attributions: Sequence[Attribution], uses: Sequence[Use]) -> dict[str, Embedded]:
    """By the path of each good."""
    by_process: dict[str, list[Use]] = defaultdict(list)
    for use in uses:
        by_process[use.production.process.path].append(use)
    recipes: dict[str, Recipe] = {}
    for attribution in attributions:
        recipes |= _recipes(ctx, attribution, by_process[attribution.production.process.path])
    factor = allocation_factor(ctx)[0] if recipes else UNKNOWN
    solved = {part: _solve(ctx, recipes, part, factor) for part in PARTS}
    per_tonne = {path: Carried(*(solved[part][path] for part in PARTS)) for path in recipes}
    return {
        path: Embedded(
            recipe, per_tonne[path], *(_per_unit(recipe, part, solved[part]) for part in ("direct", "indirect"))
        )
        if per_tonne[path].direct.is_finite()
        or per_tonne[path].indirect.is_finite()
        or per_tonne[path].sefa.is_finite()
        else Embedded(recipe, NOT_KNOWN, UNKNOWN, UNKNOWN)
        for path, recipe in recipes.items()
    }


def _recipes(ctx: Context, attribution: Attribution, uses: list[Use]) -> dict[str, Recipe]:
    production, process, recipes = attribution.production, attribution.production.process, {}
    for product in production.products:
        benchmark, cited = process_benchmark(ctx, product.entry, product.kind)
        own = UNKNOWN if ctx.dropped(process, "intermediates") else benchmark
        is_complete = product.is_sound and not ctx.dropped(process, "precursors")
        recipes[product.entry.path] = Recipe(product, attribution, benchmark, own, [cited], is_complete=is_complete)
    for made in attribution.intermediates:
        benchmark, cited = process_benchmark(ctx, made.entry, made.kind)
        tonnes = ctx.need(made.entry, "quantity")
        for product in made.products:
            if carries("sefa", made.kind, product.kind):
                recipe, per_tonne = recipes[product.entry.path], tonnes * made.per_unit * product.content
                recipe.own_benchmarks += per_tonne * benchmark
                recipe.benchmark_terms += [
                    term(f"{made.entry.label} per tonne", per_tonne, "t/t", path=made.entry.at("quantity")),
                    cited,
                ]
    for use in uses:
        products, level = production.sharing(ctx, use.entry, use.entry.for_)
        # Annex III Eq. 61. Co-products take no share of what is named for certain goods.
        per_unit = ratio(use.tonnes * (ONE if use.entry.for_ else attribution.goods_share), level)
        for product in products:
            recipes[product.entry.path].uses.append((use, per_unit))
    return recipes


def own_part(recipe: Recipe, part: str) -> Decimal:
    """Annex III Eq. 63: what the process itself gives one functional unit, in tCO2e."""
    attribution = recipe.attribution
    if not recipe.is_complete:
        return UNKNOWN
    mwh = attribution.mwh_per_unit[recipe.product.entry.path]
    factors = {"indirect": attribution.power.value, "actual_indirect": attribution.power.actual}
    if part in factors:
        return ZERO if mwh.is_zero() else mwh * factors[part]
    return attribution.direct_per_unit if part == "direct" else ZERO


def carried_uses(recipe: Recipe, part: str) -> list[tuple[Use, Decimal]]:
    kind = recipe.product.kind
    return [(use, tonnes) for use, tonnes in recipe.uses if carries(part, use.kind, kind) and not tonnes.is_zero()]


def _bought(recipe: Recipe, part: str) -> Decimal:
    values = ((tonnes, getattr(use.carried, part)) for use, tonnes in carried_uses(recipe, part) if not use.product)
    return total(ZERO if value.is_zero() else tonnes * value for tonnes, value in values)


def _per_unit(recipe: Recipe, part: str, per_tonne: dict[str, Decimal]) -> Decimal:
    """Annex III Eq. 62, in tCO2e per functional unit."""
    made = total(
        tonnes * per_tonne[use.product.entry.path] for use, tonnes in carried_uses(recipe, part) if use.product
    )
    return own_part(recipe, part) + _bought(recipe, part) + made


def _solve(ctx: Context, recipes: dict[str, Recipe], part: str, allocation: Decimal) -> dict[str, Decimal]:
    """One part of every good's values per tonne (Eq. 59-60 with Eq. 64-66). Goods made here can feed each other."""
    constants, links = {}, {}
    for path, recipe in recipes.items():
        content = recipe.product.content
        constants[path] = content * (own_part(recipe, part) + _bought(recipe, part))
        if part == "sefa":
            constants[path] += allocation * recipe.own_benchmarks
        inputs: dict[str, Decimal] = defaultdict(Decimal)
        for use, tonnes in carried_uses(recipe, part):
            if use.product:
                inputs[use.product.entry.path] += content * tonnes
        links[path] = inputs

    def refuse(code: str, group: list[str], message: str) -> None:
        ctx.error(code, recipes[min(group)].attribution.production.process.at("precursors"), message)

    def closed(group: list[str]) -> None:
        names = ", ".join(sorted(recipes[path].product.entry.label for path in group)[:10])
        refuse(
            "precursor_balance",
            group,
            f"The loop through {names} uses up all that it makes, so no good can carry its emissions.",
        )

    def small(group: list[str]) -> bool:
        processes = {recipes[path].attribution.production.process.path for path in group}
        fits = len(processes) <= MAX_PROCESSES_IN_A_LOOP and len(group) <= MAX_GOODS_IN_A_LOOP
        if not fits:
            limits = f"{MAX_PROCESSES_IN_A_LOOP} processes and {MAX_GOODS_IN_A_LOOP} goods"
            refuse("loop_too_large", group, f"At most {limits} can feed each other in one loop.")
        return fits

    return solve(constants, links, closed, small)
