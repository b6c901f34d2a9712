"""Emission sources that are measured, give off PFC or are determined otherwise (Annex II B.6, B.7)."""

from typing import Annotated, Literal

from domain.activity.fields import Amount, Entry, FileName, LongText, Moment, Text, field
from domain.activity.quality import SourceQuality, quality_field
from domain.activity.values import Emissions, Evidence, Mass, Share, Units, UsedInShares
from domain.quantities import Quantity

_MEASURED = {"method": ["measurement"]}
_PFC = {"method": ["pfc_slope", "pfc_overvoltage"]}
_SLOPE = {"method": ["pfc_slope"]}
_OVERVOLTAGE = {"method": ["pfc_overvoltage"]}
_OTHER = {"method": ["other"]}


class Span(Entry):
    """A stretch of time. Without an offset it is in the installation's timezone."""

    start: Moment | None = field("Start")
    end: Moment | None = field("End", "The first moment after it.")


class EmissionSource(Entry):
    """A stack, a potline, or emissions determined by another method."""

    method: Literal["measurement", "pfc_slope", "pfc_overvoltage", "other"] | None = field(
        "Method", "N2O must be measured (Annex II B.6.1). PFC from primary aluminium follows Annex II B.7."
    )
    used_in: UsedInShares | None = field("Belongs to", "One process or energy unit, or several by share.")

    gas: Literal["CO2", "N2O"] | None = field("Gas", applies=_MEASURED)
    series: FileName | None = field("Readings", "Concentration and flow, hourly or finer.", applies=_MEASURED)
    mass: Mass | None = field("Mass of the gas", "The year's total, in place of readings.", applies=_MEASURED)
    substitute_flow: Annotated[Quantity, Units("Nm3/h", "1000Nm3/h")] | None = field(
        "Substitute flow", "From a mass or energy balance, for gaps (Annex II B.6.2.6).", applies=_MEASURED
    )
    shutdowns: list[Span] = field("Shutdowns", "These hours emit nothing.", applies=_MEASURED, default=[])
    biomass_fraction: Share | None = field(
        "Biomass fraction", "Of measured CO2 (Annex II B.6.2.3).", applies=_MEASURED, advanced=True
    )
    biomass_evidence: Evidence | None = field("Evidence for the biomass", applies=_MEASURED, advanced=True)

    technology: Literal["PFPB_L", "PFPB_M", "PFPB_MW", "CWPB", "SWPB", "VSS", "HSS"] | None = field(
        "Cell technology", "Gives the standard factors (Annex II B.7, Tables 2 and 3).", applies=_PFC
    )
    production: Mass | None = field("Primary aluminium produced", applies=_PFC)
    anode_effect_frequency: Amount | None = field("Anode effects per cell-day", applies=_SLOPE)
    anode_effect_minutes: Amount | None = field("Mean duration of an anode effect, in minutes", applies=_SLOPE)
    overvoltage_mv: Amount | None = field("Anode effect overvoltage per cell, in mV", applies=_OVERVOLTAGE)
    current_efficiency: Share | None = field("Current efficiency", applies=_OVERVOLTAGE)
    collection_efficiency: Share | None = field("Collection efficiency", "Of the duct (Annex II Eq. 20).", applies=_PFC)
    cf4_factor: Amount | None = field(
        "Own CF4 factor",
        "Slope factor or overvoltage coefficient, in place of the table's.",
        applies=_PFC,
        advanced=True,
    )
    c2f6_fraction: Amount | None = field("Own C2F6 fraction", "In t C2F6 per t CF4.", applies=_PFC, advanced=True)

    emissions: Emissions | None = field("Emissions", applies=_OTHER)
    justification: LongText | None = field("How they were determined", "Annex IV 1.1(16)(c).", applies=_OTHER)

    activity: Text | None = field("What it serves", "Checked against the system boundary (Annex I 3).", advanced=True)
    description: LongText | None = field("Description", "For the monitoring plan.", advanced=True)
    quality: SourceQuality | None = quality_field("The uncertainty, which the verifier will ask for.")
