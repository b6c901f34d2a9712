"""A country's five-year emission factor from its own statistics (Annex II D.2.3 and D.4.4).

Only the Commission can make such a factor a default value, so it never enters a report.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from domain.activity.fields import Flag, Text, Year
from domain.activity.values import Electricity, ElectricityFactor
from domain.findings import Finding, act
from domain.numbers import UNKNOWN, Fixed, exact, known, ratio, reported, rounded, shown, total

# Annex II Eq. 37 and 40: five years that end two years before the current one, or one year where the data is there.
YEARS_AVERAGED = 5
USUAL_LAG = 2
MAX_ROWS = 5000
# No power plant emits this many tCO2/MWh, so a higher factor is likely in g/kWh.
_HIGHEST_PLAUSIBLE_FACTOR = 5
_EQUATIONS = {"import": ("Annex II Eq. 36", "Annex II Eq. 37"), "grid": ("Annex II Eq. 39", "Annex II Eq. 40")}


class Generation(BaseModel):
    """One technology's gross generation in one year."""

    model_config = ConfigDict(extra="forbid")

    year: Year
    technology: Annotated[Text, Field(min_length=1, max_length=200, examples=["lignite"])]
    fossil: Flag = Field(description="Whether it burns fossil fuel.")
    generation: Electricity
    emission_factor: ElectricityFactor


class GenerationStatistics(BaseModel):
    """The official statistics of a country, a group of countries or a region."""

    model_config = ConfigDict(extra="forbid")

    purpose: Literal["import", "grid"] = Field(
        description="`import`: electricity as a good, over fossil technologies (Eq. 36-37). "
        "`grid`: electricity used to make goods, over all sources (Eq. 39-40)."
    )
    year: Year = Field(description="The current year. The average covers the years from six to two before it.")
    recent: Flag = Field(False, description="Cover the years from five to one before it, as the act allows.")
    rows: list[Generation] = Field(max_length=MAX_ROWS)


class YearlyFactor(BaseModel):
    year: int
    generation_mwh: Fixed
    emissions: Fixed = Field(description="In tCO2.")
    factor: Fixed | None = Field(description="In tCO2/MWh.")


class AlternativeFactor(BaseModel):
    """The factor that a country could put to the Commission. It is no default value until the Commission adopts it."""

    purpose: str
    year: int
    factor: Fixed | None = Field(description="In tCO2/MWh, to five decimals. Null if a finding is an error.")
    basis: str
    years: list[YearlyFactor]
    findings: list[Finding]


def yearly_factor(technologies: Sequence[tuple[Decimal, Decimal]]) -> Decimal:
    """Annex II Eq. 36 and 39: tCO2/MWh, from each technology's factor in tCO2/MWh and gross generation in MWh."""
    return ratio(total(factor * mwh for factor, mwh in technologies), total(mwh for _, mwh in technologies))


def moving_average(yearly_factors: Sequence[Decimal]) -> Decimal:
    """Annex II Eq. 37 and 40: the simple mean of five yearly factors, in tCO2/MWh."""
    return total(yearly_factors) / YEARS_AVERAGED


def alternative_factor(statistics: GenerationStatistics) -> AlternativeFactor:
    last = statistics.year - (1 if statistics.recent else USUAL_LAG)
    window = range(last - YEARS_AVERAGED + 1, last + 1)
    yearly_basis, basis = map(act, _EQUATIONS[statistics.purpose])
    findings = _row_findings(statistics.rows, window, yearly_basis)
    counted = [row for row in statistics.rows if row.fossil or statistics.purpose == "grid"]
    years, factors = [], []
    with exact():
        for year in window:
            rows = [(r.emission_factor.to("tCO2/MWh"), r.generation.to("MWh")) for r in counted if r.year == year]
            factors.append(yearly_factor(rows))
            years.append(_yearly(year, rows, factors[-1]))
            if not known(factors[-1]):
                kind = "fossil generation" if statistics.purpose == "import" else "generation"
                message = f"There is no {kind} for {year}. Each year from {window[0]} to {last} is needed."
                findings.append(
                    Finding(code="year_missing", severity="error", path="rows", message=message, basis=basis)
                )
        sound = not any(finding.severity == "error" for finding in findings)
        factor = reported(moving_average(factors) if sound else UNKNOWN, 5)
    return AlternativeFactor(
        purpose=statistics.purpose, year=statistics.year, factor=factor, basis=basis, years=years, findings=findings
    )


def _yearly(year: int, rows: list[tuple[Decimal, Decimal]], factor: Decimal) -> YearlyFactor:
    return YearlyFactor(
        year=year,
        generation_mwh=rounded(total(mwh for _, mwh in rows), 3),
        emissions=rounded(total(per_mwh * mwh for per_mwh, mwh in rows), 0),
        factor=reported(factor, 5),
    )


def _row_findings(rows: Sequence[Generation], window: range, basis: str) -> list[Finding]:
    findings = []
    first: dict[tuple[int, str], int] = {}
    for index, row in enumerate(rows):
        if row.year not in window:
            continue
        faults = []
        if first.setdefault((row.year, row.technology.casefold()), index) != index:
            faults.append(("row_repeated", "error", "technology", "is listed twice."))
        if (factor := row.emission_factor.to("tCO2/MWh")) > _HIGHEST_PLAUSIBLE_FACTOR:
            faults.append(
                ("implausible_value", "warning", "emission_factor", f"has {shown(factor)} tCO2/MWh. Is that gCO2/kWh?")
            )
        for code, severity, name, fault in faults:
            message = f"'{row.technology}' of {row.year} {fault}"
            findings.append(
                Finding(code=code, severity=severity, path=f"rows[{index}].{name}", message=message, basis=basis)
            )
    return findings
