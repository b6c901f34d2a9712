"""How well the data was measured. All of it is optional, and none of it changes a figure."""

from typing import Annotated, Any, Literal

from domain.activity.fields import Amount, CnCode, Flag, LongText, Name, Part, Text, Whole, Year, field, refers
from domain.activity.values import MASS, POWER, Consumed, Emissions, Energy, Mass, Share, Units
from domain.quantities import Quantity

Reason = Literal["not_feasible", "unreasonable_cost", "no_less_accurate"]
StreamKind = Literal[
    "commercial_standard_fuel",
    "gas_or_liquid_fuel",
    "solid_fuel",
    "flare",
    "scrubbing",
    "mass_balance",
    "carbonates",
    "feedstock",
    "kiln_input",
    "clinker_output",
    "kiln_dust",
    "non_carbonate_carbon",
]
Analysed = Literal[
    "natural_gas",
    "other_gas",
    "fuel_oil",
    "coal",
    "other_fuel",
    "untreated_waste",
    "treated_waste",
    "carbonate",
    "clay",
    "other_material",
]
QuantitySource = Literal["legal_metrology", "own_meter", "third_party_meter", "correlation", "other"]
EnergySource = Literal[
    "legal_metrology", "own_meter", "third_party_meter", "correlation", "measured_efficiency", "other"
]
FactorSource = Literal[
    "accredited_laboratory", "other_laboratory", "supplier_analysis", "correlation", "national_value", "standard_value"
]
CarbonShare = Annotated[Quantity, Units("%", "tC/t")]
_INTERVAL = "Plus or minus, over the whole year, at 95 % confidence."
_METROLOGY = "Legal metrology means a meter that the state checks for trade."


def quality_field(description: str) -> Any:
    return field("Data quality", f"{description} It changes no figure.", advanced=True)


def _reason() -> Any:
    return field("Why no better method is used", "Needed for a lower tier or a lower-ranked source (Annex II A.3).")


class Instrument(Part):
    """A meter that measures a part of the quantity, or an instrument whose reading multiplies all of it."""

    name: Text | None = field("Instrument", "Such as a weighbridge, a flow meter or a moisture analyser.")
    uncertainty: Share | None = field("Uncertainty", "Its maximum permissible error in service will do.")
    quantity: Consumed | None = field("Quantity measured", "Leave empty if its reading multiplies the whole quantity.")
    subtracted: Flag = field("Its quantity is subtracted", "It measures what is passed on.", default=False)


class Purchases(Part):
    """The books, as a check on a metered quantity."""

    invoiced: Consumed | None = field("Invoiced", "Bought during the year, less what was sold on.")
    opening: Consumed | None = field("Opening stock", "Leave both stocks empty if nothing is stored.")
    closing: Consumed | None = field("Closing stock")


class Repeat(Part):
    """One sample, analysed by both laboratories. Use the same unit for all results."""

    own: Amount | None = field("Your laboratory's result")
    accredited: Amount | None = field("The accredited laboratory's result")


class Cargo(Part):
    """A delivery to a stockpile, or what lay there at the start of the year."""

    quantity: Mass | None = field("Quantity")
    carbon_content: CarbonShare | None = field("Carbon content")


class StreamQuality(Part):
    """How a stream's quantity and factors were determined."""

    uncertainty: Share | None = field("Uncertainty of the quantity", f"{_INTERVAL} With stocks: of the deliveries.")
    quantity_source: QuantitySource | None = field("Source of the quantity", _METROLOGY)
    factor_source: FactorSource | None = field("Source of the factors", "Best first (Annex II B.5.5).")
    reason: Reason | None = _reason()
    factor_uncertainty: Share | None = field("Uncertainty of the factors", "Of all of them together.")
    analyses: Whole | None = field("Number of analyses", "In the year. The number of batches, if left empty.")
    kind: StreamKind | None = field("Kind of stream", "It selects the tiers. Inferred if left empty.", advanced=True)
    analysed_as: Analysed | None = field(
        "Kind of material", "It selects the frequency of analyses. Inferred if left empty.", advanced=True
    )
    instruments: list[Instrument] = field("Instruments", "In place of the uncertainty.", advanced=True, default=[])
    correlated: Flag = field(
        "The meters err together", "They are one instrument, or share a calibration.", advanced=True, default=False
    )
    stock_uncertainty: Share | None = field("Uncertainty of a stock count", advanced=True)
    storage_capacity: Consumed | None = field(
        "Storage capacity", "Stocks add no uncertainty if it is below 5 % of the year's use.", advanced=True
    )
    purchases: Purchases | None = field("Purchases and stocks", "To check the quantity against.", advanced=True)
    laboratory_certified: Flag | None = field(
        "The laboratory has ISO 9001", "For a laboratory that is not accredited.", advanced=True
    )
    laboratory_comparison: list[Repeat] = field(
        "Comparison with an accredited laboratory", "At least five samples a year.", advanced=True, default=[]
    )
    stockpile: list[Cargo] = field(
        "Cargoes in a mixed stockpile", "Their mean, by tonnage, is its carbon content.", advanced=True, default=[]
    )
    stockpile_analysis: CarbonShare | None = field(
        "Carbon content found in the stockpile", "By the yearly analysis.", advanced=True
    )


class SourceQuality(Part):
    """How well an emission source was measured."""

    uncertainty: Share | None = field(
        "Uncertainty of the emissions", f"{_INTERVAL} A measurement must reach 7.5 % (Annex II B.6.5)."
    )
    concentration_uncertainty: Share | None = field("Uncertainty of the concentration", "In place of the above.")
    flow_uncertainty: Share | None = field("Uncertainty of the flow", "Together with that of the concentration.")
    exceptional_circumstances: LongText | None = field(
        "Exceptional circumstances", "Why a major source reaches only 10 % (Annex II B.6.5).", advanced=True
    )
    reason: Reason | None = _reason()


class EnergyQuality(Part):
    """How a quantity of heat, waste gas or electricity was determined."""

    uncertainty: Share | None = field("Uncertainty of the quantity", _INTERVAL)
    source: EnergySource | None = field("Source of the quantity", _METROLOGY)
    reason: Reason | None = _reason()


class ProcessQuality(Part):
    """How well the quantities of one process were measured."""

    process: Annotated[Name, refers("processes")] | None = field("Process")
    output_uncertainty: Share | None = field("Uncertainty of the output", _INTERVAL)
    electricity_uncertainty: Share | None = field("Uncertainty of the electricity consumed")
    precursor_uncertainty: Share | None = field("Uncertainty of each precursor's quantity")


class Improvement(Part):
    """Better monitoring that you have priced, for the test of unreasonable cost (Annex II A.3)."""

    name: Text | None = field("What would be done", "Such as a new belt weigher, or weekly analyses.")
    subject: (
        Annotated[
            Name,
            refers("source_streams", "emission_sources", "heat_flows", "electricity_sources", "purchased_precursors"),
        ]
        | None
    ) = field("What it would improve")
    investment_eur: Amount | None = field("Investment, in EUR")
    lifetime_years: Amount | None = field("Economic lifetime, in years")
    yearly_cost_eur: Amount | None = field("Added running cost, in EUR a year")
    uncertainty_before: Share | None = field("Uncertainty now", "The entry's own, if left empty.")
    uncertainty_after: Share | None = field("Uncertainty afterwards", "Leave empty if no measurement would improve.")


class EarlierGood(Part):
    """A good of an earlier year."""

    good: Annotated[Name, refers("goods")] | None = field("Good", "As it is called this year.")
    cn_code: CnCode | None = field("CN code", "For a good that is no longer made.", advanced=True)
    quantity: Annotated[Quantity, Units(*MASS, *POWER)] | None = field("Quantity produced")
    embedded: Annotated[Quantity, Units("tCO2e/t", "tCO2e/MWh")] | None = field("Embedded emissions")


class EarlierStream(Part):
    """A source stream of an earlier year."""

    stream: Annotated[Name, refers("source_streams")] | None = field("Fuel or material", "As it is called this year.")
    quantity: Consumed | None = field("Quantity")


class EarlierYear(Part):
    """A year to compare this one with, per tonne of product."""

    year: Year | None = field("Year")
    direct_emissions: Emissions | None = field("Direct emissions of the installation")
    goods: list[EarlierGood] = field("Goods", "All of them, since their sum is the year's output.", default=[])
    source_streams: list[EarlierStream] = field("Fuels and materials", default=[])


class Remainders(Part):
    """What becomes of the part of each total that no process accounts for."""

    emissions: LongText | None = field("Emissions")
    heat: LongText | None = field("Heat")
    waste_gas: LongText | None = field("Waste gas")
    electricity: LongText | None = field("Electricity")


class InstallationQuality(Part):
    """What the checks of the whole installation can use."""

    processes: list[ProcessQuality] = field("Uncertainties of the processes", default=[])
    changes: LongText | None = field(
        "What changed since earlier years", "In output, fuels, materials or the process. The verifier will ask."
    )
    year_tolerance: Share | None = field(
        "Tolerance between years", "Per tonne of product. Fix it beforehand. 10 % if left empty.", advanced=True
    )
    earlier_years: list[EarlierYear] = field(
        "Earlier years", "Only those without a report in the portal.", advanced=True, default=[]
    )
    remainders: Remainders | None = field("Remainders of the balances", advanced=True)
    waste_gas_produced: Energy | None = field(
        "Waste gas produced", "Less what the process that made it burnt itself. It closes the balance.", advanced=True
    )
    improvements: list[Improvement] = field("Improvements and their cost", advanced=True, default=[])
    average_emissions: Emissions | None = field(
        "Average yearly emissions", "They set the installation's category. This year's, if left empty.", advanced=True
    )
