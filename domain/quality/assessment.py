"""All checks of quality, in order. The findings stay with the context."""

from collections.abc import Sequence

from domain.activity.quality import InstallationQuality
from domain.activity.streams import SourceStream
from domain.context import Context
from domain.findings import act
from domain.goods.attribution import Attribution
from domain.quality import classes, cross_checks, ratings
from domain.quality.analyses import compare_laboratories, rate_analyses
from domain.quality.basis import monitoring_regulation
from domain.quality.closure import closures
from domain.quality.costs import cost_tests
from domain.quality.gaps import data_gaps
from domain.quality.goods import compare_goods
from domain.quality.opportunities import find_opportunities
from domain.quality.plant import Plant
from domain.quality.plausibility import check_plausibility
from domain.quality.propagation import propagate
from domain.quality.ranks import data_sources
from domain.quality.tiers import TIERS
from domain.quality.usual_streams import check_usual_streams
from domain.quality.what_if import Figures, WhatIf
from domain.quality.wording import some_of
from domain.quality.years import YEAR_CODES, compare_years
from domain.result import Result
from domain.result.details import Details, StreamDetail
from domain.result.quality import Quality, Rating

# The findings that concern the quality of the data. The calculation itself makes those of the last line.
FINDING_CODES = (
    *YEAR_CODES,
    *("implausible_value", "stream_missing", "entry_repeated", "factor_unusual", "usual_stream_absent"),
    *("uncertainty_above_limit", "uncertainty_by_exception", "uncertainty_improvable", "tier_below_expected"),
    *("analyses_too_few", "laboratory_unproven", "laboratory_differs", "purchases_differ", "stockpile_differs"),
    *("source_reason_missing", "balance_open", "cost_reasonable", "outage_long", "data_gap_incomplete"),
    *("quality_input_absent", "quality_input_incomplete", "standard_values_for_major_stream"),
    *("out_of_range", "efficiency_implausible", "corroboration_missing", "corroboration_differs", "data_gap"),
)
# With one of these, an entry may be incomplete or not the one that its id suggests.
_UNREADABLE = ("invalid_value", "unknown_field", "out_of_range", "duplicate_id", "reserved_id")


def assess(ctx: Context, result: Result, attributions: Sequence[Attribution], figures: Figures) -> None:
    """Fill the result's `quality`. `figures` is the calculation, for the what-ifs."""
    details, stated = result.details, ctx.data.quality or InstallationQuality()
    average = stated.average_emissions.value if stated.average_emissions else None
    result.quality = quality = Quality(category=classes.category_of(details, average), goods=compare_goods(ctx, result))
    is_sound = not any(finding.severity == "error" and finding.code in _UNREADABLE for finding in ctx.findings)

    plant = Plant(ctx.data, details)
    check_plausibility(ctx, plant, details)
    check_usual_streams(ctx, plant)

    _rate(ctx, details, quality)
    quality.data_sources = data_sources(ctx, details)
    quality.cost_tests = cost_tests(ctx, stated.improvements, details, quality)
    quality.data_gaps = data_gaps(ctx, details)
    quality.cross_checks += cross_checks.against_calculation(details)
    checks, findings = compare_years(result, [], stated)
    quality.cross_checks += checks
    ctx.findings += findings
    _advise_on_absent_input(ctx, quality)
    if is_sound:
        quality.closures = closures(ctx, result, stated)
        propagate(ctx.data, result, quality)
        find_opportunities(ctx, result, WhatIf(ctx, result, attributions, figures), quality)


def _rate(ctx: Context, details: Details, quality: Quality) -> None:
    category, installation = quality.category, classes.fossil_total(details)
    sizes = classes.stream_sizes(details.source_streams, category) if category else {}
    kilns = {good.process for good in details.goods if good.category == "cement_clinker"}
    kilns |= {made.process for made in details.intermediates if made.category == "cement_clinker"}
    for stream, detail in zip(ctx.data.source_streams, details.source_streams, strict=True):
        standing = (category, sizes[stream.path]) if category and stream.path in sizes else None
        rating = ratings.rate_stream(ctx, stream, detail, standing, kilns)
        rate_analyses(ctx, stream, detail, rating)
        _cross_check(ctx, stream, detail, rating, quality)
        if category:
            ratings.check_factor_tier(ctx, stream, rating, category)
        quality.source_streams.append(rating)
    for source, measured in zip(ctx.data.emission_sources, details.emission_sources, strict=True):
        quality.emission_sources.append(ratings.rate_source(ctx, source, measured, category, installation))


def _cross_check(ctx: Context, stream: SourceStream, detail: StreamDetail, rating: Rating, quality: Quality) -> None:
    quality.cross_checks += cross_checks.against_standard_factors(ctx, stream)
    if stated := stream.quality:
        laboratory = compare_laboratories(ctx, stream, stated)
        quality.cross_checks += filter(None, [laboratory, cross_checks.against_purchases(ctx, stream, stated, detail)])
        quality.cross_checks += cross_checks.against_stockpile(ctx, stream, stated)
        # A laboratory that has shown its competence stands for an accredited one (2018/2066 Art. 34).
        is_competent = laboratory and laboratory.agrees and stated.laboratory_certified
        if is_competent and stated.factor_source == "other_laboratory" and rating.kind:
            rating.factor_tier = TIERS[rating.kind].factor_highest


def _advise_on_absent_input(ctx: Context, quality: Quality) -> None:
    """One finding for all that is optional and absent, and one for all standard values, however large the plant."""
    streams = [one for one in quality.source_streams if one.expected_tier]
    measured = [one for one in quality.emission_sources if (one.kind or "").startswith("measured")]
    lacking = {
        "the uncertainty of {}, which must be at most 7.5 %": [one for one in measured if one.uncertainty is None],
        "the uncertainty of {}": [one for one in streams if one.uncertainty is None],
        "the source of the factors of {}": [one for one in streams if one.factor_tier is None],
    }
    asked = [text.format(some_of([one.name or one.id for one in found])) for text, found in lacking.items() if found]
    if asked:
        message = f"The verifier will ask for {'; '.join(asked)}. State them under data quality to have them checked."
        basis = f"{act('Annex II B.4.4, B.5.5, B.6.5')}; {monitoring_regulation('Art. 26')}"
        ctx.advise("quality_input_absent", "quality", message, basis)
    explained = {one.path for one in ctx.data.source_streams if one.quality and one.quality.factor_source}
    standard = [one for one in streams if one.size == classes.MAJOR and one.factor_tier == 1]
    if standard := [one for one in standard if (one.expected_factor_tier or 0) > 1 and one.path not in explained]:
        message = (
            f"Standard values give the factors of {some_of([one.name or one.id for one in standard])}. "
            "For major source streams, laboratory analyses are recommended."
        )
        ctx.advise("standard_values_for_major_stream", standard[0].path, message, act("Annex II B.5.5"))
