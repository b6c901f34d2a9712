"""The figures between the activity data and the goods' values, which Annex IV asks for. Emissions are in tCO2e."""

from pydantic import BaseModel, Field

from domain.numbers import Fixed
from domain.result.series import Matching, SourceDetail


class EntryDetail(BaseModel):
    id: str = Field(description="The entry's id, or its path if it has none.")
    name: str | None = None
    path: str


class Measure(BaseModel):
    """A value with its unit."""

    value: Fixed
    unit: str
    source: str | None = Field(None, description="Where it comes from, if it is not stated in the activity data.")


class StreamDetail(EntryDetail):
    method: str | None = None
    direction: str = "input"
    quantity: Measure | None = None
    energy_tj: Fixed | None = None
    ncv: Measure | None = None
    emission_factor: Measure | None = None
    carbon_content: Measure | None = None
    oxidation_factor: Fixed | None = None
    conversion_factor: Fixed | None = None
    zero_rated_fraction: Fixed | None = None
    zero_rated: Fixed | None = Field(None, description="CO2 from zero-rated biomass.")
    emissions: Fixed | None = Field(None, description="Negative for an output of a mass balance.")
    counted: bool = Field(True, description="False if it only corroborates, or only passes between two processes.")
    shares: dict[str, Fixed | None] = Field({}, description="The fraction of the stream that each place uses.")
    by_place: dict[str, Fixed | None] = Field({}, description="The emissions in each place.")


class TransferDetail(EntryDetail):
    quantity: Fixed | None = None
    retained_fraction: Fixed | None = None
    chain_emissions: Fixed | None = Field(None, description="The chain's own fuel emissions, which are not counted.")
    emissions: Fixed | None = Field(None, description="Negative if deducted.")


class UnitDetail(EntryDetail):
    kind: str | None = None
    emissions: Fixed | None = None
    fuel_tj: Fixed | None = None
    heat_tj: Fixed | None = None
    heat_lost_tj: Fixed | None = None
    electricity_mwh: Fixed | None = None
    heat_factor: Fixed | None = Field(None, description="In tCO2/TJ.")
    electricity_factor: Fixed | None = Field(None, description="In tCO2/MWh.")


class FlowDetail(EntryDetail):
    """A flow of heat or waste gas."""

    sender: str | None = None
    receiver: str | None = None
    energy_tj: Fixed | None = None
    subtracted: Fixed | None = Field(None, description="At the sender.")
    added: Fixed | None = Field(None, description="At the receiver, with its part of any heat loss.")


class ElectricitySourceDetail(EntryDetail):
    kind: str | None = None
    mwh: Fixed | None = None
    actual_mwh: Fixed | None = Field(None, description="The part that counts at the actual factor.")
    actual_factor: Fixed | None = None
    factor: Fixed | None = Field(None, description="The factor applied to the whole quantity, in tCO2/MWh.")
    matching: Matching | None = None


class ElectricityDetail(BaseModel):
    """Factors are in tCO2/MWh."""

    consumed_mwh: Fixed | None = None
    grid_factor: Fixed | None = None
    average_factor: Fixed | None = Field(None, description="Art. 9(1).")
    production_factor: Fixed | None = Field(None, description="Of electricity as a good.")
    sources: list[ElectricitySourceDetail] = []


class ProcessDetail(EntryDetail):
    """With the six terms of Annex III Eq. 55."""

    cbam: bool = True
    activity_level: Fixed | None = None
    functional_unit: str | None = None
    directly_attributable: Fixed | None = None
    heat_imported: Fixed | None = None
    heat_exported: Fixed | None = None
    waste_gas_imported: Fixed | None = None
    waste_gas_exported: Fixed | None = None
    electricity_produced: Fixed | None = None
    electricity_produced_mwh: Fixed | None = None
    electricity_mwh: Fixed | None = None
    counted_electricity_mwh: Fixed | None = Field(None, description="The part whose indirect emissions count.")
    electricity_factor: Fixed | None = None
    dedicated_sources: bool = Field(False, description="Whether Art. 9(2) applies.")
    goods_share: Fixed | None = Field(None, description="The fraction that co-products leave to the goods.")


class ClassifiedDetail(EntryDetail):
    """An entry with a CN code."""

    cn_code: str | None = None
    description: str | None = None
    category: str | None = Field(None, description="The aggregated goods category.")
    direct_only: bool = Field(False, description="Whether it is in Annex II of Regulation (EU) 2023/956.")


class ConsignmentDetail(EntryDetail):
    """A custom-made batch, per tonne (Annex III B)."""

    content: Fixed | None = Field(None, description="Functional units per tonne.")
    direct: Fixed | None = None
    indirect: Fixed | None = None
    total: Fixed | None = None


class GoodDetail(ClassifiedDetail):
    process: str
    sector: str | None = None
    tonnes: Fixed | None = None
    activity_level: Fixed | None = Field(None, description="In functional units.")
    indirect_actual_share: Fixed | None = Field(None, description="Of the indirect emissions; the rest is default.")
    benchmark: Fixed | None = Field(None, description="Column A, in tCO2e per tonne.")
    benchmark_route: str | None = None
    full_benchmark: Fixed | None = Field(None, description="Column B, in tCO2e per tonne.")
    default_value: Fixed | None = Field(None, description="What an importer declares without actual values.")
    consignments: list[ConsignmentDetail] = []


class IntermediateDetail(ClassifiedDetail):
    process: str
    tonnes: Fixed | None = None
    benchmark: Fixed | None = None


class PerTonne(BaseModel):
    direct: Fixed | None = None
    indirect: Fixed | None = None
    total: Fixed | None = None
    sefa: Fixed | None = None


class PrecursorDetail(ClassifiedDetail):
    """A purchased precursor."""

    country: str | None = None
    year: int | None = None
    year_proven: bool = False
    basis: str | None = Field(None, description="`actual`, `default` or `exempt`.")
    markup: Fixed | None = None
    per_tonne: PerTonne = PerTonne()
    tonnes_used: Fixed | None = None


class UseDetail(EntryDetail):
    """A precursor in a process."""

    process: str
    source: str | None = None
    cn_code: str | None = None
    tonnes: Fixed | None = None
    method: str | None = Field(None, description="`own` (made here), `average` (Art. 14(1)-(2)) or `specific` (14(3)).")
    per_tonne: PerTonne = PerTonne()


class Details(BaseModel):
    allocation_factor: Fixed | None = Field(None, description="CBAM factor times cross-sectoral correction factor.")
    source_streams: list[StreamDetail] = []
    emission_sources: list[SourceDetail] = []
    co2_transfers: list[TransferDetail] = []
    energy_units: list[UnitDetail] = []
    heat_flows: list[FlowDetail] = []
    waste_gas_flows: list[FlowDetail] = []
    electricity: ElectricityDetail = ElectricityDetail()
    non_cbam_emissions: Fixed | None = Field(None, description="Direct emissions that are used in `non_cbam`.")
    processes: list[ProcessDetail] = []
    goods: list[GoodDetail] = []
    intermediates: list[IntermediateDetail] = []
    purchased_precursors: list[PrecursorDetail] = []
    precursor_uses: list[UseDetail] = []
