"""The operator's summary emissions report (Annex IV 1.2), which declarants read. It is not a part of the report."""

from collections.abc import Collection, Sequence

from domain.documents.blocks import facts, figure, note, part, point, say, table, yes_no
from domain.documents.model import Document, Point, Section
from domain.documents.points import answers, goods, identification
from domain.documents.points.precursors import Precursors
from domain.documents.source import ACT, Product, Source, identity_of
from domain.documents.stamp import EXTRACT

_LEFT_OUT = "Left out of this extract."
_INSTALLATION_POINTS = {
    6: "Indirect emissions of the installation",
    7: "Measurable heat",
    8: "Zero-rated fuels",
    9: "Waste gases",
    10: "CO2 capture",
    11: "Electricity produced in the installation",
}


def summary(source: Source, goods: Collection[str] | None = None) -> Document:
    """The whole summary, or an extract for the goods with these ids, which says nothing of any other good."""
    chosen = None if goods is None else [product for product in source.products if product.id in goods]
    shown = source.products if chosen is None else chosen
    sections = [
        Section(title="At a glance", points=[_at_a_glance(source, shown)]),
        Section(
            title="Operator and installation",
            points=[
                point(1, "Operator", identification.operator_facts(source)),
                point(2, "Installation under verification", identification.installation_facts(source)),
            ],
        ),
        Section(title="Goods", points=_goods(source, shown)),
        Section(title="The installation", points=_installation(source) if chosen is None else _extract(source, chosen)),
        Section(title="Precursors", points=_precursors(Precursors(source, chosen))),
        Section(title="Method", points=[identification.method(source)]),
    ]
    marks = [] if chosen is None else [EXTRACT]
    return source.document("summary", "Summary emissions report", f"{ACT}, Annex IV 1.2", sections, *marks)


def _at_a_glance(source: Source, products: Sequence[Product]) -> Point:
    exports_power = any(product.is_electricity for product in products)
    return point(
        None,
        "Specific embedded emissions",
        goods.at_a_glance(products),
        goods.electricity_at_a_glance(source, products),
        note("A declarant may use this factor only for the quantity in its own addendum.") if exports_power else None,
    )


def _goods(source: Source, products: Sequence[Product]) -> list[Point]:
    return [
        point(3, "Production processes, routes and goods", goods.processes_and_routes(source, products)),
        point(
            4,
            "Values of each good",
            part("(a) Specific direct embedded emissions", goods.specific_direct(products)),
            part("(b) Share from default values", goods.default_shares(products)),
            *goods.indirect(source, products, "(c) Specific indirect emissions"),
            goods.electricity_as_a_good(source, products, "(d) Electricity imported into the Union"),
            part("(e) Free allocation", goods.free_allocation(products)),
            *goods.benchmarks(source, products, "(f) Benchmarks and method"),
        ),
    ]


def _direct_emissions(source: Source, processes: Collection[str], whole: bool) -> Point:
    rows = ([source.name(p.id), figure(p.attributed_direct)] for p in source.result.processes if p.id in processes)
    return point(
        5,
        "Direct emissions of the installation and of each production process",
        facts(
            (
                "Direct emissions of the installation",
                figure(source.result.totals.direct, "tCO2e") if whole else _LEFT_OUT,
            )
        ),
        table(["Production process", ("Attributed direct emissions", "tCO2e")], rows),
    )


def _installation(source: Source) -> list[Point]:
    titles = _INSTALLATION_POINTS
    captured = [transfer for transfer in source.data.co2_transfers if transfer.direction == "out"]
    receivers = ([identity_of(t.counterparty), answers.PURPOSES.get(t.purpose or "")] for t in captured)
    indirect = facts(("Indirect emissions", figure(source.result.totals.indirect, "tCO2e")))
    return [
        _direct_emissions(source, {process.key for process in source.data.processes if process.cbam}, whole=True),
        point(6, titles[6], indirect if source.counts_indirect else say(answers.NO_INDIRECT)),
        point(7, titles[7], answers.heat(source)),
        point(8, titles[8], answers.zero_rating(source)),
        point(9, titles[9], answers.waste_gas(source)),
        point(
            10,
            titles[10],
            facts(("CO2 captured and transferred", yes_no(bool(captured)))),
            table(["Receiving installation or transport infrastructure", "Purpose"], receivers),
        ),
        point(11, titles[11], answers.own_electricity(source), otherwise="No electricity is produced."),
    ]


def _extract(source: Source, chosen: Sequence[Product]) -> list[Point]:
    """A process's total is shown only if every good of it is: otherwise it would tell of the others."""
    ids = {product.id for product in chosen}
    shared = {product.detail.process for product in source.products if product.id not in ids}
    return [
        _direct_emissions(source, {product.detail.process for product in chosen} - shared, whole=False),
        *(point(number, title, say(_LEFT_OUT)) for number, title in _INSTALLATION_POINTS.items()),
    ]


def _precursors(precursors: Precursors) -> list[Point]:
    none = "None." if precursors.chosen is None else "None in this extract."
    return [
        point(12, "Precursors at default values", *precursors.at_default_values(), otherwise=none),
        point(13, "Precursors at actual values", *precursors.at_actual_values(), otherwise=none),
        point(14, "Precursors from several reporting periods", precursors.of_several_periods(), otherwise=none),
        point(15, "Precursors from several installations", precursors.of_several_installations(), otherwise=none),
        point(16, "Origin of purchased precursors", precursors.origins(), otherwise=none),
    ]
