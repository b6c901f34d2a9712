"""Whether a stream was analysed often enough, and whether its laboratory can be trusted."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from statistics import mean, stdev, variance

from domain.activity.quality import StreamQuality
from domain.activity.streams import SourceStream
from domain.context import Context
from domain.findings import act
from domain.numbers import ZERO
from domain.quality.basis import order_of_2008
from domain.quality.cross_checks import cross_check
from domain.quality.kinds import analysed_as
from domain.quality.wording import joined, roughly
from domain.result.details import StreamDetail
from domain.result.quality import CrossCheck, Rating
from domain.series.period import Period

# 2025/2547 Annex II B.5.4.2, Table 1: so often a year at least, and once for so many tonnes or tonnes of CO2.
_FREQUENCIES: dict[str, tuple[int, int | None, int | None]] = {
    "natural_gas": (52, None, None),
    "other_gas": (365, None, None),
    "fuel_oil": (6, 20_000, None),
    "coal": (6, 20_000, None),
    "other_fuel": (4, 10_000, None),
    "untreated_waste": (4, 5_000, None),
    "treated_waste": (4, 10_000, None),
    "carbonate": (4, 50_000, None),
    "clay": (4, None, 50_000),
    "other_material": (4, None, 50_000),
}
# Student's t for a two-sided 95 % interval. Between two degrees of freedom the lower is taken.
_T_95 = {1: "12.706", 2: "4.303", 3: "3.182", 4: "2.776", 5: "2.571", 6: "2.447", 7: "2.365", 8: "2.306"}
_T_95 |= {9: "2.262", 10: "2.228", 11: "2.201", 15: "2.131", 20: "2.086", 30: "2.042", 60: "2.000", 120: "1.980"}
_DAYS = 365
_FEWEST_REPEATS = 5
_LABORATORY = order_of_2008("III-2.b")


def minimum_analyses(row: str, tonnes: Decimal, co2: Decimal, days: int = _DAYS) -> int:
    yearly, per_tonnes, per_co2 = _FREQUENCIES[row]
    by_amount = tonnes / per_tonnes if per_tonnes else co2 / per_co2 if per_co2 else ZERO
    return max(ceil(Decimal(yearly * days) / _DAYS), ceil(by_amount), 1)


def sufficient_analyses(results: Sequence[Decimal], limit: Decimal) -> int | None:
    """How many bring the mean's uncertainty to a third of `limit`, the percentage allowed to the quantity."""
    if len(results) < 2 or not any(results):
        return None
    student = Decimal(_T_95[max(freedom for freedom in _T_95 if freedom < len(results))])
    return max(1, ceil((student * 100 * stdev(results) / mean(results) * 3 / limit) ** 2))


def rate_analyses(ctx: Context, stream: SourceStream, detail: StreamDetail, rating: Rating) -> None:
    stated = stream.quality.analyses if stream.quality else None
    rating.analyses = stated if stated is not None else len(stream.batches) or None
    if rating.analyses is None or detail.quantity is None or detail.emissions is None:
        return
    tonnes = detail.quantity.value if detail.quantity.unit == "t" else ZERO
    co2 = abs(detail.emissions + (detail.zero_rated or ZERO))
    rating.expected_analyses = minimum_analyses(analysed_as(stream), tonnes, co2, _days(ctx))
    if limit := rating.expected_uncertainty:
        counts = (sufficient_analyses(_results(stream, name), limit) for name in _ANALYSED_FACTORS)
        rating.sufficient_analyses = max(filter(None, counts), default=None)
    enough = min(rating.expected_analyses, rating.sufficient_analyses or rating.expected_analyses)
    if rating.analyses < enough and rating.expected_tier:
        spread = f" The spread of the results calls for {rating.sufficient_analyses}." * bool(
            rating.sufficient_analyses
        )
        message = f"Analyses in the year: {rating.analyses}. Recommended: {rating.expected_analyses}.{spread}"
        path = stream.at("batches" if stated is None else "quality.analyses")
        ctx.advise("analyses_too_few", path, message, f"{act('Annex II B.5.4.2')}; {order_of_2008('III-3')}")


_ANALYSED_FACTORS = ("ncv", "emission_factor", "carbon_content")


def _results(stream: SourceStream, name: str) -> list[Decimal]:
    stated = [result for batch in stream.batches if (result := getattr(batch, name))]
    return [result.value for result in stated] if len({result.dimension for result in stated}) == 1 else []


def _days(ctx: Context) -> int:
    if (stated := ctx.data.period) is None:
        return _DAYS
    period = Period.of(ctx.year, start=stated.start, end=stated.end)
    return min(_DAYS, max(1, (period.last_day - period.first_day).days + 1))


def compare_laboratories(ctx: Context, stream: SourceStream, quality: StreamQuality) -> CrossCheck | None:
    """The means may differ by two standard deviations of their difference."""
    path = quality.at("laboratory_comparison")
    own = [one.own for one in quality.laboratory_comparison if one.own is not None]
    accredited = [one.accredited for one in quality.laboratory_comparison if one.accredited is not None]
    repeats = min(len(own), len(accredited))
    if quality.factor_source == "other_laboratory" or quality.laboratory_comparison:
        lacking = ["a certificate under ISO 9001"] * (not quality.laboratory_certified)
        lacking += ["a yearly comparison of at least five samples"] * (repeats < _FEWEST_REPEATS)
        if lacking:
            message = f"A laboratory that is not accredited should show its competence by {joined(lacking)}."
            ctx.advise("laboratory_unproven", path, message, f"{act('Annex II B.5.4.3')}; {_LABORATORY}")
    if repeats < _FEWEST_REPEATS or not any(accredited):
        return None
    ours, theirs = mean(own), mean(accredited)
    allowed = 2 * (variance(own) / len(own) + variance(accredited) / len(accredited)).sqrt()
    label = f"Laboratory of {stream.label} against an accredited one"
    check = cross_check("laboratory", path, label, (ours, theirs, ""), 100 * allowed / theirs, _LABORATORY)
    if not check.agrees:
        understates = (ours < theirs) != (stream.direction == "output")
        message = (
            f"Your laboratory finds {roughly(ours)} and the accredited one {roughly(theirs)}: more than two standard "
            f"deviations ({roughly(allowed)}) apart. Find the cause."
        )
        advice = " It may understate emissions, so adjust the whole year conservatively." * understates
        ctx.warn("laboratory_differs", path, message + advice, _LABORATORY)
    return check
