"""The parts of the result that come from series: measured sources, matched hours and declarants' quantities."""

from datetime import datetime

from pydantic import BaseModel, Field

from domain.numbers import Fixed


class MeasurementGap(BaseModel):
    """Consecutive hours in which a substitute stood in for a parameter (Annex II B.6.2.6)."""

    parameter: str = Field(examples=["concentration", "flow"])
    start: datetime
    end: datetime = Field(description="The first moment after the gap.")
    hours: int
    substitute: Fixed | None
    unit: str


class MeasuredHours(BaseModel):
    """How the hours of the period divide at a measured source."""

    operating: int
    idle: int = Field(description="In a shutdown, or with a valid flow of zero.")
    substituted: int = Field(description="The operating hours with at least one substitute value.")
    readings_per_hour: int


class SourceDetail(BaseModel):
    """An emission source. Emissions are in tCO2e."""

    id: str
    name: str | None = None
    path: str
    method: str | None = None
    gas: str | None = None
    emissions: Fixed | None = None
    zero_rated: Fixed | None = None
    by_place: dict[str, Fixed | None] = {}
    tonnes: dict[str, Fixed | None] = Field({}, description="The mass of each gas: CO2, N2O, or CF4 and C2F6.")
    hours: MeasuredHours | None = None
    gaps: list[MeasurementGap] = []
    corroborated: Fixed | None = Field(None, description="The fossil CO2 of the corroborating calculation.")


class MatchedMonth(BaseModel):
    """One month of delivery. An hour is matched if generation covers all that was delivered in it."""

    month: int
    generated_mwh: Fixed
    delivered_mwh: Fixed
    matched_mwh: Fixed
    unmatched_mwh: Fixed
    matched_hours: int
    unmatched_hours: int


class Matching(BaseModel):
    """Generation against delivery, hour by hour. The months show the meters, whatever evidence is still missing."""

    matched_mwh: Fixed | None = Field(None, description="What counts at the source's own factor.")
    missing_evidence: list[str] = []
    months: list[MatchedMonth] = []


class ExportCriteria(BaseModel):
    """Which elements of Annex II D.2.4 are shown. One of `direct_connection` and `no_congestion` is enough."""

    ppa: bool = False
    direct_connection: bool = False
    no_congestion: bool = False
    threshold: bool = Field(False, description="The installation emits at most 550 g of fossil CO2 per kWh.")
    nominations: bool = False
    metering: bool = Field(False, description="Generation and nominations are given by the hour or finer.")
    monthly_reports: bool = False


class ExportMonth(BaseModel):
    """One month of a declarant's nominations. Only `eligible_mwh` says nothing about the plant's other customers."""

    month: int
    nominated_mwh: Fixed
    generated_mwh: Fixed = Field(description="The installation's whole output.")
    congested_mwh: Fixed = Field(description="Nominated in hours that congestion excludes.")
    matched_mwh: Fixed = Field(description="Covered by generation and the PPA, whatever evidence is still missing.")
    eligible_mwh: Fixed


class Addendum(BaseModel):
    """The electricity for which one declarant may use the actual factor."""

    declarant_eori: str
    eligible_mwh: Fixed | None = None
    criteria: ExportCriteria = ExportCriteria()
    months: list[ExportMonth] = []
