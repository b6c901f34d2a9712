"""Source streams: fuels and materials whose emissions are calculated (Annex II B.3 to B.5 and B.9)."""

from typing import Annotated, Literal

from domain.activity.fields import Entry, LongText, Name, Part, Text, field, refers, widget
from domain.activity.quality import StreamQuality, quality_field
from domain.activity.values import (
    CalorificValue,
    CarbonContent,
    Consumed,
    EmissionFactor,
    Evidence,
    Mass,
    Mix,
    Share,
    Units,
    UsedIn,
    mix_of,
)
from domain.quantities import Quantity

Material = Annotated[Name, widget("material")]
_BALANCE = {"method": ["mass_balance"]}
_COMBUSTION = {"method": ["combustion"]}
_PROCESS = {"method": ["process"]}


class Stock(Part):
    """Deliveries and stocks, in place of a metered quantity (Annex II B.4.1)."""

    received: Consumed | None = field("Received", "Delivered to the installation during the year.")
    dispatched: Consumed | None = field("Dispatched", "Sold or sent away during the year. Enter 0 if none.")
    opening: Consumed | None = field("Opening stock", "At the start of the year.")
    closing: Consumed | None = field("Closing stock", "At the end of the year.")


class Factors(Entry):
    """The calculation factors of a stream, or of one batch of it."""

    ncv: CalorificValue | None = field("Net calorific value", "The lower heating value (Annex II Eq. 6).")
    emission_factor: EmissionFactor | None = field("Emission factor", "As if all of the carbon were fossil.")
    carbon_content: CarbonContent | None = field("Carbon content", "In place of an emission factor (Eq. 8, 9, 12).")
    biomass_fraction: Share | None = field(
        "Biomass fraction", "The share of the carbon that is biomass. It counts only with evidence (Annex II B.3.3)."
    )


class Batch(Factors):
    """One analysed delivery or period. Its results hold for its own quantity only (Annex II B.5.4)."""

    quantity: Consumed | None = field("Quantity", "The quantity that the analysis stands for.")


class Ash(Entry):
    """Ash or flue-gas dust that holds unburnt carbon (Annex II Eq. 7)."""

    quantity: Mass | None = field("Quantity of ash")
    carbon_content: Annotated[Quantity, Units("%", "tC/t")] | None = field("Carbon content of the ash")


class CementDeliveries(Part):
    """Clinker production worked out from cement deliveries (Annex II Eq. 27)."""

    cement_delivered: Mass | None = field("Cement delivered")
    cement_opening_stock: Mass | None = field("Opening stock of cement")
    cement_closing_stock: Mass | None = field("Closing stock of cement")
    clinker_ratio: Share | None = field("Clinker to cement ratio")
    clinker_received: Mass | None = field("Clinker received", "Supplied by other installations. Enter 0 if none.")
    clinker_dispatched: Mass | None = field("Clinker dispatched", "Enter 0 if none.")
    clinker_opening_stock: Mass | None = field("Opening stock of clinker")
    clinker_closing_stock: Mass | None = field("Closing stock of clinker")


class KilnDust(Part):
    """The emission factor of partly calcined kiln dust (Annex II Eq. 28)."""

    clinker_emission_factor: Annotated[Quantity, Units("tCO2/t")] | None = field("Emission factor of the clinker")
    calcination: Share | None = field("Degree of calcination", "Released CO2, as a share of the raw mix's.")


class SourceStream(Factors):
    """A fuel or material that gives rise to emissions, or that carries carbon in a mass balance."""

    method: Literal["combustion", "process", "mass_balance"] | None = field(
        "Method",
        "Combustion is for fuels, process for carbonates and other materials, and mass balance for works whose "
        "products hold carbon (Annex II B.3).",
    )
    direction: Literal["input", "output"] = field(
        "Direction", "An output carries carbon out in a product or residue.", applies=_BALANCE, default="input"
    )
    material: Material | None = field(
        "Standard fuel or material", "Gives the factors that you leave empty (Annex II G)."
    )
    quantity: Consumed | None = field("Quantity", "For the whole year. Energy is by net calorific value.")
    used_in: UsedIn | None = field("Used in", "One place, or several by share or by sub-meter (Annex III A.1).")
    biomass_evidence: Evidence | None = field(
        "Evidence for the biomass", "Proof of sustainability; for an output, a carbon-14 or trace-the-atom analysis."
    )
    oxidation_factor: Share | None = field(
        "Oxidation factor", "100 % if left empty.", applies=_COMBUSTION, advanced=True
    )
    conversion_factor: Share | None = field(
        "Conversion factor", "100 % if left empty.", applies=_PROCESS, advanced=True
    )
    stock: Stock | None = field("Deliveries and stocks", "In place of the quantity.", advanced=True)
    batches: list[Batch] = field(
        "Batch analyses", "The factors are their means, weighted by quantity.", advanced=True, default=[]
    )
    ash: list[Ash] = field("Ash", "In place of the oxidation factor.", applies=_COMBUSTION, advanced=True, default=[])
    composition: Annotated[Mix, mix_of("materials")] | None = field(
        "Composition",
        "In place of the emission factor: the input's carbonates (method A) or the output's oxides (method B).",
        applies=_PROCESS,
        advanced=True,
    )
    cement_deliveries: CementDeliveries | None = field(
        "Clinker from cement deliveries", "In place of the quantity of clinker.", applies=_PROCESS, advanced=True
    )
    kiln_dust: KilnDust | None = field("Kiln dust", "In place of the emission factor.", applies=_PROCESS, advanced=True)
    from_: Annotated[Name, refers("processes")] | None = field(
        "Made on site in", "It is an output there and an input here.", applies=_BALANCE, advanced=True, alias="from"
    )
    corroborates: Annotated[Name, refers("emission_sources")] | None = field(
        "Only checks this measured source", "The stream then adds no emissions (Annex II B.6.4).", advanced=True
    )
    activity: Text | None = field(
        "What it is used for", "Checked against the system boundary (Annex I 3).", advanced=True
    )
    description: LongText | None = field("Description", "For the monitoring plan.", advanced=True)
    quality: StreamQuality | None = quality_field("Meters, uncertainty and analyses, which the verifier will ask for.")
