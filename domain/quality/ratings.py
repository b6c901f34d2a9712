"""Each stream and source: its size, its uncertainty, and the tier it reaches against the tier expected."""

from collections.abc import Set
from decimal import Decimal

from domain.activity.quality import SourceQuality
from domain.activity.sources import EmissionSource
from domain.activity.streams import SourceStream
from domain.context import Context
from domain.findings import act
from domain.numbers import ZERO, shown, trimmed
from domain.quality import tiers, uncertainty
from domain.quality.basis import monitoring_regulation
from domain.quality.classes import MAJOR, MINOR, source_size
from domain.quality.kinds import stream_kind
from domain.result.details import StreamDetail
from domain.result.quality import Category, Rating
from domain.result.series import SourceDetail

PLACES = 3
# 2025/2547 Annex II B.6.5, in percent: required, allowed by exception, and recommended above so many tonnes.
REQUIRED, BY_EXCEPTION = Decimal("7.5"), Decimal(10)
_RECOMMENDED_MEASURED = (Decimal("2.5"), 100_000)
# 2025/2547 Annex II B.4.4.
_RECOMMENDED_CALCULATED = (Decimal("1.5"), 500_000)
_REASONS_FOR_A_LOWER_TIER = ("not_feasible", "unreasonable_cost")


def factor_source(stream: SourceStream, detail: StreamDetail) -> str | None:
    """As stated; or the standard value, if the tables gave every factor."""
    if stream.quality and stream.quality.factor_source:
        return stream.quality.factor_source
    factors = [factor for factor in (detail.ncv, detail.emission_factor, detail.carbon_content) if factor]
    return "standard_value" if factors and all(factor.source for factor in factors) else None


def rate_stream(
    ctx: Context, stream: SourceStream, detail: StreamDetail, standing: tuple[Category, str] | None, kilns: Set[str]
) -> Rating:
    quality, kind = stream.quality, stream_kind(stream, not kilns.isdisjoint(detail.shares))
    rating = Rating(id=detail.id, name=detail.name, path=detail.path, emissions=detail.emissions, kind=kind)
    if (reached := uncertainty.of_quantity(ctx, stream)) is not None:
        rating.uncertainty, rating.tier = trimmed(reached, PLACES), tiers.TIERS[kind].reached(reached)
        if quality and quality.factor_uncertainty:
            together = uncertainty.of_product([reached, quality.factor_uncertainty.number])
            rating.emissions_uncertainty = trimmed(together, PLACES)
        _recommend(ctx, rating, _RECOMMENDED_CALCULATED, act("Annex II B.4.4"))
    if source := factor_source(stream, detail):
        rating.factor_tier = min(tiers.FACTOR_TIERS[source], tiers.TIERS[kind].factor_highest)
    if standing:
        _expect(ctx, rating, kind, standing, quality.reason if quality else None)
        rating.expected_factor_tier = tiers.expected_factor_tier(kind, *standing)
    return rating


def check_factor_tier(ctx: Context, stream: SourceStream, rating: Rating, category: Category) -> None:
    """Only for a source that the operator has named. Standard values get one piece of advice together."""
    quality, reached, expected = stream.quality, rating.factor_tier, rating.expected_factor_tier
    if not (quality and quality.factor_source and reached and expected and rating.size):
        return
    if reached < _lowest(expected, (category, rating.size), quality.reason):
        message = (
            f"The factors reach tier {reached}, where the EU ETS expects tier {expected} of this stream. "
            f"{_remedy(quality.reason, 'Have them analysed')}"
        )
        ctx.advise("tier_below_expected", quality.at("factor_source"), message, monitoring_regulation("Art. 26"))


def rate_source(
    ctx: Context, source: EmissionSource, detail: SourceDetail, category: Category | None, installation: Decimal | None
) -> Rating:
    kinds = {"CO2": "measured_co2", "N2O": "measured_n2o", "PFC": "pfc"}
    kind = kinds.get(detail.gas or "") if source.method != "other" else None
    rating = Rating(id=detail.id, name=detail.name, path=detail.path, emissions=detail.emissions, kind=kind)
    if detail.emissions is not None and installation is not None:
        rating.size = source_size(detail.emissions, installation)
    if (reached := uncertainty.of_source(source.quality)) is not None and source.quality:
        rating.uncertainty = rating.emissions_uncertainty = trimmed(reached, PLACES)
        rating.tier = tiers.TIERS[kind].reached(reached) if kind else None
        if source.method == "measurement":
            _check_measurement(ctx, source.quality, rating, reached)
    if category and kind and rating.size:
        _expect(ctx, rating, kind, (category, rating.size), source.quality.reason if source.quality else None)
    elif category and source.method == "other":
        _expect_of_other_method(ctx, rating, category)
    return rating


def _check_measurement(ctx: Context, quality: SourceQuality, rating: Rating, reached: Decimal) -> None:
    """The one limit on uncertainty that the act itself sets."""
    basis, path = act("Annex II B.6.5"), quality.at("uncertainty")
    stated = f"The measurement's uncertainty is {shown(reached)} %"
    if reached > BY_EXCEPTION:
        message = f"{stated}. At most {REQUIRED} % is allowed, or {BY_EXCEPTION} % for a minor source or by exception."
        ctx.error("uncertainty_above_limit", path, message, basis)
    elif reached > REQUIRED and rating.size == MAJOR and not quality.exceptional_circumstances:
        message = f"{stated}. A major source must reach {REQUIRED} %, unless you state exceptional circumstances."
        ctx.error("uncertainty_above_limit", path, message, basis)
    elif reached > REQUIRED:
        why = "for a minor source" if rating.size == MINOR else "for a minor source or in exceptional circumstances"
        ctx.warn("uncertainty_by_exception", path, f"{stated}, which may be allowed only {why}.", basis)
    else:
        _recommend(ctx, rating, _RECOMMENDED_MEASURED, basis)


def _recommend(ctx: Context, rating: Rating, recommended: tuple[Decimal, int], basis: str) -> None:
    limit, tonnes = recommended
    if rating.uncertainty and rating.uncertainty > limit and abs(rating.emissions or ZERO) > tonnes:
        message = (
            f"The uncertainty is {shown(rating.uncertainty)} %. Above {shown(Decimal(tonnes))} tCO2e a year, "
            f"{limit} % or better is recommended."
        )
        ctx.advise("uncertainty_improvable", f"{rating.path}.quality.uncertainty", message, basis)


def _lowest(expected: int, standing: tuple[Category, str], reason: str | None) -> int:
    return tiers.lowest_with_reason(expected, *standing) if reason in _REASONS_FOR_A_LOWER_TIER else expected


def _remedy(reason: str | None, better: str) -> str:
    if reason in _REASONS_FOR_A_LOWER_TIER:
        return "That is lower than your reason covers there, so plan an improvement."
    return f"{better}, or say why that is not feasible or costs unreasonably much."


def _expect(ctx: Context, rating: Rating, kind: str, standing: tuple[Category, str], reason: str | None) -> None:
    category, rating.size = standing
    rating.expected_tier = expected = tiers.expected_tier(kind, *standing)
    if expected is None:
        return
    rating.expected_uncertainty = tiers.TIERS[kind].limits[expected - 1]
    if rating.tier is not None and rating.uncertainty and rating.tier < _lowest(expected, standing, reason):
        reached = f"tier {rating.tier}" if rating.tier else "no tier"
        message = (
            f"An uncertainty of {shown(rating.uncertainty)} % reaches {reached}. "
            f"In a category {category.letter} installation the EU ETS expects tier {expected} "
            f"({rating.expected_uncertainty} %). {_remedy(reason, 'Measure it better')}"
        )
        point = "Art. 41" if kind.startswith("measured") else "Art. 26"
        ctx.advise("tier_below_expected", f"{rating.path}.quality.uncertainty", message, monitoring_regulation(point))


def _expect_of_other_method(ctx: Context, rating: Rating, category: Category) -> None:
    """Art. 22 limits the uncertainty of the whole installation, so a source exceeds it if its error alone does."""
    rating.expected_uncertainty = limit = tiers.FALL_BACK[category.letter]
    if rating.uncertainty and rating.emissions and rating.uncertainty * rating.emissions > limit * category.emissions:
        message = (
            f"This source alone makes the installation's emissions uncertain by more than the {limit} % that the "
            f"EU ETS allows a category {category.letter} installation with a method of its own."
        )
        ctx.advise(
            "tier_below_expected", f"{rating.path}.quality.uncertainty", message, monitoring_regulation("Art. 22")
        )
