"""A measured source's tonnes of gas, from its readings: valid hours, shutdowns and data gaps (Annex II B.6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.sources import EmissionSource
from domain.context import Context
from domain.emissions import stack
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, known, ratio, shown, total, trimmed
from domain.result.series import MeasuredHours, MeasurementGap
from domain.series.access import hours_of, reporting_period, stack_series
from domain.series.files import Readings, StackSeries
from domain.series.period import Period, runs
from domain.trace import Term, term

Hourly = Sequence[Decimal | None]
"""A parameter's mean in each hour of the period, or None where the hour is not valid for it."""

_GAPS = act("Annex II B.6.2.6")


@dataclass(frozen=True)
class Measured:
    tonnes: Decimal
    hours: MeasuredHours | None = None
    gaps: list[MeasurementGap] = field(default_factory=list)


def measured_mass(ctx: Context, source: EmissionSource, gas: str) -> Measured:
    """The tonnes of gas in the source's series, on the trace as its `mass`."""
    period = reporting_period(ctx)
    if period is None or source.series is None:
        return Measured(UNKNOWN)
    shutdowns = hours_of(ctx, source.shutdowns, period, whole=True)
    series = stack_series(ctx, source.series, source.at("series"), period)
    if series is None or shutdowns is None:
        return Measured(UNKNOWN)
    return _Stack(ctx, source, gas, period, series).measured(shutdowns)


class _Stack:
    def __init__(self, ctx: Context, source: EmissionSource, gas: str, period: Period, series: StackSeries) -> None:
        self.ctx, self.source, self.gas, self.period, self.series = ctx, source, gas, period, series
        self.path = source.at("series")
        self.gaps: list[MeasurementGap] = []
        self.substituted: set[int] = set()
        self.substitutes: list[Term] = []

    def measured(self, shutdowns: set[int]) -> Measured:
        concentration = self._concentration()
        if concentration is None:
            return Measured(UNKNOWN)
        metered = self._summed(self._columns("flow") or self._columns("air"))
        operating = [hour for hour, flow in enumerate(metered) if hour not in shutdowns and flow != 0]
        self._check_shutdowns(shutdowns, concentration, metered)
        concentrations = self._with_substitutes("concentration", "g/Nm3", concentration, operating)
        if self.gas == "CO2" and (monoxide := self._columns("co")):
            filled = self._with_substitutes("carbon_monoxide", "g/Nm3", self._grams(monoxide[0], "CO"), operating)
            concentrations = [a + stack.carbon_monoxide_as_co2(b) for a, b in zip(concentrations, filled, strict=True)]
        flows = self._flows(metered, operating)
        tonnes = self._traced(stack.annual_mass(zip(concentrations, flows, strict=True)), flows)
        hours = MeasuredHours(
            operating=len(operating),
            idle=self.period.hours - len(operating),
            substituted=len(self.substituted),
            readings_per_hour=self.series.readings_per_hour,
        )
        return Measured(tonnes, hours, self.gaps)

    def _columns(self, parameter: str) -> list[Readings]:
        return [column for column in self.series.columns if column.parameter == parameter]

    def _means(self, column: Readings) -> Hourly:
        possible = self.series.readings_per_hour
        return [stack.hourly_mean(*hour, possible) for hour in zip(column.sums, column.counts, strict=True)]

    def _summed(self, columns: list[Readings], add: Callable[[list[Decimal]], Decimal] = total) -> Hourly:
        """Several columns as one, valid in the hours in which all of them are."""
        hours = ([mean for mean in means if mean is not None] for means in zip(*map(self._means, columns), strict=True))
        return [add(means) if len(means) == len(columns) else None for means in hours]

    def _grams(self, column: Readings, gas: str) -> Hourly:
        means = self._means(column)
        return _in_grams(means, gas) if column.unit == "%" else means

    def _direct(self) -> list[Readings]:
        return self._columns(self.gas.lower()) or self._columns("concentration")

    def _concentration(self) -> Hourly | None:
        """In g/Nm3: measured directly, or else as what the other components leave."""
        if direct := self._direct():
            return self._grams(direct[0], self.gas)
        if not (components := self._columns("component")):
            message = f"{self.source.series} has no concentration of {self.gas}. Check the gas, or the file's header."
            self.ctx.error("series_wrong_gas", self.path, message, act("Annex II B.6.2.2"))
            return None
        shares = self._summed(components, stack.indirect_concentration)
        if over := [hour for hour, share in enumerate(shares) if share is not None and share < 0]:
            message = f"The other components add up to more than 100 % in {self._described(over)}."
            self.ctx.error("out_of_range", self.path, message, act("Annex II Eq. 17"))
            return None
        return _in_grams(shares, self.gas)

    def _with_substitutes(self, parameter: str, unit: str, hourly: Hourly, operating: list[int]) -> list[Decimal]:
        """A concentration in each operating hour, by Eq. 19 where it has no valid one."""
        valid = [value for hour in operating if (value := hourly[hour]) is not None]
        missing = [hour for hour in operating if hourly[hour] is None]
        if not missing:
            return valid
        name = parameter.replace("_", " ")
        if len(valid) < 2:
            message = f"The {name} is not valid in {self._described(missing)}, and a substitute needs two valid hours."
            return [self.ctx.error("concentration_gap", self.path, message, _GAPS)] * len(operating)
        mean, deviation = stack.mean_and_deviation(valid)
        step = self.source.at(f"substitute_{parameter}")
        inputs = [term("C", mean, unit, path=self.path), term("σ", deviation, unit, path=self.path)]
        value = stack.substitute_concentration(mean, deviation)
        self.ctx.step(step, f"Substitute {name}", value, unit, "C* = C + 2σ", act("Annex II Eq. 19"), inputs)
        self.substitutes.append(term(f"Substitute {name}", value, unit, step=step))
        self._report(name, missing, value, unit, "the mean plus two standard deviations")
        return [value if (measured := hourly[hour]) is None else measured for hour in operating]

    def _flows(self, metered: Hourly, operating: list[int]) -> list[Decimal]:
        """Nm3 of flue gas in each operating hour."""
        flows = {hour: flow for hour in operating if (flow := metered[hour]) is not None}
        if not self._columns("flow"):
            flows = self._from_air(flows)
        missing = [hour for hour in operating if hour not in flows]
        substitute = self._substitute_flow(missing) if missing else ZERO
        return [flows.get(hour, substitute) for hour in operating]

    def _from_air(self, air: dict[int, Decimal]) -> dict[int, Decimal]:
        oxygen = self._with_substitutes("oxygen", "%", self._means(self._columns("oxygen")[0]), list(air))
        if not known(*oxygen) or self._oxygen_is_impossible(dict(zip(air, oxygen, strict=True))):
            return dict.fromkeys(air, UNKNOWN)
        return {hour: stack.flue_gas_flow(air[hour], share / 100) for hour, share in zip(air, oxygen, strict=True)}

    def _oxygen_is_impossible(self, oxygen: dict[int, Decimal]) -> bool:
        basis = act("Annex II Eq. 29")
        if pure := [hour for hour, share in oxygen.items() if share >= 100]:
            self.ctx.error("out_of_range", self.path, f"Oxygen is 100 % or more in {self._described(pure)}.", basis)
        elif oxygen and 0 < max(oxygen.values()) <= stack.OXYGEN_IN_DRY_AIR:
            message = f"Oxygen is never above {shown(max(oxygen.values()))} %. Is it a fraction? Write 3 for 3 %."
            self.ctx.warn("implausible_value", self.path, message, basis)
        return bool(pure)

    def _substitute_flow(self, missing: list[int]) -> Decimal:
        path = self.source.at("substitute_flow")
        if self.source.substitute_flow is None:
            message = (
                f"The flow is not valid in {self._described(missing)}. Give a substitute flow from a mass or energy"
                " balance, or list the hours as shutdowns if the plant stood still."
            )
            return self.ctx.error("flow_gap", path, message, _GAPS)
        flow = self.source.substitute_flow.to("Nm3/h")
        if not flow:
            message = "A substitute flow of zero makes the gaps emit nothing. List real standstills as shutdowns."
            self.ctx.warn("implausible_value", path, message, _GAPS)
        self.substitutes.append(term("Substitute flow", flow, "Nm3/h", path=path))
        self._report("flow", missing, flow, "Nm3/h", "the substitute flow")
        return flow

    def _report(self, parameter: str, hours: list[int], substitute: Decimal, unit: str, origin: str) -> None:
        self.substituted.update(hours)
        for run in runs(hours):
            start, end = self.period.start_of(run.start), self.period.start_of(run.stop)
            value = trimmed(substitute, 6)
            self.gaps.append(
                MeasurementGap(parameter=parameter, start=start, end=end, hours=len(run), substitute=value, unit=unit)
            )
        message = (
            f"The {parameter} has fewer than 80 % of its readings in {self._described(hours)}."
            f" In its place stands {origin}, {shown(substitute, 6)} {unit}."
        )
        self.ctx.warn("data_gap", self.path, message, _GAPS)

    def _check_shutdowns(self, shutdowns: set[int], concentration: Hourly, flow: Hourly) -> None:
        if emitting := [hour for hour in sorted(shutdowns) if concentration[hour] and flow[hour]]:
            message = f"The readings show {self.gas} flowing in {self._described(emitting)}, which count as shut down."
            self.ctx.warn("readings_in_shutdown", self.source.at("shutdowns"), message, act("Annex II B.6.2.1"))

    def _described(self, hours: list[int]) -> str:
        first = self.period.label(hours[0])
        return f"the hour from {first}" if len(hours) == 1 else f"{len(hours)} hours, the first from {first}"

    def _traced(self, tonnes: Decimal, flows: list[Decimal]) -> Decimal:
        volume = total(flows)
        weighted = ratio(tonnes * stack.GRAMS_PER_TONNE, volume, ZERO)
        from_air = None if self._columns("flow") else act("Annex II Eq. 29")
        indirect = None if self._direct() else act("Annex II Eq. 17")
        inputs = [
            term("Operating hours", Decimal(len(flows)), "h", path=self.path),
            term("Flue gas", volume, "Nm3", path=self.path, source=from_air),
            term("Concentration, weighted by flow", weighted, "g/Nm3", path=self.path, source=indirect),
            *self.substitutes,
        ]
        equation = "GHG = Σ (concentration × V) × 10⁻⁶"
        label = f"Measured {self.gas}"
        return self.ctx.step(self.source.at("mass"), label, tonnes, "t", equation, act("Annex II Eq. 16"), inputs)


def _in_grams(percent_by_volume: Hourly, gas: str) -> Hourly:
    return [None if share is None else stack.mass_concentration(share, gas) for share in percent_by_volume]
