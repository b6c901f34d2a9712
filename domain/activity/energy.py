"""Boilers, generators and cogeneration, and the heat and waste gas that flow between places (Annex II C, III A.2)."""

from typing import Annotated, Literal

from domain.activity.fields import Amount, Entry, Flag, LongText, Name, Year, field, refers
from domain.activity.identity import Counterparty
from domain.activity.quality import EnergyQuality, quality_field
from domain.activity.streams import Material
from domain.activity.values import (
    ENERGY,
    MASS,
    NON_CBAM,
    OUTSIDE,
    CalorificValue,
    Electricity,
    EmissionFactor,
    Energy,
    EnergyFactor,
    Evidence,
    Mass,
    Mix,
    Share,
    Units,
    mix_of,
)
from domain.quantities import Quantity

Place = Annotated[Name, refers("processes", "energy_units", NON_CBAM, OUTSIDE)]
HEAT_MEDIA = ["hot_water", "steam", "exhaust"]
_HEATING = {"kind": ["boiler", "chp"]}
_CHP = {"kind": ["chp"]}


class HeatReading(Entry):
    """Steam or hot water over the year, or over a part of it (Annex II C.1.2.1)."""

    medium: Literal["steam", "hot_water"] | None = field("Medium")
    quantity: Annotated[Quantity, Units(*MASS, "m3", "l")] | None = field("Mass or volume", "A volume is as it flowed.")
    temperature_c: Amount | None = field("Temperature, in °C", "Saturated steam needs only this or the pressure.")
    pressure_bar: Amount | None = field("Absolute pressure, in bar")
    return_temperature_c: Amount | None = field("Return temperature, in °C", "90 °C if left empty.")
    lost: Mass | None = field("Medium lost", "By leaks or to the sewer.", advanced=True)
    injected: Mass | None = field("Steam that stays in the product", "Counts only with evidence.", advanced=True)
    injection_evidence: Evidence | None = field("Evidence for the injected steam", advanced=True)


class EnergyUnit(Entry):
    """A unit outside the production processes that makes heat, electricity or both."""

    kind: Literal["boiler", "generator", "chp"] | None = field("Kind", "CHP is combined heat and power.")
    heat: Energy | None = field("Net heat produced", applies=_HEATING)
    efficiency: Share | None = field(
        "Efficiency",
        "In place of the heat. 70 % if both are left empty (Annex II C.1.2).",
        applies={"kind": ["boiler"]},
    )
    electricity: Electricity | None = field("Net electricity produced", applies={"kind": ["generator", "chp"]})
    renewable: Flag = field(
        "It burns no fuel", "Wind, solar or hydro power.", applies={"kind": ["generator"]}, default=False
    )
    fuel_category: Annotated[Mix, mix_of("fuel_categories")] | None = field(
        "Fuel category", "As in Annex III C: G10 is natural gas, S1 hard coal. A mix is by energy.", applies=_CHP
    )
    built: Year | None = field("Year of construction", applies=_CHP)
    heat_medium: Annotated[Mix, mix_of(HEAT_MEDIA)] | None = field(
        "Heat medium", "Exhaust counts only at 250 °C or more.", applies=_CHP
    )
    condensate_return_counted: Flag = field(
        "The heat is net of returned condensate",
        "Annex III C, Table 2, note 1.",
        applies=_CHP,
        advanced=True,
        default=True,
    )
    heat_efficiency: Share | None = field(
        "Design efficiency for heat", "Where heat is not measured. 55 % if left empty.", applies=_CHP, advanced=True
    )
    electrical_efficiency: Share | None = field(
        "Design efficiency for electricity",
        "Where it is not measured. 25 % if left empty.",
        applies=_CHP,
        advanced=True,
    )
    heat_measured: Flag = field(
        "The heat is measured", "No efficiency then stands in for it.", applies=_HEATING, advanced=True, default=False
    )
    electricity_measured: Flag = field(
        "The electricity is measured",
        "No efficiency then stands in for it.",
        applies=_CHP,
        advanced=True,
        default=False,
    )
    readings: list[HeatReading] = field(
        "Steam or hot-water readings", "In place of the net heat.", applies=_HEATING, advanced=True, default=[]
    )
    description: LongText | None = field("Description", "For the monitoring plan.", advanced=True)
    quality: EnergyQuality | None = quality_field("How the quantity was measured.")


class HeatFlow(Entry):
    """Measurable heat that crosses the boundary of a process or unit."""

    from_: Place | None = field("From", alias="from")
    to: Place | None = field("To")
    quantity: Energy | None = field("Net heat")
    origin: Literal["fuel", "exothermic", "electric"] = field(
        "Origin", "Heat from an exothermic reaction or from electricity carries no emissions.", default="fuel"
    )
    emission_factor: EnergyFactor | None = field(
        "Emission factor of the heat", "For heat from a process or from outside. It needs evidence.", advanced=True
    )
    evidence: Evidence | None = field("Evidence for the factor", advanced=True)
    reference_fuel: Material | None = field(
        "Reference fuel", "The fuel most used in the country's industry. Natural gas if left empty.", advanced=True
    )
    readings: list[HeatReading] = field(
        "Steam or hot-water readings", "In place of the net heat.", advanced=True, default=[]
    )
    counterparty: Counterparty | None = field("The other installation", "Annex IV 1.1(2)(h).", advanced=True)
    quality: EnergyQuality | None = quality_field("How the quantity was measured.")


class WasteGasFlow(Entry):
    """Waste gas that leaves the process that made it. Its carbon stays in that process's source streams."""

    from_: Annotated[Name, refers("processes", NON_CBAM, OUTSIDE)] | None = field("From", alias="from")
    to: Place | None = field("To")
    quantity: Annotated[Quantity, Units(*ENERGY, "Nm3", "1000Nm3", *MASS)] | None = field("Quantity")
    ncv: CalorificValue | None = field("Net calorific value", "Needed for a volume or a mass.")
    emission_factor: EmissionFactor | None = field("Emission factor of the gas", "Needed for gas from outside.")
    evidence: Evidence | None = field("Evidence", "Without it the sender gets no credit (Annex III Eq. 54).")
    flared: Flag = field("The gas is flared", "Flaring earns no credit.", default=False)
    counterparty: Counterparty | None = field("The other installation", "Annex IV 1.1(5).", advanced=True)
    quality: EnergyQuality | None = quality_field("How the quantity was measured.")
