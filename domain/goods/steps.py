"""The steps of the trace that lead from a process's emissions and inputs to each good's figures."""

from collections.abc import Mapping
from decimal import Decimal

from domain.context import Context
from domain.findings import act
from domain.goods.benchmarks import PER_TONNE, allocation_factor
from domain.goods.blends import Blend
from domain.goods.embedded import Embedded, Recipe, carried_by
from domain.goods.values import Carried
from domain.ledger import TONNES
from domain.numbers import differ, ratio
from domain.trace import Term, term

_EMISSIONS = ("direct", "indirect")
_ALLOCATION = "2025/2620 Annex"


def trace_goods(ctx: Context, embedded: Mapping[str, Embedded]) -> None:
    traced: set[str] = set()
    for one in embedded.values():
        for blend, carried in one.inputs:
            if blend.id not in traced:
                traced.add(blend.id)
                _trace_blend(ctx, blend, carried, embedded)
        _trace_per_unit(ctx, one)
        _trace_default_share(ctx, one)
        if not one.recipe.product.is_electricity:
            _trace_per_tonne(ctx, one)


def _unit(recipe: Recipe) -> str:
    return recipe.product.kind.functional_unit if recipe.product.kind else "unit"


def _blend_label(blend: Blend) -> str:
    process, first = blend.production.process, blend.products[0].entry
    if len(blend.products) == len(blend.production.products):
        return f"the inputs of {process.label}"
    return f"the inputs for {first.label}{' and others' if len(blend.products) > 1 else ''}"


def _trace_blend(ctx: Context, blend: Blend, carried: Carried, embedded: Mapping[str, Embedded]) -> None:
    unit, label = blend.production.functional_unit or "unit", _blend_label(blend)
    for part in _EMISSIONS if blend.precursors else ():
        ctx.step(
            f"{blend.id}.{part}",
            f"{part.capitalize()} emissions of {label}",
            getattr(carried, part),
            f"{TONNES}/{unit}",
            "Σ m × SEE_i",
            act("Annex III Eq. 60-61"),
            _precursor_terms(blend, part, embedded, unit),
        )
    inputs, equation = _precursor_terms(blend, "sefa", embedded, unit), "Σ m × SEFA_i"
    if intermediates := blend.intermediates_carrying("sefa"):
        inputs.append(allocation_factor(ctx)[1])
        equation += " + f × Σ m × column A of the intermediates"
    for one in intermediates:
        entry = one.made.entry
        inputs.append(term(f"m of {entry.label}", one.tonnes_per_unit, f"t/{unit}", path=entry.at("quantity")))
        inputs.append(one.benchmark_term)
    title = f"Free allocation of {label}"
    ctx.step(f"{blend.id}.sefa", title, carried.sefa, f"{TONNES}/{unit}", equation, _ALLOCATION, inputs)


def _precursor_terms(blend: Blend, part: str, embedded: Mapping[str, Embedded], unit: str) -> list[Term]:
    symbol, inputs = "SEFA" if part == "sefa" else "SEE", []
    for one in blend.precursors_carrying(part):
        entry, origin = one.use.entry, one.use.traced_at
        value = getattr(carried_by(one.use, embedded), part)
        inputs.append(term(f"m of {entry.source}", one.tonnes_per_unit, f"t/{unit}", path=entry.at("quantity")))
        inputs.append(term(f"{symbol} of {entry.source}", value, PER_TONNE, step=origin and f"{origin}.{part}"))
    return inputs


def _blend_terms(one: Embedded, part: str) -> list[Term]:
    unit = f"{TONNES}/{_unit(one.recipe)}"
    return [
        term(f"From {_blend_label(blend)}", getattr(carried, part), unit, step=f"{blend.id}.{part}")
        for blend, carried in one.inputs
        if blend.precursors or part == "sefa"
    ]


def _own_share(recipe: Recipe, part: str) -> tuple[str, list[Term]]:
    """The equation and inputs of Eq. 63. Power that only some of the goods carry is followed by the MWh."""
    attribution, production, unit = recipe.attribution, recipe.attribution.production, _unit(recipe)
    process, attributed = production.process, getattr(attribution, part)
    even = ratio(attributed * attribution.goods_share, production.activity_level)
    if part == "indirect" and differ(even, recipe.own(part)):
        mwh = term("Electricity that counts", recipe.mwh_per_unit, f"MWh/{unit}", path=process.at("electricity"))
        return "ae = E_el per unit × EF_el", [mwh, attribution.power.term]
    inputs = [
        term("Attributed emissions", attributed, TONNES, step=process.at(f"attributed_{part}")),
        term("Activity level", production.activity_level, unit, step=process.at("activity_level")),
    ]
    if attribution.goods_share == 1:
        return "ae = AttrEm / AL", inputs
    share = term("The goods' share", attribution.goods_share, step=process.at("goods_share"))
    return "ae = AttrEm × share / AL", [*inputs, share]


def _trace_per_unit(ctx: Context, one: Embedded) -> None:
    recipe, good = one.recipe, one.recipe.product.entry
    unit = f"{TONNES}/{_unit(recipe)}"
    for part in _EMISSIONS:
        label, own_step = f"{part.capitalize()} emissions of {good.label}", good.at(f"attributed.{part}")
        equation, inputs = _own_share(recipe, part)
        source = act("Annex III Eq. 57-58, 63")
        own = ctx.step(own_step, f"{label}, without precursors", recipe.own(part), unit, equation, source, inputs)
        ctx.step(
            good.at(f"per_functional_unit.{part}"),
            f"{label}, per {_unit(recipe)}",
            one.per_unit(part),
            unit,
            "SEE = ae + Σ m × SEE_i",
            act("Annex III Eq. 59-62"),
            [term("ae", own, unit, step=own_step), *_blend_terms(one, part)],
        )
    _trace_total(ctx, recipe, "per_functional_unit", {part: one.per_unit(part) for part in _EMISSIONS}, unit)


def _trace_per_tonne(ctx: Context, one: Embedded) -> None:
    recipe, good, unit = one.recipe, one.recipe.product.entry, _unit(one.recipe)
    content = term("Content", recipe.product.content, f"{unit}/t", path=good.path)
    figures = {part: getattr(one.per_tonne, part) for part in _EMISSIONS}
    for part, value in figures.items():
        per_unit = term("SEE", one.per_unit(part), f"{TONNES}/{unit}", step=good.at(f"per_functional_unit.{part}"))
        label, source = f"{part.capitalize()} emissions of {good.label}, per tonne", act("Annex III Eq. 64-66")
        ctx.step(good.at(f"per_tonne.{part}"), label, value, PER_TONNE, "SEE × content", source, [per_unit, content])
    _trace_total(ctx, recipe, "per_tonne", figures, PER_TONNE)
    inputs, equation = [allocation_factor(ctx)[1], recipe.benchmark_term], "SEFA = f × column A"
    if one.inputs:
        inputs += [content, *_blend_terms(one, "sefa")]
        equation += " + content × Σ inputs"
    label = f"Free allocation of {good.label}"
    ctx.step(good.at("per_tonne.sefa"), label, one.per_tonne.sefa, PER_TONNE, equation, _ALLOCATION, inputs)


def _trace_total(ctx: Context, recipe: Recipe, basis: str, parts: Mapping[str, Decimal], unit: str) -> None:
    good = recipe.product.entry
    inputs = [term(part.capitalize(), value, unit, step=good.at(f"{basis}.{part}")) for part, value in parts.items()]
    label, value = f"Embedded emissions of {good.label}, {basis.replace('_', ' ')}", parts["direct"] + parts["indirect"]
    ctx.step(good.at(f"{basis}.total"), label, value, unit, "direct + indirect", act("Art. 3(2)"), inputs)


def _trace_default_share(ctx: Context, one: Embedded) -> None:
    good, carried = one.recipe.product.entry, one.per_tonne
    unit = f"{TONNES}/kWh" if one.recipe.product.is_electricity else PER_TONNE
    inputs = [
        term("From default values", carried.default_direct + carried.default_indirect, unit),
        term("Total", carried.total, unit),
    ]
    label, equation = f"Default share of {good.label}", "from default values / total"
    ctx.step(good.at("default_share"), label, carried.default_share, "", equation, act("Annex IV 1.2(4)(b)"), inputs)
