"""Quantities: a number with a unit, such as `88000 t` or `95 tCO2/TJ`."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from domain.numbers import ONE, DecimalMark, exact, fixed, parse_number, plain_digits, quoted

# Each dimension's units, as multiples of its base unit.
_SCALES = {
    "mass": {"t": "1", "g": "0.000001", "kg": "0.001", "kt": "1000", "Gg": "1000"},
    "gas": {"Nm3": "1", "1000Nm3": "1000"},
    "liquid": {"m3": "1", "l": "0.001"},
    "energy": {"TJ": "1", "GJ": "0.001", "MJ": "0.000001", "kWh": "0.0000036", "MWh": "0.0036", "GWh": "3.6"},
    "emissions": {"tCO2": "1", "kgCO2": "0.001", "gCO2": "0.000001", "ktCO2": "1000"},
    "carbon": {"tC": "1", "kgC": "0.001"},
    "nitrogen": {"kgN": "1", "tN": "1000"},
    "amount": {"mol": "1", "kmol": "1000"},
    "time": {"h": "1"},
    "share": {"%": "0.01"},
}
_SPELLINGS = {
    "t": ("tonne", "tonnes", "metricton", "metrictons", "metrictonne", "metrictonnes"),
    "kg": ("kgs", "kilogram", "kilograms"),
    "g": ("gram", "grams"),
    "kt": ("kilotonne", "kilotonnes"),
    "l": ("litre", "litres", "liter", "liters"),
    "1000Nm3": ("knm3",),
    "h": ("hr", "hour", "hours"),
    "%": ("percent",),
    "tCO2": ("tonneco2", "tonnesco2"),
}
_DOUBTFUL = {
    "ton": "a ton can be short, long or metric",
    "tons": "a ton can be short, long or metric",
    "mt": "Mt can be a metric tonne or a million tonnes",
}
_CALORIES = ("cal", "kcal", "mcal", "gcal")
_NUMBER_FIRST = re.compile(r"([-+0-9., ]*(?:[eE][-+]?[0-9]+)?)(.*)", re.DOTALL)
_THOUSAND_NM3 = re.compile(r"(.*[0-9]) (?:[x×] ?)?(1000 ?Nm[3³].*)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True, slots=True)
class Unit:
    symbol: str
    dimension: str
    scale: Decimal
    per: Decimal = ONE


_UNITS = {
    spelling: Unit(symbol, dimension, Decimal(scale))
    for dimension, units in _SCALES.items()
    for symbol, scale in units.items()
    for spelling in (symbol.lower(), *_SPELLINGS.get(symbol, ()))
}


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    """One unit, or one over another, in any usual spelling. Raises ValueError."""
    spelling = re.sub(r"\s+per\s+", "/", unicodedata.normalize("NFKC", text).lower())
    spelling = re.sub(r"co2-?(?:eq|e)\.?", "co2", re.sub(r"[\s^]", "", spelling))
    names = spelling.split("/")
    for name in names:
        if name in _DOUBTFUL:
            raise ValueError(f"The unit {quoted(text)} is ambiguous: {_DOUBTFUL[name]}. Write t for metric tonnes.")
        if name in _CALORIES:
            raise ValueError(
                f"The unit {quoted(text)} is not read. Convert it: 1000 kcal/kg is 4.1868 GJ/t, and 1 Gcal is "
                "4.1868 GJ. A calorific value must be the net one, and values in kcal are often gross."
            )
    if len(names) > 2 or any(name not in _UNITS for name in names):
        symbols = ", ".join(symbol for units in _SCALES.values() for symbol in units)
        raise ValueError(f"{quoted(text)} is not a known unit. Use one of {symbols}, or one over another.")
    if len(names) == 1:
        return _UNITS[names[0]]
    above, below = _UNITS[names[0]], _UNITS[names[1]]
    return Unit(f"{above.symbol}/{below.symbol}", f"{above.dimension}/{below.dimension}", above.scale, below.scale)


def base_unit(dimension: str) -> str:
    """The unit in which `Quantity.value` gives a dimension, such as `tCO2/TJ` for `emissions/energy`."""
    return "" if dimension == "share" else "/".join(next(iter(_SCALES[part])) for part in dimension.split("/"))


@dataclass(frozen=True, slots=True)
class Quantity:
    number: Decimal
    unit: Unit

    @property
    def dimension(self) -> str:
        return self.unit.dimension

    @property
    def value(self) -> Decimal:
        """In base units: t, Nm3, m3, TJ, tCO2, tC, kgN, mol and h. A share is a fraction of one."""
        with exact():
            return self.number * self.unit.scale / self.unit.per

    def to(self, symbol: str) -> Decimal:
        """The number in another unit of the same dimension."""
        other = parse_unit(symbol)
        if other.dimension != self.dimension:
            raise ValueError(f"{self} cannot be given in {symbol}.")
        with exact():
            return self.number * self.unit.scale * other.per / (self.unit.per * other.scale)

    def __str__(self) -> str:
        return f"{fixed(self.number)} {self.unit.symbol}"


def split_quantity(text: str) -> tuple[str, str]:
    """The number and the unit as they are written. Either can be empty."""
    cleaned = plain_digits(text)
    parts = _THOUSAND_NM3.fullmatch(cleaned) or _NUMBER_FIRST.fullmatch(cleaned)
    assert parts is not None
    return parts[1].strip(), parts[2].strip()


def parse_quantity(text: str, decimal_mark: DecimalMark | None = None) -> Quantity:
    """Read `<number> <unit>`, or raise ValueError saying why not."""
    if len(text) > 200:
        raise ValueError(f"{quoted(text)} is too long for a quantity.")
    number, unit = split_quantity(text)
    if not number:
        raise ValueError(f"{quoted(text)} does not start with a number. Write a number and a unit, such as 12.5 t.")
    value = parse_number(number, decimal_mark)
    if not unit:
        raise ValueError(f"{quoted(text)} has no unit.")
    return Quantity(value, parse_unit(unit))
