"""This year against earlier years, per tonne of product (French order of 31 March 2008, Annex I V-3.c)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.quality import EarlierYear, InstallationQuality
from domain.findings import Finding
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import ZERO, exact, quoted, total
from domain.quality.cross_checks import HORIZONTAL, cross_check
from domain.quality.goods import specific_value
from domain.quality.wording import roughly
from domain.quantities import base_unit
from domain.result import Result
from domain.result.quality import CrossCheck

DEFAULT_TOLERANCE = Decimal(10)
# This year and two before it, as on the form of the French order of 1 April 2010.
EARLIER_YEARS = 2
YEAR_CODES = ("differs_from_earlier_year", "stream_discontinued")


@dataclass(frozen=True)
class Figure:
    label: str
    path: str
    value: Decimal
    unit: str


@dataclass
class YearFigures:
    """A year's totals and its goods' values, by kind and id. `output` is in t, or in MWh if only power is made."""

    year: int
    output: Decimal = ZERO
    unit: str = "t"
    totals: dict[tuple[str, str], Figure] = field(default_factory=dict)
    goods: dict[tuple[str, str], Figure] = field(default_factory=dict)
    # De minimis streams swing without meaning anything.
    slight: set[tuple[str, str]] = field(default_factory=set)

    def specific(self) -> dict[tuple[str, str], Figure]:
        per_output = {
            key: Figure(one.label, one.path, one.value / self.output, f"{one.unit}/{self.unit}")
            for key, one in self.totals.items()
            if self.output and key not in self.slight
        }
        return self.goods | per_output


def reported_year(result: Result) -> YearFigures:
    details, figures = result.details, YearFigures(result.year or 0)
    if all(good.activity_level is not None for good in details.goods):
        figures.output = total(good.tonnes or ZERO for good in details.goods)
        if not figures.output:
            figures.unit = "MWh"
            figures.output = total(good.activity_level or ZERO for good in details.goods) / KWH_PER_MWH

    def add(kind: str, id: str, label: str, path: str, value: Decimal | None, unit: str) -> None:
        if value is not None:
            figures.totals[kind, id] = Figure(label, path, value, unit)

    add("direct", "", "Direct emissions", "source_streams", result.totals.direct, "tCO2e")
    for stream in details.source_streams:
        if used := stream.quantity:
            add("stream", stream.id, stream.name or stream.id, f"{stream.path}.quantity", used.value, used.unit)
    for source in details.emission_sources:
        add("source", source.id, source.name or source.id, source.path, source.emissions, "tCO2e")
    for one in details.processes:
        add(
            "power",
            one.id,
            f"Electricity of {one.name or one.id}",
            f"{one.path}.electricity",
            one.electricity_mwh,
            "MWh",
        )
    for bought in details.purchased_precursors:
        # Suppliers change from year to year, so a precursor is followed by its code.
        earlier = figures.totals.get(("precursor", bought.cn_code or ""))
        tonnes = (bought.tonnes_used or ZERO) + (earlier.value if earlier else ZERO)
        add("precursor", bought.cn_code or "", f"Precursor {bought.cn_code}", bought.path, tonnes, "t")
    for good, detail in zip(result.goods, details.goods, strict=True):
        value, unit = specific_value(good)
        if value is not None:
            figures.goods["good", good.id] = Figure(
                f"Embedded emissions of {good.name or good.id}", detail.path, value, unit
            )
    figures.slight = {("stream", one.id) for one in result.quality.source_streams if one.size == "de_minimis"}
    return figures


def typed_year(entry: EarlierYear) -> YearFigures:
    figures, quantities = YearFigures(entry.year or 0), [good.quantity for good in entry.goods]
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
        findings = [_finding(check, stated) for check in compared[0] if not check.agrees]
        findings += _gone(result, years[earlier[0]], stated)
    return [check for checks in compared for check in checks], findings


def _compared(now: YearFigures, then: YearFigures, tolerance: Decimal) -> list[CrossCheck]:
    before = then.specific()
    return [
        cross_check(
            "earlier_year",
            one.path,
            f"{one.label}, against {then.year}",
            (one.value, before[key].value, one.unit),
            tolerance,
            HORIZONTAL,
        )
        for key, one in now.specific().items()
        if key in before and before[key].unit == one.unit
    ]


def _noted(code: str, path: str, message: str, stated: InstallationQuality) -> Finding:
    severity, ask = ("warning", "Check it, or say what changed.")
    if stated.changes:
        severity, ask = "advice", "The verifier will weigh your account of what changed."
    return Finding(code=code, severity=severity, path=path, message=f"{message} {ask}", basis=HORIZONTAL)


def _finding(check: CrossCheck, stated: InstallationQuality) -> Finding:
    message = (
        f"{check.label}: {roughly(check.value)} {check.unit} of product, where it was {roughly(check.reference)}. "
        f"That is more than {check.tolerance} % apart."
    )
    return _noted("differs_from_earlier_year", check.path, message, stated)


def _gone(result: Result, then: YearFigures, stated: InstallationQuality) -> list[Finding]:
    present = {stream.id for stream in result.details.source_streams}
    return [
        _noted(
            "stream_discontinued",
            "source_streams",
            f"{quoted(one.label)} was used in {then.year}, and is absent now.",
            stated,
        )
        for (kind, id), one in then.totals.items()
        if kind == "stream" and id not in present and one.value and (kind, id) not in then.slight
    ]
