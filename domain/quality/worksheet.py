"""The verifier's worksheet: up to three years side by side, after Annex XI of the French order of 1 April 2010."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from pydantic import BaseModel, Field

from domain.activity.quality import EarlierYear, InstallationQuality
from domain.numbers import Fixed, exact, total, trimmed
from domain.quality.goods import specific_value
from domain.quality.years import EARLIER_YEARS, typed_year
from domain.result import Result
from domain.result.details import StreamDetail
from domain.result.quality import Rating

_METHODS = {"combustion": "Combustion", "process": "Process emissions", "mass_balance": "Mass balance"}
_SOURCES, _TOTALS, _GOODS = "Measured and other sources", "Totals", "Goods"
_ORDER = (*_METHODS.values(), _SOURCES, _TOTALS, _GOODS)
_DIRECT, _EMBEDDED, _TONNES = "Direct emissions", "Embedded emissions", "tCO2e"
# The section, the entry's id and name, the figure's name, its value and its unit.
_Cell = tuple[str, str, str, str, Decimal | int | None, str]


class WorksheetRow(BaseModel):
    section: str = Field(examples=["Combustion"])
    subject: str = Field(description="The stream, source or good. Entries are followed by their id.")
    figure: str = Field(examples=["Net calorific value"])
    unit: str
    values: list[Fixed | None] = Field(description="One for each year.")


def side_by_side(
    result: Result, reported: Sequence[Result], stated: InstallationQuality
) -> tuple[list[int], list[WorksheetRow]]:
    """The years, earliest first, and their figures. A year that has a report is taken from it."""
    with exact():
        now, year = list(_cells(result)), result.year or 0
        years = {one.year or 0: list(_typed_cells(one, now)) for one in stated.earlier_years}
        years |= {one.year or 0: list(_cells(one)) for one in reported}
        shown = [*sorted(other for other in years if 0 < other < year)[-EARLIER_YEARS:], year]
        years[year] = now
        subjects: dict[tuple[str, str], dict[tuple[str, str], WorksheetRow]] = {}
        for column in reversed(range(len(shown))):
            for section, id, name, figure, value, unit in years[shown[column]]:
                if value is not None:
                    blank = WorksheetRow(
                        section=section, subject=name, figure=figure, unit=unit, values=[None] * len(shown)
                    )
                    row = subjects.setdefault((section, id), {}).setdefault((figure, unit), blank)
                    row.values[column] = trimmed(Decimal(value), 0 if unit == _TONNES else 8)
    rows = [row for figures in subjects.values() for row in figures.values()]
    return shown, sorted(rows, key=lambda row: _ORDER.index(row.section))


def _cells(result: Result) -> Iterator[_Cell]:
    details, quality = result.details, result.quality
    ratings = {one.path: one for one in (*quality.source_streams, *quality.emission_sources)}
    for stream in details.source_streams:
        for figure, value, unit in _of_stream(stream, ratings.get(stream.path)):
            yield _METHODS.get(stream.method or "", _SOURCES), stream.id, stream.name or stream.id, figure, value, unit
    for source in details.emission_sources:
        entry, rating = (_SOURCES, source.id, source.name or source.id), ratings.get(source.path)
        yield from ((*entry, f"Mass of {gas}", tonnes, "t") for gas, tonnes in source.tonnes.items())
        yield *entry, "Tier", rating.tier if rating else None, ""
        yield *entry, "Emissions", source.emissions, _TONNES
    parts = {
        **{
            title: [one.emissions for one in details.source_streams if one.method == method and one.counted]
            for method, title in _METHODS.items()
        },
        _SOURCES: [one.emissions for one in details.emission_sources],
        "CO2 transfers": [one.emissions for one in details.co2_transfers],
    }
    for title, figures in parts.items():
        if figures and None not in figures:
            yield _TOTALS, "", "Installation", title, total(filter(None, figures)), _TONNES
    yield _TOTALS, "", "Installation", _DIRECT, result.totals.direct, _TONNES
    yield _TOTALS, "", "Installation", "Indirect emissions", result.totals.indirect, _TONNES
    for good, detail in zip(result.goods, details.goods, strict=True):
        yield _GOODS, good.id, good.name or good.id, "Quantity", detail.tonnes, "t"
        yield _GOODS, good.id, good.name or good.id, _EMBEDDED, *specific_value(good)


def _of_stream(stream: StreamDetail, rating: Rating | None) -> Iterator[tuple[str, Decimal | int | None, str]]:
    measures = {
        "Quantity": stream.quantity,
        "Net calorific value": stream.ncv,
        "Emission factor": stream.emission_factor,
        "Carbon content": stream.carbon_content,
    }
    yield from ((figure, measure.value, measure.unit) for figure, measure in measures.items() if measure)
    yield "Oxidation factor", stream.oxidation_factor, ""
    yield "Conversion factor", stream.conversion_factor, ""
    yield "Zero-rated fraction", stream.zero_rated_fraction or None, ""
    if rating:
        yield "Tier of the quantity", rating.tier, ""
        yield "Tier of the factors", rating.factor_tier, ""
    yield "Emissions" if stream.counted else "Emissions, not in the total", stream.emissions, _TONNES


def _typed_cells(entry: EarlierYear, now: Sequence[_Cell]) -> Iterator[_Cell]:
    """What the operator typed for a year, in this year's sections."""
    figures = typed_year(entry)
    streams = {id: (section, id, name) for section, id, name, *_ in now if section in _METHODS.values()}
    for (kind, id), one in figures.totals.items():
        if kind == "direct":
            yield _TOTALS, "", "Installation", _DIRECT, one.value, one.unit
        else:
            yield *streams.get(id, (_SOURCES, id, id)), "Quantity", one.value, one.unit
    for good in entry.goods:
        id = good.good or good.cn_code or good.path
        if good.quantity and good.quantity.dimension == "mass":
            yield _GOODS, id, id, "Quantity", good.quantity.value, "t"
        if embedded := figures.goods.get(("good", id)):
            yield _GOODS, id, id, _EMBEDDED, embedded.value, embedded.unit
