"""The emission factor of the electricity that each process consumes (Art. 9, Annex II D.4)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from domain.activity.electricity import ElectricitySource
from domain.activity.energy import EnergyUnit
from domain.activity.processes import ANY_SOURCE, Process
from domain.context import Context, stated
from domain.energy.heat import Generation
from domain.energy.matching import matched_electricity
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, exceeds, highest, known, ratio, settled, shown, total, trimmed
from domain.reference.cn_codes import ELECTRICITY
from domain.result.details import ElectricityDetail, ElectricitySourceDetail
from domain.trace import Term, term

FACTOR = "tCO2/MWh"
AVERAGE_STEP = "electricity.average_factor"
PRODUCTION_FACTOR_STEP = "electricity.production_factor"


@dataclass(frozen=True)
class PowerFactor:
    """In tCO2/MWh. `actual` is the part of it that rests on actual values."""

    value: Decimal
    actual: Decimal
    term: Term
    is_all_actual: bool = False


def _weighted(parts: list[tuple[Decimal, PowerFactor]]) -> tuple[Decimal, Decimal]:
    mwh = total(weight for weight, _ in parts)
    value = total(weight * factor.value for weight, factor in parts if not weight.is_zero())
    actual = total(weight * factor.actual for weight, factor in parts if not weight.is_zero())
    return ratio(value, mwh, ZERO), ratio(actual, mwh, ZERO)


class PowerSupply:
    """The installation's sources of electricity. A factor is worked out only when a process's emissions need it."""

    def __init__(self, ctx: Context, generation: Mapping[str, Generation], detail: ElectricityDetail) -> None:
        self._ctx, self._generation, self._detail = ctx, generation, detail
        self._sources = ctx.data.electricity_sources
        self._mwh = {source.path: ctx.need(source, "quantity", "MWh") for source in self._sources}
        self._named = {process.path: self._named_sources(process) for process in ctx.data.processes}
        self._consumed = total(self.consumed(process) for process in ctx.data.processes if process.electricity)
        listed = total(self._mwh.values())
        is_stated = self._sources or any(process.electricity for process in ctx.data.processes)
        detail.consumed_mwh = trimmed(highest(listed, self._consumed), 3) if is_stated else None
        detail.sources = [
            ElectricitySourceDetail(
                id=one.key, name=one.name, path=one.path, kind=one.kind, mwh=trimmed(self._mwh[one.path], 3)
            )
            for one in self._sources
        ]

    @staticmethod
    def consumed(process: Process) -> Decimal:
        """In MWh."""
        return total(part.to("MWh") for part in process.electricity.values()) if process.electricity else UNKNOWN

    @cached_property
    def generated(self) -> Decimal:
        """The MWh of all generators and cogeneration units."""
        is_open = self._ctx.dropped(self._ctx.data, "energy_units")
        return UNKNOWN if is_open else total(one.mwh for one in self._generation.values())

    @cached_property
    def production_factor(self) -> Decimal:
        """The tCO2/MWh of all of them together."""
        inputs = []
        for one in self._generation.values():
            unit = one.unit
            inputs.append(term(f"Electricity of {unit.label}", one.mwh, "MWh", path=unit.at("electricity")))
            inputs.append(term(f"Factor of {unit.label}", one.factor, FACTOR, step=unit.at("electricity_factor")))
        emissions = total(one.emissions for one in self._generation.values())
        factor = ratio(emissions, self.generated, ZERO if emissions.is_zero() else UNKNOWN)
        label, source = "Factor of all units together", act("Annex II D.4.1-2")
        return self._ctx.step(PRODUCTION_FACTOR_STEP, label, factor, FACTOR, "Σ (E × EF) / Σ E", source, inputs)

    def is_dedicated(self, process: Process) -> bool:
        """Whether Art. 9(2) applies."""
        named = bool(process.electricity) and ANY_SOURCE not in (process.electricity or ())
        return named and self._ctx.proven(process.electricity_evidence)

    def factor(self, process: Process) -> PowerFactor:
        ctx = self._ctx
        if ctx.dropped(process, "electricity_evidence") and ANY_SOURCE not in (process.electricity or ()):
            return PowerFactor(UNKNOWN, UNKNOWN, term("Emission factor", UNKNOWN, FACTOR))
        if not self.is_dedicated(process):
            if self._named[process.path]:
                message = "No evidence shows that it used these sources only, so the average of all applies."
                ctx.warn("electricity_average_used", process.at("electricity_evidence"), message, act("Art. 9(2)"))
            return self._average
        unknown = PowerFactor(UNKNOWN, UNKNOWN, term("Unknown source", UNKNOWN, FACTOR))
        parts = [
            (
                mwh if source and known(self._left[source.path]) else UNKNOWN,
                self._factors[source.path] if source else unknown,
            )
            for source, mwh in self._named[process.path]
        ]
        return self._mean(
            process.at("electricity_factor"), f"Electricity factor of {process.label}", "Art. 9(2)", parts
        )

    def _named_sources(self, process: Process) -> list[tuple[ElectricitySource | None, Decimal]]:
        path, what, parts = process.at("electricity"), "an electricity source", process.electricity or {}
        if list(parts) == [ANY_SOURCE]:
            return []
        return [
            (self._ctx.find(f"{path}.{id}", id, (ElectricitySource,), what), part.to("MWh"))
            for id, part in parts.items()
        ]

    def _mean(self, step: str, label: str, point: str, parts: list[tuple[Decimal, PowerFactor]]) -> PowerFactor:
        value, actual = _weighted(parts)
        inputs = [
            one for mwh, factor in parts for one in (term(f"Quantity at: {factor.term.name}", mwh, "MWh"), factor.term)
        ]
        self._ctx.step(step, label, value, FACTOR, "Σ (E × EF) / Σ E", act(point), inputs)
        is_all_actual = all(factor.is_all_actual for mwh, factor in parts if not mwh.is_zero())
        return PowerFactor(value, actual, term("Emission factor", value, FACTOR, step=step), is_all_actual)

    @cached_property
    def _left(self) -> dict[str, Decimal]:
        """What Art. 9(2) leaves of each source for the average, so that no MWh is claimed twice."""
        left = dict(self._mwh)
        for process in filter(self.is_dedicated, self._ctx.data.processes):
            for source, mwh in self._named[process.path]:
                if source:
                    left[source.path] = settled(left[source.path] - mwh)
        for source in self._sources:
            if exceeds(ZERO, left[source.path]):
                message = f"The processes take {shown(-left[source.path])} MWh more from this source than its quantity."
                left[source.path] = self._ctx.error(
                    "electricity_balance", source.at("quantity"), message, act("Art. 9(2)")
                )
        return left

    @cached_property
    def _average(self) -> PowerFactor:
        """Art. 9(1)."""
        ctx = self._ctx
        if ctx.dropped(ctx.data, "electricity_sources"):
            return PowerFactor(UNKNOWN, UNKNOWN, term("Emission factor", UNKNOWN, FACTOR))
        self._check_unlisted_units()
        average = self._mean_of_sources() if self._sources else self._grid
        self._detail.average_factor = trimmed(average.value, 8)
        return average

    def _mean_of_sources(self) -> PowerFactor:
        """Power beyond the listed sources has no proven origin, so it is no cleaner than the grid."""
        parts = [(self._left[source.path], self._factors[source.path]) for source in self._sources]
        listed = total(self._mwh.values())
        if exceeds(self._consumed, listed):
            message = (
                f"The processes consume {shown(self._consumed)} MWh, but the sources add up to {shown(listed)} MWh. "
                "The difference counts at no less than the grid's factor."
            )
            self._ctx.warn("electricity_balance", "electricity_sources", message, act("Art. 9(1)"))
            if not exceeds(_weighted(parts)[0], self._grid.value):
                parts.append((self._consumed - listed, self._grid))
        if all(mwh.is_zero() for mwh, _ in parts):
            return self._grid
        return self._mean(AVERAGE_STEP, "Average factor of the electricity", "Art. 9(1)", parts)

    @cached_property
    def _grid(self) -> PowerFactor:
        ctx, country = self._ctx, self._ctx.data.country
        found = (
            ctx.look_up("installation.country", lambda: ctx.reference.grid_factor(country, ctx.year))
            if country
            else None
        )
        if country is None and not (ctx.data.installation and ctx.unread(ctx.data.installation)):
            ctx.error("missing_value", "installation.country", "'Country' is missing. It selects the grid's factor.")
        if found is None:
            return PowerFactor(UNKNOWN, ZERO, term("Grid factor", UNKNOWN, FACTOR, path="installation.country"))
        self._detail.grid_factor = found.value
        return PowerFactor(
            found.value, ZERO, term(f"Grid factor ({found.country})", found.value, FACTOR, source=found.source)
        )

    @cached_property
    def _factors(self) -> dict[str, PowerFactor]:
        self._check_own_generation()
        pairs = zip(self._sources, self._detail.sources, strict=True)
        return {source.path: self._source_factor(source, detail) for source, detail in pairs}

    def _source_factor(self, source: ElectricitySource, detail: ElectricitySourceDetail) -> PowerFactor:
        """Annex II D.4: the actual factor for the matched part, and the default for the rest."""
        ctx, mwh, grid = self._ctx, self._mwh[source.path], self._grid
        if source.kind is None:
            ctx.missing(source, "kind")
        if source.kind == "grid" and (source.emission_factor or source.evidence):
            message = (
                f"Grid power counts at the default factor of {shown(grid.value)} {FACTOR}. No green certificate or "
                "stated factor lowers it: only own generation, a direct link or a PPA matched hour by hour does."
            )
            ctx.warn("electricity_default_used", source.at("emission_factor"), message, act("Annex II D.4"))
        matched, own, inputs, rest = ZERO, ZERO, [grid.term], grid.value
        if source.kind in ("own_generation", "ppa", "direct_link"):
            matched, detail.matching = matched_electricity(ctx, source)
            own, cited = self._actual_factor(source, matched)
            rest = highest(own, grid.value) if source.kind == "own_generation" else grid.value
            inputs = [
                stated("Quantity", source, "quantity"),
                term("Matched", matched, "MWh", step=source.at("matched")),
                cited,
                grid.term,
            ]
            detail.actual_factor = trimmed(own, 8)
        actual = ZERO if matched.is_zero() else ratio(matched, mwh, ZERO) * own
        value = actual + (ZERO if matched == mwh and not mwh.is_zero() else (1 - ratio(matched, mwh, ZERO)) * rest)
        if source.kind is None or ctx.unread(source):
            value = UNKNOWN
        default = "max(EF_unit, EF_grid)" if source.kind == "own_generation" else "EF_grid"
        equation = f"(matched × EF_actual + unmatched × {default}) / E" if len(inputs) > 1 else default
        ctx.step(
            source.at("factor"),
            f"Emission factor of {source.label}",
            value,
            FACTOR,
            equation,
            act("Annex II D.4"),
            inputs,
        )
        detail.actual_mwh, detail.factor = trimmed(matched, 3), trimmed(value, 8)
        return PowerFactor(value, actual, term(source.label, value, FACTOR, step=source.at("factor")), matched == mwh)

    def _actual_factor(self, source: ElectricitySource, matched: Decimal) -> tuple[Decimal, Term]:
        ctx = self._ctx
        if source.kind != "own_generation":
            is_unused = matched.is_zero() and source.emission_factor is None
            value = UNKNOWN if is_unused else ctx.need(source, "emission_factor", FACTOR)
            return value, stated("Actual factor", source, "emission_factor")
        unit = (
            ctx.find(source.at("unit"), source.unit, (EnergyUnit,), "a generator or cogeneration unit")
            if source.unit
            else None
        )
        if source.unit is None:
            ctx.missing(source, "unit")
        elif unit and unit.kind == "boiler":
            ctx.error("unknown_reference", source.at("unit"), f"'{unit.label}' is a boiler, and makes no electricity.")
        elif unit:
            value = self._generation[unit.key].factor
            return value, term(f"Factor of {unit.label}", value, FACTOR, step=unit.at("electricity_factor"))
        return UNKNOWN, term("Factor of the unit", UNKNOWN, FACTOR)

    def _check_unlisted_units(self) -> None:
        """A power plant that no source names would silently give way to a cleaner grid."""
        ctx, listed = self._ctx, {source.unit for source in self._sources}
        if any((good.cn_code or "").startswith(ELECTRICITY) for good in ctx.data.goods):
            return
        for key, one in self._generation.items():
            if key not in listed and exceeds(one.factor, self._grid.value):
                message = (
                    f"No electricity source names '{one.unit.label}', so its {shown(one.factor)} {FACTOR} reach no "
                    "good. If its power is used on site, add it as a source of own generation."
                )
                ctx.warn("own_generation_unlisted", one.unit.path, message, act("Art. 9(1)"))

    def _check_own_generation(self) -> None:
        taken: dict[str, Decimal] = defaultdict(Decimal)
        for source in self._sources:
            if source.kind == "own_generation" and source.unit and source.unit in self._generation:
                taken[source.unit] += self._mwh[source.path]
                made = self._generation[source.unit].mwh
                if exceeds(taken[source.unit], made):
                    message = (
                        f"{shown(taken[source.unit])} MWh are taken from '{source.unit}', "
                        f"which makes {shown(made)} MWh."
                    )
                    self._mwh[source.path] = self._ctx.error("electricity_balance", source.at("quantity"), message)
