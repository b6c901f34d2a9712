"""What a verifier will look at: the quality and plausibility of the data. None of it changes a figure.

Emissions are in tCO2e. An uncertainty is the half-width of a 95 % interval over the year, in percent.
"""

from pydantic import BaseModel, Field

from domain.numbers import Fixed
from domain.result.details import EntryDetail


class Category(BaseModel):
    """The installation's size under Regulation 2018/2066 Art. 19."""

    letter: str = Field(description="`A`, `B` or `C`.")
    emissions: Fixed = Field(description="The yearly fossil emissions that it rests on, before transferred CO2.")
    low_emitter: bool
    de_minimis_limit: Fixed = Field(description="The de minimis streams together stay below it.")
    minor_limit: Fixed = Field(description="The minor streams together stay below it.")


class Rating(EntryDetail):
    """A source stream or an emission source against EU ETS practice."""

    emissions: Fixed | None = None
    size: str | None = Field(None, description="`major`, `minor` or `de_minimis`.")
    kind: str | None = Field(None, description="The row of Regulation 2018/2066 that gives its tiers.")
    uncertainty: Fixed | None = Field(None, description="Of a stream's quantity, or of a source's emissions.")
    emissions_uncertainty: Fixed | None = Field(None, description="With that of the factors, if it is stated.")
    tier: int | None = Field(None, description="0 if it reaches none; null without an uncertainty.")
    expected_tier: int | None = Field(None, description="Null if none is expected.")
    expected_uncertainty: Fixed | None = None
    factor_tier: int | None = None
    expected_factor_tier: int | None = None
    analyses: int | None = Field(None, description="How many were made in the year.")
    expected_analyses: int | None = Field(None, description="By Annex II B.5.4.2, Table 1.")
    sufficient_analyses: int | None = Field(None, description="How many the spread of the results calls for.")


class SourceRank(EntryDetail):
    """Where a data set stands among the possible sources."""

    data_set: str = Field(description="`quantity`, `factors` or `energy`.")
    source: str
    rank: int = Field(description="1 is the best.")
    ranks: int
    reason: str | None = Field(None, description="Why no better source is used.")


class ClosurePart(BaseModel):
    label: str
    value: Fixed


class Closure(BaseModel):
    """An installation's total against what is accounted for."""

    subject: str = Field(description="`emissions`, `heat`, `waste_gas` or `electricity`.")
    unit: str
    total: Fixed
    processes: Fixed = Field(description="The part that the production processes carry.")
    explained: list[ClosurePart] = Field([], description="The other parts that the data accounts for.")
    remainder: Fixed
    explanation: str | None = Field(None, description="The operator's, of the remainder.")


class CrossCheck(BaseModel):
    """One figure against another that should agree with it."""

    kind: str = Field(
        description="`earlier_year`, `reference_factor`, `purchases`, `corroboration`, `laboratory` or `stockpile`."
    )
    path: str
    label: str
    value: Fixed
    reference: Fixed
    unit: str
    deviation: Fixed | None = Field(description="From the reference, in percent; null if that is zero.")
    tolerance: Fixed | None = Field(description="In percent of the reference.")
    agrees: bool
    basis: str


class Gap(BaseModel):
    """An entry of the register of data gaps."""

    path: str
    subject: str | None = None
    start: str | None = Field(None, description="A day or a moment, in ISO 8601.")
    end: str | None = None
    hours: int | None = None
    reason: str | None = None
    method: str | None = None
    emissions: Fixed | None = Field(None, description="The emissions that rest on the substitute, if stated.")


class CostTest(BaseModel):
    """Whether better monitoring would cost unreasonably much (Annex II A.3). Money is in EUR a year."""

    path: str
    label: str
    emissions: Fixed
    improvement: Fixed = Field(description="In percent of the emissions.")
    benefit: Fixed
    cost: Fixed
    unreasonable: bool


class GoodQuality(EntryDetail):
    """A good's embedded emissions, with their uncertainty and what they compare with."""

    unit: str = Field(description="`tCO2e/t`, or `tCO2e/MWh` for electricity.")
    value: Fixed | None = None
    uncertainty: Fixed | None = None
    uncertainty_complete: bool = Field(False, description="False if some input has none, so that it can be higher.")
    default_value: Fixed | None = Field(None, description="Of the installation's country, with its mark-up.")
    against_default: Fixed | None = Field(None, description="Above it or below it, in percent.")
    benchmark: Fixed | None = Field(None, description="Column B of Regulation 2025/2620.")
    against_benchmark: Fixed | None = Field(None, description="Of the direct emissions, in percent.")


class Effect(BaseModel):
    good: str
    unit: str
    value: Fixed = Field(description="The embedded emissions that the good would have.")
    change: Fixed = Field(description="Negative if they would fall.")


class Opportunity(BaseModel):
    """A step that would lower what an importer declares, found by calculating the report again with it taken."""

    code: str = Field(examples=["suppliers_verified"])
    path: str
    action: str
    saving: Fixed = Field(description="Over all goods that leave the installation in the year. It sets the order.")
    effects: list[Effect]


class Quality(BaseModel):
    """Advice from EU ETS practice. A part whose input is absent, or has an error, is empty."""

    category: Category | None = None
    source_streams: list[Rating] = []
    emission_sources: list[Rating] = []
    data_sources: list[SourceRank] = []
    closures: list[Closure] = []
    cross_checks: list[CrossCheck] = []
    data_gaps: list[Gap] = []
    cost_tests: list[CostTest] = []
    goods: list[GoodQuality] = []
    opportunities: list[Opportunity] = Field([], description="The greatest saving first.")
    if_suppliers_verified: list[Effect] = Field(
        [], description="Each good whose figure would change if all values that suppliers have stated were verified."
    )
