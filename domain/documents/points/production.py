"""What was produced, and how emissions were attributed to it. These quantities are for the report alone."""

from decimal import Decimal

from domain.documents.blocks import amount, figure, in_unit, note, percent, say, summed, table
from domain.documents.diagram import UNIT_KINDS
from domain.documents.model import Block, Table, Value
from domain.documents.points.goods import routes_of
from domain.documents.source import Product, Source, cn
from domain.numbers import exact
from domain.quantities import Quantity
from domain.result import ProcessResult
from domain.result.details import ProcessDetail

MOST_IMPORTANT = 5
_TERMS = [
    (term, "tCO2e")
    for term in ("Streams and sources", "+ Heat in", "− Heat out", "+ Waste gas in", "− Waste gas out", "− Power made")
]


def output_of(product: Product) -> tuple[Decimal | None, str]:
    """The quantity produced, in tonnes or, for electricity, in MWh."""
    if not product.is_electricity:
        return product.detail.tonnes, "t"
    kwh = product.detail.activity_level
    return None if kwh is None else kwh.scaleb(-3), "MWh"


def _output(product: Product) -> Value:
    return amount(*output_of(product), places=3)


def _activity_level(product: Product) -> Value:
    return amount(product.detail.activity_level, product.values.functional_unit, places=3)


def main_goods(source: Source) -> Table | None:
    by_process: dict[str, list[Product]] = {}
    for product in source.products:
        by_process.setdefault(product.detail.process, []).append(product)
    return table(
        ["Production process", "Good", "CN code"],
        (
            [source.name(process), product.name, product.code]
            for process, products in by_process.items()
            for product in sorted(products, key=lambda p: p.detail.tonnes or 0, reverse=True)[:MOST_IMPORTANT]
        ),
    )


def goods_produced(source: Source) -> list[Block | None]:
    by_code: dict[tuple[str | None, str | None, str], list[Decimal | None]] = {}
    for product in source.products:
        quantity, unit = output_of(product)
        by_code.setdefault((product.code, product.detail.description, unit), []).append(quantity)
    totals = ([code, name, amount(summed(parts), unit, 3)] for (code, name, unit), parts in by_code.items())
    each = ([source.name(p.detail.process), p.name, p.code, _output(p)] for p in source.products)
    return [
        table(["CN code", "Description", "Quantity"], totals, "In the installation"),
        table(["Production process", "Good", "CN code", "Quantity"], each, "By production process"),
    ]


def other_goods(source: Source) -> Table | None:
    return table(
        ["Production process", "Product", "CN code", ("Quantity", "t")],
        (
            [process.label, made.name or made.id, cn(made.cn_code), amount(in_unit(made.quantity, "t"))]
            for process in source.data.processes
            for made in process.co_products
        ),
    )


def _processes(source: Source) -> list[tuple[ProcessDetail, ProcessResult]]:
    results = {process.id: process for process in source.result.processes}
    return [(detail, results[detail.id]) for detail in source.result.details.processes if detail.id in results]


def _whole(value: Decimal | None) -> Value:
    return figure(value, places=0)


def attribution(source: Source) -> list[Block | None]:
    generating = {product.detail.process for product in source.products if product.is_electricity}
    shares = (
        [source.name(p.id), percent(p.goods_share, None)]
        for p, _ in _processes(source)
        if p.goods_share not in (None, 1)
    )
    return [
        _energy_units(source),
        say("Electricity as a good carries the emissions of the electricity of all these units.")
        if generating
        else None,
        _own_emissions(source, generating),
        _direct_terms(source, generating),
        _indirect_terms(source),
        table(["Production process", ("Share of the CBAM goods", "%")], shares, "After the share of non-CBAM products"),
        say(source.reporting.attribution) if source.reporting.attribution else None,
        note("The goods of a process share its emissions and precursors in proportion to their functional units."),
    ]


def _energy_units(source: Source) -> Table | None:
    return table(
        [
            "Unit",
            "Kind",
            ("Emissions", "tCO2e"),
            ("Factor of its heat", "tCO2/TJ"),
            ("Factor of its power", "tCO2/MWh"),
        ],
        (
            [
                source.name(unit.id),
                UNIT_KINDS.get(unit.kind or ""),
                _whole(unit.emissions),
                "" if unit.kind == "generator" else amount(unit.heat_factor),
                "" if unit.kind == "boiler" else amount(unit.electricity_factor),
            ]
            for unit in source.result.details.energy_units
        ),
        "Energy units outside the processes",
    )


def _own_emissions(source: Source, generating: set[str]) -> Table | None:
    """What is entered on the process that makes electricity, and not on one of its units."""
    return table(
        ["Production process", *_TERMS],
        (
            [source.name(p.id), *map(_whole, terms)]
            for p, _ in _processes(source)
            if p.id in generating and any(terms := _terms(p))
        ),
        "It also carries the balance of its own process, if that is above zero",
    )


def _terms(p: ProcessDetail) -> list[Decimal | None]:
    heat, gas = (p.heat_imported, p.heat_exported), (p.waste_gas_imported, p.waste_gas_exported)
    return [p.directly_attributable, *heat, *gas, p.electricity_produced]


def _direct_terms(source: Source, generating: set[str]) -> Table | None:
    return table(
        ["Production process", *_TERMS, ("= Attributed", "tCO2e")],
        (
            [source.name(p.id), *map(_whole, _terms(p)), figure(result.attributed_direct)]
            for p, result in _processes(source)
            if p.id not in generating
        ),
        "Direct emissions, by Annex III Equation 55, and never below zero",
    )


def _indirect_terms(source: Source) -> Table | None:
    return table(
        ["Production process", ("Electricity", "MWh"), ("Factor", "tCO2/MWh"), "Factor of", ("Attributed", "tCO2e")],
        (
            [
                source.name(p.id),
                amount(p.counted_electricity_mwh, places=3),
                amount(p.electricity_factor),
                "Its own sources, Article 9(2)" if p.dedicated_sources else "The installation's average, Article 9(1)",
                figure(result.attributed_indirect),
            ]
            for p, result in _processes(source)
            if p.counted_electricity_mwh
        ),
        "Indirect emissions, by Annex III Equation 56",
    )


def activity_levels(source: Source) -> Table | None:
    return table(
        ["Production process", "Activity level", ("Attributed direct", "tCO2e"), ("Attributed indirect", "tCO2e")],
        (
            [
                source.name(p.id),
                amount(p.activity_level, p.functional_unit, 3) if p.cbam else "",
                figure(result.attributed_direct),
                figure(result.attributed_indirect),
            ]
            for p, result in _processes(source)
        ),
    )


def functional_units(source: Source) -> list[Block | None]:
    goods = ([p.code, p.name, source.name(p.detail.process), _activity_level(p)] for p in source.products)
    intermediates = (
        [cn(made.cn_code), made.name or made.description, source.name(made.process), amount(made.tonnes, "t", 3)]
        for made in source.result.details.intermediates
    )
    columns = ["CN code", "Good", "Production process", "Quantity"]
    return [table(columns, goods), table(columns, intermediates, "Precursors made and used up within a joint process")]


def route_shares(product: Product) -> list[tuple[Value, Decimal | None]]:
    """Each route of a good with its share of the quantity. A good that names none has one line."""
    if not product.entry.routes:
        return [(routes_of(product), Decimal(1))]
    return [(product.route_name(route), _share(part, product)) for route, part in product.entry.routes.items()]


def _share(part: Quantity, product: Product) -> Decimal | None:
    whole = product.entry.quantity
    if part.dimension == "share":
        return part.value
    with exact():
        return part.value / whole.value if whole and whole.value and whole.dimension == part.dimension else None


def times(share: Decimal | None, whole: Decimal | None) -> Decimal | None:
    with exact():
        return None if share is None or whole is None else share * whole


def by_route(source: Source) -> Table | None:
    return table(
        ["Production process", "CN code", "Good", "Route", "Quantity", "In functional units"],
        (
            [
                source.name(p.detail.process),
                p.code,
                p.name,
                route,
                amount(times(share, output_of(p)[0]), output_of(p)[1], 3),
                amount(times(share, p.detail.activity_level), p.values.functional_unit, 3),
            ]
            for p in source.products
            for route, share in route_shares(p)
        ),
    )
