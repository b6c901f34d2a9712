"""The lengths of the bars on the results page, in percent of their chart."""

from calendar import month_abbr
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from domain.numbers import rounded
from domain.quality.goods import specific_value
from domain.result import GoodResult, Result
from domain.result.details import GoodDetail
from domain.result.series import ExportMonth, MatchedMonth

_ZERO = Decimal(0)


class Segment(NamedTuple):
    kind: str
    start: Decimal
    length: Decimal


class Bar(NamedTuple):
    label: str
    value: Decimal
    segments: list[Segment]


class GoodChart(NamedTuple):
    """A good beside what it compares with, all in `unit`. `steps` begins the ids of its figures in the trace."""

    good: GoodResult
    detail: GoodDetail
    steps: str
    unit: str
    default_value: Decimal | None
    against_default: Decimal | None
    bars: list[Bar]


def good_charts(result: Result, goods: Sequence[GoodResult]) -> list[GoodChart]:
    details = {each.id: each for each in result.details.goods}
    defaults = {each.id: each.default_value for each in result.quality.goods}
    return [_good_chart(good, details[good.id], defaults.get(good.id)) for good in goods if good.id in details]


def _good_chart(good: GoodResult, detail: GoodDetail, electricity_default: Decimal | None) -> GoodChart:
    own = good.per_tonne or good.per_functional_unit
    steps = f"{detail.path}.{'per_tonne' if good.per_tonne else 'per_functional_unit'}"
    unit = "tCO2e/t"
    total, default, parts = own.total, detail.default_value, {"direct": own.direct, "indirect": own.indirect}
    if good.functional_unit == "kWh":
        # Electricity's default value is given per MWh.
        total, unit = specific_value(good)
        default, parts = electricity_default, {"direct": total}
    rows = [
        ("This installation", total, parts),
        ("Default value", default, {"default": default}),
        ("Benchmark", detail.full_benchmark, {"benchmark": detail.full_benchmark}),
    ]
    against = (total - default) / default if total is not None and default else None
    bars = _bars((label, value, parts) for label, value, parts in rows if value is not None)
    return GoodChart(good, detail, steps, unit, default, against, bars)


def matching_bars(months: Sequence[MatchedMonth]) -> list[Bar]:
    return _bars(
        (month_abbr[each.month], each.delivered_mwh, {"direct": each.matched_mwh, "default": each.unmatched_mwh})
        for each in months
    )


def export_bars(months: Sequence[ExportMonth]) -> list[Bar]:
    parts = ({"direct": each.eligible_mwh, "default": each.nominated_mwh - each.eligible_mwh} for each in months)
    return _bars((month_abbr[each.month], each.nominated_mwh, part) for each, part in zip(months, parts, strict=True))


def _bars(rows: Iterable[tuple[str, Decimal, dict[str, Decimal | None] | dict[str, Decimal]]]) -> list[Bar]:
    """On one scale, from zero to the greatest value."""
    listed = list(rows)
    greatest = max((value for _, value, _ in listed), default=_ZERO)
    bars = []
    for label, value, parts in listed:
        segments, start = [], _ZERO
        for kind, part in parts.items():
            if part is not None and part > 0 and greatest > 0:
                segments.append(Segment(kind, start, rounded(part * 100 / greatest, 2)))
                start += segments[-1].length
        bars.append(Bar(label, value, segments))
    return bars
