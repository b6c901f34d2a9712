"""All that the tables say about one good, for the look-up command, route and page."""

from contextlib import suppress

from pydantic import BaseModel, ConfigDict, Field

from domain.numbers import Fixed, trimmed
from domain.reference import BENCHMARK_ROUTES, OTHER_COUNTRIES, Good, LookupFailed, MissingTable, Reference
from domain.reference.cn_codes import ELECTRICITY, describe
from domain.reference.countries import country_name, is_exempt


class _Entry(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class CbamGood(_Entry):
    """A CN code within the scope of the CBAM."""

    cn_code: str
    description: str = Field(description="Plain words for finding the code, not the text of the nomenclature.")
    sector: str
    category: str
    category_name: str = Field(description="The aggregated goods category.")
    functional_unit: str
    in_annex_ii: bool = Field(description="Listed in Annex II to Regulation 2023/956: only direct emissions count.")
    scope: str = Field(description="The scope for which a verifier must be accredited.")


class GoodDefault(_Entry):
    """A line of the default values, in tCO2e per tonne."""

    line: str
    description: str
    country: str | None = Field(description="Whose value it is: the country's, `OTHER`, or null for an unknown origin.")
    table_direct: Fixed | None
    table_indirect: Fixed | None
    table_total: Fixed
    markup: Fixed = Field(description="As a fraction.")
    total: Fixed = Field(description="With the mark-up. This is the value that counts.")
    route: str | None
    sefa: Fixed | None = Field(description="The free allocation per tonne that goes with this default value.")
    source: str


class GoodBenchmark(_Entry):
    """In tCO2e per tonne. Column A is for the last process alone, column B for the whole chain."""

    column: str
    route: str | None
    route_name: str | None
    value: Fixed
    source: str


class DefaultElectricityFactor(_Entry):
    """In tCO2 per MWh."""

    value: Fixed
    country: str = Field(description="Whose value it is: the country's, `OTHER` or `EU`.")
    source: str


class GoodProfile(CbamGood):
    """A good with its default values and benchmarks for a country of origin and a year."""

    year: int
    country: str | None
    exempt: bool = Field(description="Goods of this origin carry no embedded emissions.")
    default_values: list[GoodDefault] = Field(description="Two where white and grey differ and no TARIC code chose.")
    benchmarks: list[GoodBenchmark]
    allocation_factor: Fixed = Field(description="CBAM factor x cross-sectoral correction factor.")
    electricity_factor: DefaultElectricityFactor | None = Field(
        description="For electricity, that of imports; for a good whose indirect emissions count, that of the grid."
    )
    notes: list[str]


def profile_of(reference: Reference, cn_code: str, country: str | None, year: int) -> GoodProfile:
    """Raises `LookupFailed` for a code that is not that of a CBAM good."""
    good = reference.good(cn_code)
    factor = reference.allocation_factor(year)
    columns = "AB" if good.benchmark_code else ""
    benchmarks = [benchmark for column in columns for benchmark in reference.benchmarks(good, column, year)]
    defaults = [] if is_exempt(country) else _defaults(reference, good, country, year)
    notes = _origin_notes(good, country, defaults)
    if factor.assumed:
        notes.append(f"The cross-sectoral correction factor of {year} is not yet set; 1 is assumed.")
    if any(benchmark.assumed for benchmark in benchmarks):
        notes.append(f"No benchmark is set for {year}; the latest one is shown.")
    return GoodProfile(
        **CbamGood.model_validate(good).model_dump(),
        year=year,
        country=country,
        exempt=is_exempt(country),
        default_values=defaults,
        benchmarks=[
            GoodBenchmark(**vars(benchmark), route_name=BENCHMARK_ROUTES.get(benchmark.route or ""))
            for benchmark in benchmarks
        ],
        allocation_factor=factor.value,
        electricity_factor=_electricity_factor(reference, good, country, year, notes),
        notes=notes,
    )


def _defaults(reference: Reference, good: Good, country: str | None, year: int) -> list[GoodDefault]:
    variants = [good]
    if len(good.default_value_codes) > 1 and good.taric_code not in good.default_value_codes:
        variants = [reference.good(line) for line in good.default_value_codes]
    found = []
    for variant in variants if good.default_value_codes else ():
        default, sefa = reference.default_value(variant, country, year), None
        with suppress(LookupFailed):
            sefa = reference.allocation_factor(year).value * reference.benchmark_b(variant, year, default.route).value
        description = describe(default.line) or good.description
        figures = {"total": trimmed(default.total), "sefa": None if sefa is None else trimmed(sefa)}
        found.append(GoodDefault(**vars(default) | figures, description=description))
    return found


def _origin_notes(good: Good, country: str | None, defaults: list[GoodDefault]) -> list[str]:
    if country is None:
        return [
            "Name the country of origin to see its default factor."
            if good.cn_code == ELECTRICITY
            else "No country was named, so these are the values for a precursor of unknown origin: the highest."
        ]
    if is_exempt(country):
        return [f"Goods from {country_name(country)} are outside the CBAM, and as precursors they count as zero."]
    if any(default.country == OTHER_COUNTRIES for default in defaults):
        return [f"Where {country_name(country)} has no value of its own, that of other countries applies."]
    return []


def _electricity_factor(
    reference: Reference, good: Good, country: str | None, year: int, notes: list[str]
) -> DefaultElectricityFactor | None:
    if country is None or is_exempt(country) or (good.in_annex_ii and good.cn_code != ELECTRICITY):
        return None
    try:
        look_up = reference.import_factor if good.cn_code == ELECTRICITY else reference.grid_factor
        return DefaultElectricityFactor.model_validate(look_up(country, year))
    except MissingTable as error:
        notes.append(str(error))
        return None
