"""Value types of the activity data that have a structure: quantities, splits and evidence."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler, PlainSerializer, PlainValidator
from pydantic_core import core_schema

from domain.activity.fields import Name, as_list, read_name, read_text, widget
from domain.numbers import quoted
from domain.quantities import Quantity, parse_quantity, parse_unit, split_quantity

NON_CBAM = "non_cbam"
OUTSIDE = "outside"
REST = "rest"
# The fields that divide something among places or options, by amounts that belong to one year.
SPLITS = ("used_in", "routes", "benchmark_route", "fuel_category", "heat_medium")
# What people type into a box that they cannot fill.
_NO_EVIDENCE = {"", "-", "–", "?", "no", "none", "false", "n/a", "n.a.", "na", "tbd", "unknown", "not available"}


class Units:
    """Reads a quantity that has the dimension of one of these units. Forms offer them in this order."""

    def __init__(self, *symbols: str) -> None:
        self.symbols = symbols
        self.dimensions = {parse_unit(symbol).dimension for symbol in symbols}

    def read(self, value: object) -> Quantity:
        text = str(value) if isinstance(value, Quantity) else read_text(value)
        number, unit = split_quantity(text[:200])
        if number and not unit:
            raise ValueError(f"{quoted(text)} has no unit. Write it such as '{number} {self.symbols[0]}'.")
        quantity = parse_quantity(text)
        if quantity.dimension not in self.dimensions:
            raise ValueError(f"{quoted(text)} has a unit of the wrong dimension. Use {', '.join(self.symbols)}.")
        if quantity.number < 0:
            raise ValueError(f"{quoted(text)} is negative. A quantity is zero or more.")
        if quantity.dimension == "share" and quantity.number > 100:
            raise ValueError(f"{quoted(text)} is out of range. A share is at most 100 %.")
        return quantity

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        as_text = core_schema.plain_serializer_function_ser_schema(str, return_schema=core_schema.str_schema())
        return core_schema.no_info_plain_validator_function(self.read, serialization=as_text)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        example = f"12.5 {self.symbols[0]}"
        return {"type": "string", "examples": [example], "x-widget": "quantity", "x-units": list(self.symbols)}


MASS = ("t", "kg", "kt")
VOLUME = ("Nm3", "1000Nm3", "m3", "l")
ENERGY = ("TJ", "GJ", "MJ", "MWh", "GWh", "kWh")
POWER = ("MWh", "kWh", "GWh")

Share = Annotated[Quantity, Units("%")]
Mass = Annotated[Quantity, Units(*MASS)]
Energy = Annotated[Quantity, Units(*ENERGY)]
Electricity = Annotated[Quantity, Units(*POWER)]
Consumed = Annotated[Quantity, Units(*MASS, *VOLUME, *ENERGY)]
Emissions = Annotated[Quantity, Units("tCO2e", "kgCO2e")]
CarbonDioxide = Annotated[Quantity, Units("tCO2", "kgCO2", "t", "kt")]
CalorificValue = Annotated[
    Quantity, Units("GJ/t", "MJ/kg", "TJ/Gg", "MJ/Nm3", "GJ/1000Nm3", "kWh/Nm3", "MJ/l", "GJ/m3")
]
EmissionFactor = Annotated[
    Quantity, Units("tCO2/TJ", "kgCO2/GJ", "tCO2/MWh", "tCO2/t", "kgCO2/Nm3", "tCO2/1000Nm3", "kgCO2/l")
]
EnergyFactor = Annotated[Quantity, Units("tCO2/TJ", "kgCO2/GJ", "tCO2/MWh")]
ElectricityFactor = Annotated[Quantity, Units("tCO2/MWh", "kgCO2/kWh", "gCO2/kWh")]
CarbonContent = Annotated[Quantity, Units("%", "tC/t", "tC/1000Nm3", "tC/m3", "tC/TJ")]
NitrogenContent = Annotated[Quantity, Units("%", "kgN/t")]
MolarMass = Annotated[Quantity, Units("g/mol")]
SpecificEmissions = Annotated[Quantity, Units("tCO2e/t", "kgCO2e/t", "tCO2e/kgN")]


def _single(part: str) -> Callable[[object], object]:
    return lambda value: value if isinstance(value, Mapping) else {read_name(value): part}


def _or_rest(units: Units) -> Callable[[object], Quantity | None]:
    return lambda value: None if isinstance(value, str) and value.strip().lower() == REST else units.read(value)


ONE_OR_MAP = {"anyOf": [{"type": "string"}, {"type": "object", "additionalProperties": {"type": "string"}}]}
_PLACES = ["processes", "energy_units", NON_CBAM]
_AS_PART = PlainSerializer(lambda part: REST if part is None else str(part), return_type=str)
_METERED = Units("%", *MASS, *VOLUME, *ENERGY)

# Where emissions go: each place with its share or meter reading. None stands for the rest, so one id is {id: None}.
UsedIn = Annotated[
    dict[Name, Annotated[Quantity | None, PlainValidator(_or_rest(_METERED)), _AS_PART]],
    BeforeValidator(_single(REST)),
    widget("split", ONE_OR_MAP, refers=_PLACES, units=list(_METERED.symbols), rest=True),
]
UsedInShares = Annotated[
    dict[Name, Annotated[Quantity | None, PlainValidator(_or_rest(Units("%"))), _AS_PART]],
    BeforeValidator(_single(REST)),
    widget("split", ONE_OR_MAP, refers=_PLACES, units=["%"], rest=True),
]
# One option, or several with their shares. One option is {option: 100 %}.
Mix = Annotated[dict[Name, Share], BeforeValidator(_single("100 %"))]


def mix_of(options: str | list[str]) -> Any:
    """The control of a `Mix`: its options, or the name of the table that lists them."""
    return widget("split", ONE_OR_MAP, options=options, units=["%"])


@dataclass(frozen=True, slots=True)
class Proof:
    """Evidence: texts that name it, and files that hold it. It is false if it names nothing."""

    texts: tuple[str, ...] = ()
    files: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.texts or self.files)

    def __str__(self) -> str:
        return "; ".join([*self.texts, *self.files])

    def written(self) -> list[Any]:
        return [*self.texts, *({"file": name} for name in self.files)]


def read_evidence(value: object) -> Proof:
    texts, files = [], []
    pieces = as_list(value)
    assert isinstance(pieces, list | tuple)
    for piece in pieces:
        if isinstance(piece, Mapping) and set(piece) == {"file"}:
            files.append(read_name(piece["file"]))
        elif piece is None or isinstance(piece, Mapping | list | bool):
            raise ValueError("Evidence is a text that names the proof, or {file: name}, or a list of those.")
        elif read_text(piece).lower() not in _NO_EVIDENCE:
            texts.append(read_text(piece))
    return Proof(tuple(texts), tuple(files))


_FILE = {"type": "object", "properties": {"file": {"type": "string"}}, "required": ["file"]}
_PIECES = [{"type": "string"}, {**_FILE, "additionalProperties": False}]
Evidence = Annotated[
    Proof,
    PlainValidator(read_evidence),
    PlainSerializer(Proof.written),
    widget("evidence", {"anyOf": [*_PIECES, {"type": "array", "items": {"anyOf": _PIECES}}]}),
]
