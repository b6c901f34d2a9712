"""The goods and precursors as the result gives them: rounded once, each figure with its step in the trace."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from domain.activity.fields import Entry
from domain.context import Context
from domain.findings import act
from domain.goods.attribution import Attribution
from domain.goods.benchmarks import PER_TONNE, allocation_factor, process_benchmark
from domain.goods.embedded import Embedded, carried_uses, own_part
from domain.goods.precursors import Use
from domain.goods.production import content_of
from domain.goods.purchased import Purchase
from domain.goods.values import PLACES, Carried
from domain.ledger import TONNES
from domain.numbers import UNKNOWN, ZERO, ratio, reported, trimmed
from domain.reference import LookupFailed, values
from domain.result import Embedded as Specific
from domain.result import GoodResult
from domain.result.details import ConsignmentDetail, Details, GoodDetail, IntermediateDetail, PrecursorDetail, UseDetail
from domain.systems import groups
from domain.trace import Term, term

FINE_PLACES = 8


def _specific(direct: Decimal, indirect: Decimal, places: int) -> Specific:
    return Specific(
        direct=reported(direct, places), indirect=reported(indirect, places), total=reported(direct + indirect, places)
    )


def _classified(entry: Entry, cn_code: str | None, kind: values.Good | None) -> dict[str, Any]:
    named = {"id": entry.key, "name": entry.name, "path": entry.path, "cn_code": cn_code}
    if kind is None:
        return named
    return named | {"description": kind.description, "category": kind.category, "direct_only": kind.in_annex_ii}


def _carried(use: Use, embedded: Mapping[str, Embedded]) -> Carried:
    return embedded[use.product.entry.path].per_tonne if use.product else use.carried


def good_results(ctx: Context, embedded: Mapping[str, Embedded], details: Details) -> list[GoodResult]:
    upstream, results = _precursor_ids(embedded), []
    for path, one in embedded.items():
        product, carried = one.recipe.product, one.per_tonne
        unit = product.kind.functional_unit if product.kind else None
        _trace(ctx, one, embedded, unit or "unit")
        details.goods.append(_good_detail(ctx, one, upstream[path]))
        results.append(
            GoodResult(
                id=product.entry.key,
                name=product.entry.name,
                cn_code=product.entry.cn_code,
                functional_unit=unit,
                clinker_content=trimmed(product.content) if unit == "t clinker" else None,
                nitrogen_content=trimmed(product.content) if unit == "kg N" else None,
                per_functional_unit=_specific(
                    one.direct_per_unit, one.indirect_per_unit, FINE_PLACES if unit in ("kg N", "kWh") else PLACES
                ),
                per_tonne=None if product.is_electricity else _specific(carried.direct, carried.indirect, PLACES),
                default_share=reported(carried.default_share, PLACES),
                sefa=reported(ZERO if product.is_electricity else carried.sefa, PLACES),
            )
        )
    return results


def _precursor_ids(embedded: Mapping[str, Embedded]) -> dict[str, list[str]]:
    """The precursors in each good, through all stages on site."""
    uses = {path: [use for use, _ in one.recipe.uses] for path, one in embedded.items()}
    links = {path: {use.product.entry.path: ZERO for use in of_good if use.product} for path, of_good in uses.items()}
    found: dict[str, list[str]] = {}
    for group in groups(links):
        ids = {use.entry.source for path in group for use in uses[path] if use.entry.source}
        ids.update(id for path in group for other in links[path] for id in found.get(other, ()))
        found |= dict.fromkeys(group, sorted(ids))
    return found


def _use_terms(one: Embedded, embedded: Mapping[str, Embedded], part: str, scale: Decimal, unit: str) -> list[Term]:
    return [
        cited
        for use, tonnes in carried_uses(one.recipe, part)
        for cited in (
            term(f"m of {use.entry.source}", tonnes * scale, f"t/{unit}", path=use.entry.at("quantity")),
            term(
                f"{'SEFA' if part == 'sefa' else 'SEE'} of {use.entry.source}",
                getattr(_carried(use, embedded), part),
                PER_TONNE,
                step=use.traced_at and f"{use.traced_at}.{part}",
            ),
        )
    ]


def _trace(ctx: Context, one: Embedded, embedded: Mapping[str, Embedded], unit: str) -> None:
    recipe, good, attribution = one.recipe, one.recipe.product.entry, one.recipe.attribution
    process, per_unit, content = attribution.production.process, f"{TONNES}/{unit}", recipe.product.content
    figures = {"direct": one.direct_per_unit, "indirect": one.indirect_per_unit}
    for part, value in figures.items():
        origin = "electricity_emissions" if recipe.product.is_electricity and part == "direct" else f"attributed_{part}"
        inputs = [
            term("Attributed emissions", getattr(attribution, part), TONNES, step=process.at(origin)),
            term("Activity level", attribution.production.activity_level, unit, step=process.at("activity_level")),
        ]
        if attribution.goods_share != 1:
            inputs.append(term("The goods' share", attribution.goods_share, step=process.at("goods_share")))
        own, own_step = own_part(recipe, part), good.at(f"attributed.{part}")
        label = f"{part.capitalize()} emissions of {good.label}"
        ctx.step(
            own_step,
            f"{label}, without precursors",
            own,
            per_unit,
            "ae = AttrEm × share / AL",
            act("Annex III Eq. 57-58, 63"),
            inputs,
        )
        inputs = [term("ae", own, per_unit, step=own_step), *_use_terms(one, embedded, part, Decimal(1), unit)]
        step = good.at(f"per_functional_unit.{part}")
        ctx.step(
            step, f"{label}, per {unit}", value, per_unit, "SEE = ae + Σ m × SEE_i", act("Annex III Eq. 59-62"), inputs
        )
        if not recipe.product.is_electricity:
            inputs = [term("SEE", value, per_unit, step=step), term("Content", content, f"{unit}/t", path=good.path)]
            value = getattr(one.per_tonne, part)
            ctx.step(
                good.at(f"per_tonne.{part}"),
                f"{label}, per tonne",
                value,
                PER_TONNE,
                "SEE × content",
                act("Annex III Eq. 64-66"),
                inputs,
            )
    _trace_total(ctx, good, "per_functional_unit", figures, per_unit)
    carried = one.per_tonne
    from_defaults = term("From default values", carried.default_direct + carried.default_indirect, PER_TONNE)
    inputs = [from_defaults, term("Total", carried.total, PER_TONNE)]
    ctx.step(
        good.at("default_share"),
        f"Default share of {good.label}",
        carried.default_share,
        "",
        "from default values / total",
        act("Annex IV 1.2(4)(b)"),
        inputs,
    )
    if not recipe.product.is_electricity:
        _trace_total(ctx, good, "per_tonne", {"direct": carried.direct, "indirect": carried.indirect}, PER_TONNE)
        inputs = [allocation_factor(ctx)[1], *recipe.benchmark_terms, *_use_terms(one, embedded, "sefa", content, "t")]
        equation = "SEFA = f × (column A + Σ m × column A of intermediates) + Σ m × SEFA_i"
        ctx.step(
            good.at("per_tonne.sefa"),
            f"Free allocation of {good.label}",
            carried.sefa,
            PER_TONNE,
            equation,
            "2025/2620 Annex",
            inputs,
        )


def _trace_total(ctx: Context, good: Entry, basis: str, parts: Mapping[str, Decimal], unit: str) -> None:
    inputs = [term(part.capitalize(), value, unit, step=good.at(f"{basis}.{part}")) for part, value in parts.items()]
    label = f"Embedded emissions of {good.label}, {basis.replace('_', ' ')}"
    ctx.step(
        good.at(f"{basis}.total"),
        label,
        parts["direct"] + parts["indirect"],
        unit,
        "direct + indirect",
        act("Art. 3(2)"),
        inputs,
    )


def _good_detail(ctx: Context, one: Embedded, precursors: list[str]) -> GoodDetail:
    product, good, kind = one.recipe.product, one.recipe.product.entry, one.recipe.product.kind
    detail = GoodDetail(
        **_classified(good, good.cn_code, kind),
        process=one.recipe.attribution.production.process.key,
        sector=kind.sector if kind else None,
        tonnes=None if product.is_electricity else trimmed(product.amount, 6),
        activity_level=trimmed(product.activity_level, 6),
        indirect_actual_share=reported(_actual_share(one), PLACES),
        benchmark=trimmed(one.recipe.benchmark),
        benchmark_route="/".join(good.benchmark_route).upper() if good.benchmark_route else None,
        precursors=precursors,
    )
    if kind and not product.is_electricity and ctx.data.country:
        # These only stand beside the figures for comparison, so a gap in the tables is no finding.
        with suppress(LookupFailed):
            default = ctx.reference.default_value(kind, ctx.data.country, ctx.year)
            detail.default_value = reported(default.total, PLACES)
            detail.full_benchmark = ctx.reference.benchmark_b(kind, ctx.year, default.route).value
    for batch in good.consignments:
        content = content_of(ctx, batch, kind) if kind else UNKNOWN
        figures = _specific(one.direct_per_unit * content, one.indirect_per_unit * content, PLACES)
        detail.consignments.append(
            ConsignmentDetail(id=batch.key, name=batch.name, path=batch.path, content=trimmed(content), **dict(figures))
        )
    return detail


def _actual_share(one: Embedded) -> Decimal:
    """Power that is all proven and free of emissions is all actual, though there are no emissions to share."""
    attribution = one.recipe.attribution
    is_proven_clean = (
        not attribution.mwh_per_unit[one.recipe.product.entry.path].is_zero() and attribution.power.is_all_actual
    )
    return ratio(one.per_tonne.actual_indirect, one.per_tonne.indirect, Decimal(is_proven_clean))


def add_precursor_details(
    ctx: Context,
    details: Details,
    attributions: Sequence[Attribution],
    purchases: Sequence[Purchase],
    uses: Sequence[Use],
    embedded: Mapping[str, Embedded],
) -> None:
    used: dict[str, Decimal] = defaultdict(Decimal)
    for use in uses:
        entry = use.entry
        if use.purchase:
            used[use.purchase.entry.path] += use.tonnes
        details.precursor_uses.append(
            UseDetail(
                id=entry.key,
                name=entry.name,
                path=entry.path,
                process=use.production.process.key,
                source=entry.source,
                cn_code=use.kind.cn_code if use.kind else None,
                tonnes=trimmed(use.tonnes, 6),
                method=use.method,
                per_tonne=_carried(use, embedded).per_tonne(),
            )
        )
    details.purchased_precursors = [
        PrecursorDetail(
            **_classified(one.entry, one.entry.cn_code, one.kind),
            country=one.entry.country,
            year=one.year,
            year_proven=one.entry.year is not None and ctx.proven(one.entry.year_evidence),
            basis=one.basis,
            markup=one.markup,
            per_tonne=one.carried.per_tonne(),
            tonnes_used=trimmed(used[one.entry.path], 6),
        )
        for one in purchases
    ]
    details.intermediates = [
        IntermediateDetail(
            **_classified(made.entry, made.entry.cn_code, made.kind),
            process=attribution.production.process.key,
            tonnes=trimmed(ctx.need(made.entry, "quantity"), 6),
            benchmark=trimmed(process_benchmark(ctx, made.entry, made.kind)[0]),
        )
        for attribution in attributions
        for made in attribution.intermediates
    ]
