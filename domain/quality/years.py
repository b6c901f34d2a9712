"""This year against earlier years, per tonne of product (French order of 31 March 2008, Annex I V-3.c)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from domain.activity.quality import EarlierYear, InstallationQuality
from domain.findings import Finding
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import ZERO, exact, total
from domain.quality.classes import DE_MINIMIS
from domain.quality.cross_checks import HORIZONTAL, cross_check
from domain.quality.goods import specific_value
from domain.quality.wording import roughly, some_of
from domain.quantities import base_unit
from domain.reference.cn_codes import format_cn_code
from domain.result import Result
from domain.result.quality import CrossCheck

DEFAULT_TOLERANCE = Decimal(10)
# This year and two before it, as on the form of the French order of 1 April 2010.
EARLIER_YEARS = 2
# A wrong output moves every figure per tonne, and a finding for each would bury the rest.
_MOST_FINDINGS = 5
YEAR_CODES = ("differs_from_earlier_year", "stream_discontinued")


@dataclass(frozen=True)
class Figure:
    label: str
    path: str
    value: Decimal
    unit: str
    # The ids of the goods that it serves, if it goes straight into their processes.
    goods: tuple[str, ...] = ()

    def per(self, output: Decimal, unit: str) -> "Figure":
        return replace(self, value=self.value / output, unit=f"{self.unit}/{unit}")


@dataclass
class YearFigures:
    """A year's totals and its goods' values, by kind and id. `output` is in t, or in MWh if only power is made."""

    year: int
    output: Decimal = ZERO
    unit: str = "t"
    tonnes: dict[str, Decimal] = field(default_factory=dict)
    totals: dict[tuple[str, str], Figure] = field(default_factory=dict)
    goods: dict[tuple[str, str], Figure] = field(default_factory=dict)
    # De minimis streams swing without meaning anything.
    slight: set[tuple[str, str]] = field(default_factory=set)

    def output_of(self, goods: Sequence[str]) -> Decimal:
        return total(self.tonnes[id] for id in goods) if all(id in self.tonnes for id in goods) else ZERO


def reported_year(result: Result) -> YearFigures:
    details, figures = result.details, YearFigures(result.year or 0)
    figures.tonnes = {good.id: good.tonnes for good in details.goods if good.tonnes is not None}
    if all(good.activity_level is not None for good in details.goods):
        figures.output = total(figures.tonnes.values())
        if not figures.output:
            figures.unit = "MWh"
            figures.output = total(good.activity_level or ZERO for good in details.goods) / KWH_PER_MWH
    figures.totals = dict(_totals(result))
    for good, detail in zip(result.goods, details.goods, strict=True):
        value, unit = specific_value(good)
        if value is not None:
            label = f"Embedded emissions of {good.name or good.id}"
            figures.goods["good", good.id] = Figure(label, detail.path, value, unit)
    figures.slight = {("stream", one.id) for one in result.quality.source_streams if one.size == DE_MINIMIS}
    return figures


def _totals(result: Result) -> Iterator[tuple[tuple[str, str], Figure]]:
    details, made = result.details, defaultdict(list)
    for good in details.goods:
        made[good.process].append(good.id)

    def served(places: Collection[str]) -> tuple[str, ...]:
        return tuple(id for place in places for id in made[place]) if all(made[place] for place in places) else ()

    if (direct := result.totals.direct) is not None:
        yield ("direct", ""), Figure("Direct emissions", "source_streams", direct, "tCO2e")
    for stream in details.source_streams:
        if used := stream.quantity:
            label, path = stream.name or stream.id, f"{stream.path}.quantity"
            yield ("stream", stream.id), Figure(label, path, used.value, used.unit, served(stream.shares))
    for source in details.emission_sources:
        if source.emissions is not None:
            label, goods = source.name or source.id, served(source.by_place)
            yield ("source", source.id), Figure(label, source.path, source.emissions, "tCO2e", goods)
    for one in details.processes:
        if one.electricity_mwh is not None:
            label, path = f"Electricity of {one.name or one.id}", f"{one.path}.electricity"
            yield ("power", one.id), Figure(label, path, one.electricity_mwh, "MWh", served([one.id]))
    # Suppliers change from year to year, so a precursor is followed by its process and its code.
    uses = defaultdict(list)
    for use in details.precursor_uses:
        uses[use.process, use.cn_code].append(use)
    for (process, code), alike in uses.items():
        if code and all(use.tonnes is not None for use in alike):
            label, tonnes = f"Precursor {format_cn_code(code)} in {process}", total(u.tonnes or ZERO for u in alike)
            yield (code, process), Figure(label, f"{alike[0].path}.quantity", tonnes, "t", served([process]))


def typed_year(entry: EarlierYear) -> YearFigures:
    figures, quantities = YearFigures(entry.year or 0), [good.quantity for good in entry.goods]
    for good in entry.goods:
        if good.good and good.quantity and good.quantity.dimension == "mass":
            figures.tonnes[good.good] = good.quantity.value
    if all(quantities):
        figures.output = total(one.value for one in quantities if one and one.dimension == "mass")
        if not figures.output:
            figures.unit = "MWh"
            figures.output = total(one.to("MWh") for one in quantities if one and one.dimension == "energy")
    if entry.direct_emissions:
        figures.totals["direct", ""] = Figure(
            "Direct emissions", "source_streams", entry.direct_emissions.value, "tCO2e"
        )
    for one in entry.source_streams:
        if one.stream and one.quantity:
            unit = base_unit(one.quantity.dimension)
            figures.totals["stream", one.stream] = Figure(one.stream, one.path, one.quantity.value, unit)
    for good in entry.goods:
        if good.good and good.embedded:
            unit = "tCO2e/t" if good.embedded.dimension == "emissions/mass" else "tCO2e/MWh"
            label = f"Embedded emissions of {good.good}"
            figures.goods["good", good.good] = Figure(label, good.path, good.embedded.to(unit), unit)
    return figures


def compare_years(
    result: Result, reported: Sequence[Result], stated: InstallationQuality
) -> tuple[list[CrossCheck], list[Finding]]:
    """Against the latest years before this one, of which only the very latest draws findings.

    A year that has a report is taken from it, whatever was typed for it.
    """
    if not reported and not stated.earlier_years:
        return [], []
    tolerance = stated.year_tolerance.number if stated.year_tolerance else DEFAULT_TOLERANCE
    with exact():
        now = reported_year(result)
        years = {one.year: one for one in (*map(typed_year, stated.earlier_years), *map(reported_year, reported))}
        earlier = sorted((year for year in years if 0 < year < now.year), reverse=True)[:EARLIER_YEARS]
        compared = [_compared(now, years[year], tolerance) for year in earlier]
        if not compared:
            return [], []
        findings = _differences([check for check in compared[0] if not check.agrees], stated)
        findings += _gone(result, years[earlier[0]], stated)
    return [check for checks in compared for check in checks], findings


def _pairs(now: YearFigures, then: YearFigures) -> Iterator[tuple[Figure, Figure]]:
    """Per tonne of the goods that an entry serves, or else of all goods."""
    yield from ((one, then.goods[key]) for key, one in now.goods.items() if key in then.goods)
    for key, one in now.totals.items():
        if (before := then.totals.get(key)) is None or key in now.slight:
            continue
        ours, theirs = now.output_of(one.goods), then.output_of(before.goods or one.goods)
        if ours and theirs:
            yield one.per(ours, "t"), before.per(theirs, "t")
        elif now.output and then.output:
            yield one.per(now.output, now.unit), before.per(then.output, then.unit)


def _compared(now: YearFigures, then: YearFigures, tolerance: Decimal) -> list[CrossCheck]:
    return [
        cross_check(
            "earlier_year",
            one.path,
            f"{one.label}, against {then.year}",
            (one.value, before.value, one.unit),
            tolerance,
            HORIZONTAL,
        )
        for one, before in _pairs(now, then)
        if before.unit == one.unit
    ]


def _noted(code: str, path: str, message: str, stated: InstallationQuality) -> Finding:
    severity, ask = ("warning", "Check it, or say what changed.")
    if stated.changes:
        severity, ask = "advice", "The verifier will weigh your account of what changed."
    return Finding(code=code, severity=severity, path=path, message=f"{message} {ask}", basis=HORIZONTAL)


def _finding(check: CrossCheck, stated: InstallationQuality) -> Finding:
    message = (
        f"{check.label}: {roughly(check.value)} {check.unit}, where it was {roughly(check.reference)}. "
        f"That is more than {check.tolerance} % apart."
    )
    return _noted("differs_from_earlier_year", check.path, message, stated)


def _differences(checks: list[CrossCheck], stated: InstallationQuality) -> list[Finding]:
    """The widest first."""
    checks.sort(key=lambda one: -abs(one.value - one.reference) / (max(abs(one.value), abs(one.reference)) or 1))
    findings = [_finding(check, stated) for check in checks[:_MOST_FINDINGS]]
    if more := checks[_MOST_FINDINGS:]:
        message = (
            f"Further figures that differ from that year: {len(more)}. They are listed under data quality. "
            "If most have moved alike, the quantity of a good is the likely cause."
        )
        findings.append(_noted("differs_from_earlier_year", "processes", message, stated))
    return findings


def _gone(result: Result, then: YearFigures, stated: InstallationQuality) -> list[Finding]:
    present = {stream.id for stream in result.details.source_streams}
    gone = [
        one.label
        for (kind, id), one in then.totals.items()
        if kind == "stream" and id not in present and one.value and (kind, id) not in then.slight
    ]
    message = f"Used in {then.year}, and absent now: {some_of(gone)}."
    return [_noted("stream_discontinued", "source_streams", message, stated)] if gone else []
