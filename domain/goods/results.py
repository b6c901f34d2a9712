"""The goods and precursors as the result gives them, rounded once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from domain.activity.fields import Entry
from domain.context import Context
from domain.goods.attribution import Attribution
from domain.goods.benchmarks import process_benchmark
from domain.goods.embedded import Embedded, carried_by
from domain.goods.precursors import Use
from domain.goods.production import content_of
from domain.goods.purchased import Purchase
from domain.goods.steps import trace_goods
from domain.goods.values import PLACES
from domain.numbers import UNKNOWN, ZERO, ratio, reported, trimmed
from domain.reference import LookupFailed, values
from domain.result import Embedded as Specific
from domain.result import GoodResult
from domain.result.details import ConsignmentDetail, Details, GoodDetail, IntermediateDetail, PrecursorDetail, UseDetail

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


def good_results(ctx: Context, embedded: Mapping[str, Embedded], details: Details) -> list[GoodResult]:
    trace_goods(ctx, embedded)
    details.goods = [_good_detail(ctx, one) for one in embedded.values()]
    return [good_result(one) for one in embedded.values()]


def good_result(one: Embedded) -> GoodResult:
    product, carried = one.recipe.product, one.per_tonne
    unit = product.kind.functional_unit if product.kind else None
    places = FINE_PLACES if unit in ("kg N", "kWh") else PLACES
    return GoodResult(
        id=product.entry.key,
        name=product.entry.name,
        cn_code=product.entry.cn_code,
        functional_unit=unit,
        clinker_content=trimmed(product.content) if unit == "t clinker" else None,
        nitrogen_content=trimmed(product.content) if unit == "kg N" else None,
        per_functional_unit=_specific(one.per_unit("direct"), one.per_unit("indirect"), places),
        per_tonne=None if product.is_electricity else _specific(carried.direct, carried.indirect, PLACES),
        default_share=reported(carried.default_share, PLACES),
        sefa=reported(ZERO if product.is_electricity else carried.sefa, PLACES),
    )


def _good_detail(ctx: Context, one: Embedded) -> GoodDetail:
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
    )
    if kind and not product.is_electricity and ctx.data.country:
        # These only stand beside the figures for comparison, so a gap in the tables is no finding.
        with suppress(LookupFailed):
            default = _comparable_default(ctx, kind, ctx.data.country, detail.benchmark_route)
            detail.default_value = reported(default.total, PLACES)
            detail.full_benchmark = ctx.reference.benchmark_b(kind, ctx.year, default.route).value
            if detail.benchmark_route:
                detail.full_benchmark = ctx.reference.benchmark_b(kind, ctx.year, detail.benchmark_route).value
    for batch in good.consignments:
        content = content_of(ctx, batch, kind) if kind else UNKNOWN
        figures = _specific(one.per_unit("direct") * content, one.per_unit("indirect") * content, PLACES)
        detail.consignments.append(
            ConsignmentDetail(id=batch.key, name=batch.name, path=batch.path, content=trimmed(content), **dict(figures))
        )
    return detail


def _comparable_default(ctx: Context, kind: values.Good, country: str, route: str | None) -> values.DefaultValue:
    """White and grey have different default values. Without a TARIC code, the good's own route tells its colour."""
    default = ctx.reference.default_value(kind, country, ctx.year)
    if not default.colour_assumed or route is None:
        return default
    colours = (replace(kind, taric_code=code) for code in kind.default_value_codes)
    defaults = (ctx.reference.default_value(colour, country, ctx.year) for colour in colours)
    return next((one for one in defaults if one.route == route), default)


def _actual_share(one: Embedded) -> Decimal:
    """Power that is all proven and free of emissions is all actual, though there are no emissions to share."""
    is_proven_clean = not one.recipe.mwh_per_unit.is_zero() and one.recipe.attribution.power.is_all_actual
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
                per_tonne=carried_by(use, embedded).per_tonne(),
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
