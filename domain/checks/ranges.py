"""Factors that lie outside what nature allows. They are named with their likely unit, and never clamped."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.fields import Part
from domain.activity.streams import SourceStream
from domain.context import Context
from domain.findings import Severity, act
from domain.numbers import fixed, shown
from domain.quantities import Quantity, parse_unit


@dataclass(frozen=True)
class Range:
    """The usual limits of a field in `unit`, and the units that people mistake for it."""

    unit: str
    low: str
    high: str
    mistaken: tuple[str, ...] = ()
    severity: Severity = "warning"

    def holds(self, quantity: Quantity) -> bool:
        return Decimal(self.low) <= quantity.to(self.unit) <= Decimal(self.high)


# The limits lie well beyond the fuels and materials of Annex II G: hydrogen has 120 GJ/t, blast furnace gas
# 260 tCO2/TJ, and pure carbon gives 3.664 tCO2/t.
_STREAM_RANGES = {
    "ncv": (
        Range("GJ/t", "0.5", "150", ("TJ/t", "GJ/t", "MJ/t")),
        Range("MJ/Nm3", "0.5", "200", ("GJ/Nm3", "MJ/Nm3", "MJ/1000Nm3")),
        Range("GJ/m3", "0.001", "60", ("GJ/m3", "MJ/m3")),
    ),
    "emission_factor": (
        Range("tCO2/TJ", "1", "400", ("tCO2/TJ", "kgCO2/TJ", "tCO2/GJ", "tCO2/MWh", "kgCO2/MWh")),
        Range("tCO2/t", "0", "3.67", ("kgCO2/t",)),
        Range("kgCO2/Nm3", "0", "12", ("kgCO2/Nm3", "gCO2/Nm3")),
        Range("tCO2/m3", "0", "5", ("kgCO2/m3",)),
    ),
    "carbon_content": (Range("tC/t", "0", "1", ("%", "kgC/t"), "error"),),
}
_HEAT_RANGES = {"emission_factor": (Range("tCO2/TJ", "0", "600", ("kgCO2/TJ", "tCO2/TJ")),)}
_POWER_RANGES = {"emission_factor": (Range("tCO2/MWh", "0", "3", ("gCO2/kWh",)),)}
_PRECURSOR_RANGE = (Range("tCO2/t", "0", "100", ("kgCO2/t",)), Range("tCO2/kgN", "0", "0.1", ("kgCO2/kgN", "tCO2/t")))
_RANGES: dict[str, Mapping[str, tuple[Range, ...]]] = {
    "SourceStream": _STREAM_RANGES,
    "Batch": _STREAM_RANGES,
    "WasteGasFlow": _STREAM_RANGES,
    "Ash": _STREAM_RANGES,
    "HeatFlow": _HEAT_RANGES,
    "ElectricitySource": _POWER_RANGES,
    "ElectricityProduced": _POWER_RANGES,
    "ActualValues": dict.fromkeys(("direct", "indirect", "sefa"), _PRECURSOR_RANGE),
}
# Shares that are far above 1 % in any usual plant: at or below 1 % they were meant as a fraction.
_LARGE_SHARES = (
    "oxidation_factor",
    "conversion_factor",
    "efficiency",
    "heat_efficiency",
    "electrical_efficiency",
    "collection_efficiency",
    "current_efficiency",
    "clinker_content",
    "clinker_ratio",
    "nitrogen_content",
    "retained_fraction",
)


def check_ranges(ctx: Context) -> None:
    for part in ctx.parts:
        ranges = _RANGES.get(type(part).__name__, {})
        for name, value in part.stated():
            if not isinstance(value, Quantity):
                continue
            if name in _LARGE_SHARES and value.dimension == "share" and 0 < value.number <= 1:
                message = (
                    f"{value} is out of the usual range. If the fraction {fixed(value.number)} is meant, "
                    f"write {shown(value.number * 100)} %."
                )
                ctx.warn("out_of_range", part.at(name), message)
            elif _zeroes_a_fuel(part, name, value):
                message = (
                    f"With {value}, this stream emits nothing. If it is biomass, give the factor as if its carbon were "
                    "fossil, with the biomass fraction and its evidence. If the value is unknown, leave it out."
                )
                ctx.warn("out_of_range", part.at(name), message, act("Annex II B.3.1"))
                continue
            elif name == "molar_mass" and not value.number:
                ctx.error("out_of_range", part.at(name), "A molar mass cannot be zero.")
                ctx.distrust(part.at(name))
            for limits in ranges.get(name, ()):
                if parse_unit(limits.unit).dimension == value.dimension and not limits.holds(value):
                    _report(ctx, part, name, value, limits)


def _zeroes_a_fuel(part: Part, name: str, value: Quantity) -> bool:
    if not isinstance(part, SourceStream) or value.number:
        return False
    is_fuels_carbon = part.method == "combustion" and name in ("emission_factor", "carbon_content")
    return is_fuels_carbon or name in ("oxidation_factor", "conversion_factor")


def _report(ctx: Context, part: Part, name: str, value: Quantity, limits: Range) -> None:
    readings = (Quantity(value.number, parse_unit(unit)) for unit in limits.mistaken)
    likely = next((one for one in readings if one.dimension != value.dimension or limits.holds(one)), None)
    hint = f"Did you mean {likely}?" if likely and value.number else "Check the number and its unit."
    message = f"{value} is out of range: it should lie between {limits.low} and {limits.high} {limits.unit}. {hint}"
    ctx.note(limits.severity, "out_of_range", part.at(name), message)
    if limits.severity == "error":
        ctx.distrust(part.at(name))
