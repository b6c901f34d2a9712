"""Electricity as a good: the quantity for which each declarant may use the actual factor (Annex II D.2.4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.electricity import ElectricityExport, ExportEvidence
from domain.activity.processes import Process
from domain.context import Context
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, exceeds, known, reported, rounded, shown, total
from domain.result.series import Addendum, ExportCriteria, ExportMonth
from domain.series.access import NoSeries, by_month, hourly_energy, hours_of, reporting_period
from domain.series.period import Period
from domain.trace import term

# Annex II D.2.4, criterion (c): 550 g of fossil CO2 per kWh, in tCO2/MWh.
HIGHEST_FACTOR = Decimal("0.550")
_BASIS = act("Annex II D.2.4")
# Meters and the year's accounts differ a little; more than this is a wrong file or unit.
_METER_TOLERANCE = Decimal("1.05")

Hourly = Sequence[Decimal]


@dataclass(frozen=True)
class _Grid:
    """The plant's output and all declarants' nominations together, in MWh by the hour."""

    period: Period
    generation: Hourly
    nominations: Hourly


def firm_nomination(route: Sequence[Hourly]) -> list[Decimal]:
    """Criterion (d): the MWh of each hour that were nominated in every country on the route."""
    return [min(hour) for hour in zip(*route, strict=True)]


def covered_by_generation(nomination: Decimal, all_nominations: Decimal, generation: Decimal) -> Decimal:
    """Criterion (d): one hour's nomination in MWh, cut pro rata if all nominations together exceed generation."""
    return nomination if all_nominations <= generation else nomination * generation / all_nominations


def within_contract(months: dict[int, Decimal], ppa_quantity: Decimal) -> dict[int, Decimal]:
    """Criterion (a): each month's MWh, in calendar order until the PPA's quantity is used up."""
    covered, left = {}, ppa_quantity
    for month, mwh in months.items():
        covered[month] = min(mwh, left)
        left -= covered[month]
    return covered


def addenda(ctx: Context, process: Process | None, factor: Decimal) -> list[Addendum]:
    """One addendum for each declarant. `process` makes the electricity, at `factor` tCO2/MWh."""
    exports = ctx.data.electricity_exports
    if not exports:
        return []
    generation = _generation(ctx, process)
    nominations = [_nomination(ctx, export) for export in exports]
    period = reporting_period(ctx)
    grid = None
    # One declarant's unreadable nominations leave every other's share of the output open.
    if period and generation is not NoSeries.BROKEN and NoSeries.BROKEN not in nominations:
        nothing = [ZERO] * period.hours
        readable = [hourly for hourly in nominations if not isinstance(hourly, NoSeries)]
        together = [total(hour) for hour in zip(nothing, *readable, strict=True)]
        grid = _Grid(period, nothing if isinstance(generation, NoSeries) else generation, together)
    found: dict[str, Addendum] = {}
    for export, nomination in zip(exports, nominations, strict=True):
        metered = not isinstance(generation, NoSeries) and not isinstance(nomination, NoSeries)
        addendum = _addendum(ctx, export, grid, nomination, _criteria(ctx, export, factor, metered), factor)
        if export.declarant_eori is None:
            ctx.missing(export, "declarant_eori")
        elif found.setdefault(export.declarant_eori, addendum) is not addendum:
            message = f"{export.declarant_eori} is listed twice. A declarant has one addendum: join the two entries."
            ctx.error("declarant_repeated", export.at("declarant_eori"), message, act("Art. 8(4)"))
            found[export.declarant_eori] = Addendum(declarant_eori=export.declarant_eori)
    return list(found.values())


def _generation(ctx: Context, process: Process | None) -> Hourly | NoSeries:
    if process is None:
        message = "Electricity is exported, but no process makes the good 2716 00 00. Add one."
        ctx.error("electricity_good_missing", "electricity_exports", message, act("Art. 8(4)"))
        return NoSeries.BROKEN
    if ctx.dropped(process, "generation_series"):
        return NoSeries.BROKEN
    generation = hourly_energy(ctx, process.generation_series, process.at("generation_series"))
    quantities = [good.quantity for good in process.goods if good.quantity and good.quantity.dimension == "energy"]
    made = total(quantity.to("MWh") for quantity in quantities)
    if quantities and not isinstance(generation, NoSeries) and total(generation) > _METER_TOLERANCE * made:
        message = f"The readings add up to {shown(total(generation))} MWh, but {shown(made)} MWh were produced."
        ctx.warn("implausible_value", process.at("generation_series"), f"{message} Check their unit.", _BASIS)
    return generation


def _nomination(ctx: Context, export: ElectricityExport) -> Hourly | NoSeries:
    path, names = export.at("nomination_series"), export.nomination_series
    route = [hourly_energy(ctx, name, f"{path}[{n}]" if len(names) > 1 else path) for n, name in enumerate(names)]
    if ctx.dropped(export, "nomination_series") or NoSeries.BROKEN in route:
        return NoSeries.BROKEN
    readable = [hourly for hourly in route if not isinstance(hourly, NoSeries)]
    return firm_nomination(readable) if route and len(readable) == len(route) else NoSeries.UNPROVEN


def _criteria(ctx: Context, export: ElectricityExport, factor: Decimal, metered: bool) -> ExportCriteria:
    shown_by = {name: ctx.proven(getattr(export.evidence, name, None)) for name in ExportEvidence.model_fields}
    return ExportCriteria(**shown_by, threshold=known(factor) and not exceeds(factor, HIGHEST_FACTOR), metering=metered)


def _unmet(criteria: ExportCriteria, factor: Decimal) -> list[str]:
    reasons = {
        "the power purchase agreement is not shown": criteria.ppa,
        "neither a direct connection nor the absence of congestion is shown": (
            criteria.direct_connection or criteria.no_congestion
        ),
        f"the factor of {shown(factor * 1000)} gCO2/kWh exceeds {shown(HIGHEST_FACTOR * 1000)}": (
            criteria.threshold or not known(factor)
        ),
        "the nominations are not documented": criteria.nominations,
        "generation and nominations are not both given by the hour": criteria.metering,
        "the monthly interim reports are not shown": criteria.monthly_reports,
    }
    return [reason for reason, is_met in reasons.items() if not is_met]


def _addendum(
    ctx: Context,
    export: ElectricityExport,
    grid: _Grid | None,
    nomination: Hourly | NoSeries,
    criteria: ExportCriteria,
    factor: Decimal,
) -> Addendum:
    addendum = Addendum(declarant_eori=export.declarant_eori or "", criteria=criteria)
    contract = ctx.need(export, "ppa_quantity", "MWh")
    congested = hours_of(ctx, export.congested, grid.period, whole=False) if grid else None
    if grid is None or congested is None or ctx.unread(export) or not known(contract):
        return addendum
    if unmet := _unmet(criteria, factor):
        message = f"This declarant must use the default value for all of its imports: {'; '.join(unmet)}."
        ctx.warn("export_ineligible", export.path, message, _BASIS)
    hourly = [ZERO] * grid.period.hours if isinstance(nomination, NoSeries) else nomination
    excluded = set() if criteria.direct_connection else congested
    covered = by_month(grid.period, _covered(grid, hourly, excluded))
    matched = within_contract(covered, contract)
    eligible = ZERO if unmet else total(matched.values()) if known(factor) else UNKNOWN
    inputs = [
        term("Nominated", total(hourly), "MWh", path=export.at("nomination_series")),
        term("Covered by generation in the same hour, without congestion", total(covered.values()), "MWh"),
        term("Quantity under the PPA", contract, "MWh", path=export.at("ppa_quantity")),
        term("Emission factor", factor, "tCO2/MWh"),
    ]
    equation = (
        "0, as a criterion is not met" if unmet else "min(Σ nomination × min(1, generation / Σ nominations), PPA)"
    )
    ctx.step(export.at("eligible"), "Electricity eligible for actual values", eligible, "MWh", equation, _BASIS, inputs)
    addendum.eligible_mwh = reported(eligible, 3)
    addendum.months = _months(grid, hourly, excluded, matched, counts=not unmet and known(factor))
    return addendum


def _covered(grid: _Grid, nomination: Hourly, excluded: set[int]) -> list[Decimal]:
    hours = enumerate(zip(nomination, grid.nominations, grid.generation, strict=True))
    return [ZERO if hour in excluded else covered_by_generation(*mwh) for hour, mwh in hours]


def _months(
    grid: _Grid, nomination: Hourly, excluded: set[int], matched: dict[int, Decimal], counts: bool
) -> list[ExportMonth]:
    nominated, generated = by_month(grid.period, nomination), by_month(grid.period, grid.generation)
    congested = by_month(grid.period, (mwh if hour in excluded else ZERO for hour, mwh in enumerate(nomination)))
    return [
        ExportMonth(
            month=month,
            nominated_mwh=rounded(nominated[month], 3),
            generated_mwh=rounded(generated[month], 3),
            congested_mwh=rounded(congested[month], 3),
            matched_mwh=rounded(mwh, 3),
            eligible_mwh=rounded(mwh if counts else ZERO, 3),
        )
        for month, mwh in matched.items()
    ]
