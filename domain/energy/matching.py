"""Electricity that may count at its own factor: generation matched with delivery by the hour (Annex II D.4.3)."""

from collections.abc import Sequence
from decimal import Decimal

from domain.activity.electricity import ElectricitySource
from domain.context import Context
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, exceeds, lowest, reported, rounded, shown, total
from domain.result.series import MatchedMonth, Matching
from domain.series.access import NoSeries, by_month, hourly_energy, reporting_period
from domain.series.period import Period
from domain.trace import term

_BASIS = act("Annex II D.4.3")
_SERIES = ("generation_series", "delivery_series")
_NAMES = {
    "generation_series": "hourly readings of generation",
    "delivery_series": "hourly readings of delivery",
    "verification_report": "the verification report for its factor",
    "contract": "the contract",
    "grid_connection": "proof of a physical grid connection",
    "single_line_diagram": "the single line diagram",
}
# Half-way, on a logarithmic scale, between a right unit and one that is wrong by a thousand.
_UNIT_SLIP = 32


def hourly_matched(generation: Sequence[Decimal], delivery: Sequence[Decimal]) -> list[Decimal]:
    """Annex II D.4.3: the MWh of each hour that were both produced and delivered in it."""
    return list(map(min, generation, delivery))


def required_evidence(source: ElectricitySource) -> list[str]:
    """What Annex II D.4.3 and Art. 8 ask for beside the two series. The installation's own power needs no more."""
    if source.kind == "ppa":
        return ["verification_report", "contract", "grid_connection"]
    if source.kind == "direct_link":
        return ["verification_report", "single_line_diagram", *(["contract"] if source.shared else [])]
    return []


def matched_electricity(ctx: Context, source: ElectricitySource) -> tuple[Decimal, Matching | None]:
    """The MWh of own generation, a PPA or a direct link that count at its own factor."""
    generation, delivery = series = [hourly_energy(ctx, getattr(source, name), source.at(name)) for name in _SERIES]
    if ctx.unread(source) or NoSeries.BROKEN in series:
        return UNKNOWN, None
    missing = [name for name, hourly in zip(_SERIES, series, strict=True) if hourly is NoSeries.UNPROVEN]
    missing += [name for name in required_evidence(source) if not ctx.proven(getattr(source.evidence, name, None))]
    quantity = source.quantity.to("MWh") if source.quantity else UNKNOWN
    metered, months = ZERO, []
    if (
        not isinstance(generation, NoSeries)
        and not isinstance(delivery, NoSeries)
        and (period := reporting_period(ctx))
    ):
        hourly = hourly_matched(generation, delivery)
        metered, months = total(hourly), _months(period, generation, delivery, hourly)
        _check_meters(ctx, source, total(delivery), quantity)
    matched = ZERO if missing else lowest(metered, quantity)
    _explain(ctx, source, missing, matched, quantity)
    inputs = [
        term("Σ min(generation, delivery)", metered, "MWh", path=source.at("delivery_series")),
        term("Quantity consumed", quantity, "MWh", path=source.at("quantity")),
    ]
    equation = "0, for want of evidence" if missing else "min(Σ min(generation, delivery) by hour, quantity consumed)"
    ctx.step(source.at("matched"), "Electricity matched by the hour", matched, "MWh", equation, _BASIS, inputs)
    return matched, Matching(matched_mwh=reported(matched, 3), missing_evidence=missing, months=months)


def _explain(ctx: Context, source: ElectricitySource, missing: list[str], matched: Decimal, quantity: Decimal) -> None:
    factor = "the grid's default factor"
    if source.kind == "own_generation":
        factor = "the higher of its unit's factor and the grid's default"
    if missing:
        message = f"All of this electricity counts at {factor}. It lacks {'; '.join(_NAMES[name] for name in missing)}."
        ctx.warn("electricity_default_used", source.path, message, _BASIS)
    elif exceeds(quantity, matched):
        message = (
            f"{shown(matched)} of {shown(quantity)} MWh were generated and delivered in the same hour."
            f" The other {shown(quantity - matched)} MWh count at {factor}."
        )
        ctx.advise("electricity_unmatched", source.path, message, _BASIS)


def _check_meters(ctx: Context, source: ElectricitySource, delivered: Decimal, quantity: Decimal) -> None:
    if quantity and exceeds(delivered, _UNIT_SLIP * quantity):
        message = f"The readings add up to {shown(delivered)} MWh, for {shown(quantity)} MWh consumed. Are they in kWh?"
        ctx.warn("implausible_value", source.at("delivery_series"), message, _BASIS)
    for name in _SERIES:
        first = next(other for other in ctx.data.electricity_sources if getattr(other, name) == getattr(source, name))
        if first is not source:
            message = (
                f"'{first.label}' names the same readings, so a MWh could be matched twice."
                " Give each source its own share of the meter."
            )
            ctx.warn("series_shared", source.at(name), message, _BASIS)


def _months(
    period: Period, generation: Sequence[Decimal], delivery: Sequence[Decimal], hourly: Sequence[Decimal]
) -> list[MatchedMonth]:
    generated, delivered, matched = (by_month(period, series) for series in (generation, delivery, hourly))
    covered = by_month(period, (0 < used <= made for made, used in zip(generation, delivery, strict=True)))
    short = by_month(period, (used > made for made, used in zip(generation, delivery, strict=True)))
    return [
        MatchedMonth(
            month=month,
            generated_mwh=rounded(generated[month], 3),
            delivered_mwh=rounded(delivered[month], 3),
            matched_mwh=rounded(matched[month], 3),
            unmatched_mwh=rounded(delivered[month] - matched[month], 3),
            matched_hours=int(covered[month]),
            unmatched_hours=int(short[month]),
        )
        for month in generated
    ]
