"""Fetches a series for the calculation, and turns what its reader says into findings."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from enum import Enum

from domain.activity.sources import Span
from domain.context import Context
from domain.findings import act
from domain.numbers import ZERO
from domain.series.files import SeriesError, StackSeries
from domain.series.period import Period

_PROVE_NOTHING = ("series_too_coarse", "series_outside_period")


class NoSeries(Enum):
    """Why there are no hourly values: nothing is claimed for an unproven series, and nothing known for a broken one."""

    UNPROVEN = "unproven"
    BROKEN = "broken"


def reporting_period(ctx: Context) -> Period | None:
    """The hours that the document reports on, or None if its year, period or timezone has a fault."""
    data, stated = ctx.data, ctx.data.period
    if data.year is None or (stated and ctx.unread(stated)):
        return None
    if data.installation and ctx.dropped(data.installation, "timezone"):
        return None
    timezone = (data.installation and data.installation.timezone) or "UTC"
    period = Period.of(data.year, timezone, stated.start if stated else None, stated.end if stated else None)
    is_sound = period.first_day.year == period.last_day.year == data.year and period.first_day <= period.last_day
    return period if is_sound else None


def hourly_energy(ctx: Context, name: str | None, path: str) -> Sequence[Decimal] | NoSeries:
    """MWh in each hour of the reporting period."""
    if name is None:
        return NoSeries.UNPROVEN
    period = reporting_period(ctx)
    if period is None or not ctx.files.exists(name):
        return NoSeries.BROKEN
    try:
        series = ctx.files.energy(name, period)
    except SeriesError as error:
        proves_nothing = error.code in _PROVE_NOTHING
        ctx.note("warning" if proves_nothing else "error", error.code, path, error.message, act("Annex II D"))
        return NoSeries.UNPROVEN if proves_nothing else NoSeries.BROKEN
    for note in series.notes:
        ctx.warn(note.code, path, note.message)
    return series.mwh


def stack_series(ctx: Context, name: str, path: str, period: Period) -> StackSeries | None:
    if not ctx.files.exists(name):
        return None
    try:
        series = ctx.files.stack(name, period)
    except SeriesError as error:
        ctx.error(error.code, path, error.message, act("Annex II B.6.2"))
        return None
    for note in series.notes:
        ctx.warn(note.code, path, note.message)
    return series


def hours_of(ctx: Context, spans: Iterable[Span], period: Period, *, whole: bool) -> set[int] | None:
    """The hours that lie wholly in the spans, or that they touch. None if a span has a fault."""
    hours_in: Callable[..., range] = period.hours_inside if whole else period.hours_touched
    hours: set[int] = set()
    is_sound = True
    for span in spans:
        if span.start is None or span.end is None:
            ctx.missing(span, "start" if span.start is None else "end")
            is_sound = False
        elif period.instant(span.end) <= period.instant(span.start):
            message = "The end is not after the start. It is the first moment after the span: the next day, for a day."
            ctx.error("span_reversed", span.at("end"), message)
            is_sound = False
        else:
            hours.update(hours_in(span.start, span.end))
            if not period.hours_touched(span.start, span.end):
                ctx.warn("span_outside_period", span.path, "This span lies outside the reporting period.")
    return hours if is_sound else None


def by_month(period: Period, hourly: Iterable[Decimal | int]) -> dict[int, Decimal]:
    """The sum of hourly values in each local month of the period."""
    sums = dict.fromkeys(period.months, ZERO)
    for month, value in zip(period.months, hourly, strict=True):
        sums[month] += value
    return sums
