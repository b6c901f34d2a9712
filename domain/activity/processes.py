"""Production processes, with their goods, co-products and the precursors that they use (Art. 4, Annex III)."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from domain.activity.fields import (
    CnCode,
    Day,
    Entry,
    FileName,
    Flag,
    LongText,
    Name,
    Text,
    as_list,
    field,
    read_text,
    refers,
    widget,
)
from domain.activity.values import (
    MASS,
    ONE_OR_MAP,
    POWER,
    Electricity,
    ElectricityFactor,
    Evidence,
    Mass,
    Mix,
    MolarMass,
    NitrogenContent,
    Share,
    Units,
    mix_of,
)
from domain.numbers import quoted
from domain.quantities import Quantity

# The key of a process's electricity when no source is named.
ANY_SOURCE = "*"

_MAP = {"type": "object", "additionalProperties": {"type": "string"}}
_LIST = {"type": "array", "items": {"type": "string"}}


def _read_any_cn_code(value: object) -> str:
    code = re.sub(r"[\s.]", "", read_text(value))
    if not re.fullmatch(r"[0-9]{8}([0-9]{2})?", code):
        raise ValueError(f"{quoted(value)} is not a CN code of eight digits.")
    return code


BenchmarkRoute = Annotated[Mix, mix_of("benchmark_routes")]
ForGoods = Annotated[list[CnCode], BeforeValidator(as_list), widget("cn-codes", _LIST)]
ProcessElectricity = Annotated[
    dict[Name, Electricity],
    BeforeValidator(lambda value: value if isinstance(value, Mapping) else {ANY_SOURCE: value}),
    widget("quantity-or-split", ONE_OR_MAP, refers=["electricity_sources"], units=list(POWER)),
]
_FOR = "Shared among the goods with these CN codes only. Among all, if left empty."
_ROUTE = "Needed where the benchmark depends on it (Regulation 2025/2620)."


class Consignment(Entry):
    """A batch made to a client's order, which gets its own declaration of content (Annex III B)."""

    customer: Text | None = field("Customer")
    date: Day | None = field("Date")
    quantity: Mass | None = field("Quantity")
    clinker_content: Share | None = field("Clinker content")
    nitrogen_content: NitrogenContent | None = field("Nitrogen content")


class Good(Entry):
    """A CBAM good that the process makes. Each composition is its own entry."""

    cn_code: CnCode | None = field("CN code", "Eight digits, as on the customs declaration.")
    quantity: Annotated[Quantity, Units(*MASS, *POWER)] | None = field(
        "Quantity produced", "Saleable output, whether sold or used on site, without scrap (Annex II F)."
    )
    scrap: Mass | None = field("Scrap and off-spec output", "Kept apart: it carries no emissions.", advanced=True)
    clinker_content: Share | None = field("Clinker content", "For cement: its emissions go by the clinker in it.")
    nitrogen_content: NitrogenContent | None = field("Nitrogen content", "For fertilisers, ammonia and nitric acid.")
    composition_range: (
        Annotated[
            list[NitrogenContent], Field(min_length=2, max_length=2), widget("range", _LIST, units=["%", "kgN/t"])
        ]
        | None
    ) = field("Range of the content", "At most ten points wide (Annex III B).", advanced=True)
    benchmark_route: BenchmarkRoute | None = field("Benchmark route", _ROUTE)
    routes: Annotated[
        dict[Name, Annotated[Quantity, Units(*MASS, *POWER, "%")]],
        widget("split", _MAP, options="routes", units=[*MASS, "MWh", "%"]),
    ] = field("Production routes", "The quantity or share made by each (Annex IV 1.1(34)).", default={})
    parameters: Annotated[dict[Name, Text], widget("parameters", _MAP)] = field(
        "Sector parameters", "Annex IV 2. They change no figure.", default={}
    )
    opening_stock: Mass | None = field("Opening stock", "If more was used on site than was made.", advanced=True)
    molar_mass: MolarMass | None = field("Molar mass", "Only beside co-products (Annex III Eq. 43).", advanced=True)
    consignments: list[Consignment] = field("Custom-made batches", advanced=True, default=[])


class CoProduct(Entry):
    """A non-CBAM product of the process. CO2, waste gas, heat, dust, slag and scrap are not co-products."""

    quantity: Mass | None = field("Quantity produced")
    cn_code: Annotated[str, PlainValidator(_read_any_cn_code), widget("text")] | None = field("CN code")
    molar_mass: MolarMass | None = field("Molar mass", "Beside hydrogen or fertilisers (Annex III Eq. 43).")
    evidence: Evidence | None = field("Evidence", "Without it the co-product takes no share of the emissions.")


class Intermediate(Entry):
    """A CBAM good that a joint process makes and uses up itself (Art. 4(9))."""

    cn_code: CnCode | None = field("CN code")
    quantity: Mass | None = field("Quantity")
    benchmark_route: BenchmarkRoute | None = field("Benchmark route", _ROUTE)
    electricity: Electricity | None = field("Electricity", "For sintered ore: its part of the process's electricity.")
    for_: ForGoods = field("Only for these goods", _FOR, alias="for", advanced=True, default=[])


class PrecursorUse(Entry):
    """A CBAM good that the process consumes."""

    source: Annotated[Name, refers("goods", "purchased_precursors")] | None = field(
        "Precursor", "A good made here, or a purchased precursor."
    )
    quantity: Mass | None = field("Quantity used", "All of it, including what became scrap or waste (Annex III B).")
    evidence: Evidence | None = field(
        "Evidence for this source", "That this process used these suppliers only (Art. 14(3)).", advanced=True
    )
    for_: ForGoods = field("Only for these goods", _FOR, alias="for", advanced=True, default=[])


class ElectricityProduced(Entry):
    """Electricity made within the boundaries of the process (Annex III Eq. 55)."""

    quantity: Electricity | None = field("Quantity")
    origin: Literal["fuel", "exothermic"] = field("Origin", "Exothermic power earns no credit.", default="fuel")
    emission_factor: ElectricityFactor | None = field("Emission factor", "It needs evidence.")
    evidence: Evidence | None = field("Evidence for the factor")


class Process(Entry):
    """A production process. All goods of one CN code belong to one process (Art. 4(6))."""

    cbam: Flag = field("It makes CBAM goods", "Coke ovens and lime kilns, for example, do not.", default=True)
    goods: list[Good] = field("Goods", default=[])
    electricity: ProcessElectricity | None = field(
        "Electricity consumed", "Needed for cement, fertilisers and sintered ore (Annex III Eq. 56)."
    )
    electricity_evidence: Evidence | None = field(
        "Evidence for its sources of electricity", "That it used the named sources only (Art. 9(2)).", advanced=True
    )
    precursors: list[PrecursorUse] = field("Precursors used", default=[])
    intermediates: list[Intermediate] = field("Intermediates", "For a joint process only.", advanced=True, default=[])
    co_products: list[CoProduct] = field("Co-products", advanced=True, default=[])
    electricity_produced: list[ElectricityProduced] = field("Electricity produced", advanced=True, default=[])
    generation_series: FileName | None = field("Metered output", "For electricity as a good.", advanced=True)
    total_output: Mass | None = field(
        "Total output", "Checks the goods' quantities, and stands in while they are missing.", advanced=True
    )
    description: LongText | None = field("Description", "For the monitoring plan.", advanced=True)
