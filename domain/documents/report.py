"""The operator's emissions report (Annex IV 1.1). A declarant may be given it, so it names no declarant."""

from domain.documents.blocks import amount, facts, figure, listed, part, point, say, summed, table
from domain.documents.diagram import flow_diagram
from domain.documents.model import Block, Document, Point, Section, Value
from domain.documents.parameters import NONE_REQUIRED, parameter_facts
from domain.documents.points import answers, emissions, energy, goods, identification, production, quality
from domain.documents.points.precursors import Precursors
from domain.documents.source import ACT, Source


def report(source: Source) -> Document:
    glance = [goods.at_a_glance(source.products), goods.electricity_at_a_glance(source, source.products)]
    checks = point(None, "Findings on the data", *quality.findings(source))
    sections = {
        "At a glance": [point(None, "Specific embedded emissions", *glance)],
        "The installation": _installation(source),
        "Totals and electricity": _totals(source),
        "Goods": _goods(source),
        "Emissions and energy": _emissions(source),
        "Precursors": _precursors(source),
        "Attribution": _attribution(source),
        "Checks and method": [checks, identification.method(source, with_tables=True)],
    }
    content = [Section(title=title, points=points) for title, points in sections.items()]
    return source.document("report", "Operator's emissions report", f"{ACT}, Annex IV 1.1", content)


def _if_indirect(source: Source, *blocks: Block | None) -> tuple[Block | None, ...]:
    return blocks if source.counts_indirect else (say(answers.NO_INDIRECT),)


def _installation(source: Source) -> list[Point]:
    return [
        point(
            1,
            "Operator and installation",
            identification.operator_facts(source),
            identification.installation_facts(source, "(d) Installation under verification"),
        ),
        _monitoring_plan(source),
        point(3, "Sources of electricity", *_if_indirect(source, *energy.sources_and_suppliers(source))),
        point(
            4,
            "Electricity produced in the installation",
            answers.own_electricity(source),
            otherwise="No electricity is produced.",
        ),
        point(
            5, "Waste gases", answers.waste_gas(source), energy.other_installations(source, source.data.waste_gas_flows)
        ),
        point(6, "CO2 transfer", *emissions.transfers(source)),
    ]


def _monitoring_plan(source: Source) -> Point:
    data, reporting = source.data, source.reporting
    cbam = goods.processes_and_routes(source, source.products)
    others = table(
        ["Process", "Products"],
        ([p.label, listed(made.name or made.id for made in p.co_products) or ""] for p in data.processes if not p.cbam),
    )
    return point(
        2,
        "Summary of the monitoring plan",
        say(reporting.description) if reporting.description else None,
        facts(("Version of the monitoring plan", reporting.monitoring_plan_version)),
        flow_diagram(data) if data.processes else None,
        part("(a) CBAM production processes and routes", cbam),
        part("(b) Non-CBAM production processes", others),
        part("(c) Five main goods of each process, by mass", production.main_goods(source)),
        *emissions.main_fuels(source, "(d) Five main fuels, by energy"),
        part("(e) Five main process materials, by emissions", emissions.main_materials(source)),
        part("(f) Continuous measurement: five biggest sources", emissions.main_measured(source), "Not used."),
        answers.zero_rating(source, "(g) Zero-rated fuels"),
        emissions.zero_rating_evidence(source),
        answers.heat(source, "(h) Measurable heat"),
        energy.other_installations(source, data.heat_flows),
    )


def _totals(source: Source) -> list[Point]:
    details, months = source.result.details, source.reporting.monitoring_months
    monitored: list[tuple[str, Value]] = [] if months is None else [("Time monitored", amount(months, "months"))]
    monitored += [("Period of operation", identification.reporting_period(source))] if source.data.period else []
    consumed = facts(("Electricity consumed", amount(details.electricity.consumed_mwh, "MWh", 3)))
    counted = summed(process.counted_electricity_mwh for process in details.processes if process.cbam)
    return [
        point(7, "Total direct emissions", facts(("Direct emissions", figure(source.result.totals.direct, "tCO2e")))),
        point(
            8,
            "Time monitored in a new installation",
            facts(*monitored) if monitored else None,
            otherwise="Not applicable: the whole year was monitored.",
        ),
        point(9, "Electricity consumed in the installation", *_if_indirect(source, consumed)),
        point(
            10,
            "Electricity consumed for goods whose indirect emissions count",
            *_if_indirect(source, facts(("Electricity consumed", amount(counted, "MWh", 3)))),
        ),
        point(
            11,
            "Installations that supply electricity",
            *_if_indirect(source, energy.supplying_installations(source)),
            otherwise="None: it comes from the grid or is produced on site.",
        ),
        point(12, "Electricity and its factor by source", *_if_indirect(source, *energy.factors_by_source(source))),
    ]


def _goods(source: Source) -> list[Point]:
    products = source.products
    return [
        point(13, "Goods produced", *production.goods_produced(source)),
        point(14, "Non-CBAM goods produced", production.other_goods(source)),
        point(
            15,
            "Values of each good",
            part("(a) Specific direct embedded emissions", goods.specific_direct(products)),
            part("(b) By composition", goods.compositions(products), "Not applicable."),
            *quality.data_quality(source, "(c) Data quality and methods"),
            part("(d) Share from default values", goods.default_shares(products)),
            *goods.indirect(source, products, "(e) Specific indirect emissions", with_evidence=True),
            goods.electricity_as_a_good(source, products, "(f) Electricity imported into the Union", in_report=True),
        ),
    ]


def _emissions(source: Source) -> list[Point]:
    totals = source.result.totals
    return [
        point(
            16,
            "Total emissions of the installation",
            facts(
                ("Direct emissions", figure(totals.direct, "tCO2e")),
                ("Indirect emissions that count", figure(totals.indirect, "tCO2e")),
            ),
            *emissions.source_streams(source),
            part("(b) Measured emission sources", emissions.measured_sources(source)),
            part("(c) Emissions determined by other methods", emissions.other_sources(source)),
            part("(d) CO2 received or transferred", emissions.transferred_quantities(source)),
            part("(e) Data gaps and estimates", emissions.data_gaps(source), "None reported."),
        ),
        point(17, "Balance of heat, waste gases and electricity", *energy.balances(source)),
    ]


def _precursors(source: Source) -> list[Point]:
    precursors = Precursors(source)
    own_by_process = precursors.quantities(made_here=True, by_process=True)
    return [
        point(18, "Own precursors used in the installation", precursors.quantities(made_here=True, by_process=False)),
        point(19, "Own precursors used in each process", own_by_process),
        point(
            20,
            "Purchased precursors used in the installation",
            precursors.quantities(made_here=False, by_process=False),
        ),
        point(21, "Purchased precursors used in each process", precursors.quantities(made_here=False, by_process=True)),
        point(22, "Precursors at default values", *precursors.at_default_values()),
        point(23, "Precursors at actual values", *precursors.at_actual_values(in_report=True)),
        point(24, "Precursors from several reporting periods", precursors.of_several_periods()),
        point(25, "Precursors from several installations", precursors.of_several_installations()),
        point(26, "Electricity used in each process", energy.electricity_by_process(source), otherwise="None stated."),
        point(27, "Own precursors that pass between processes", own_by_process),
        point(28, "Origin of purchased precursors", precursors.origins()),
    ]


def _attribution(source: Source) -> list[Point]:
    return [
        point(29, "How the attributed emissions were calculated", *production.attribution(source)),
        point(30, "Activity level and attributed emissions", production.activity_levels(source)),
        point(31, "Goods in functional units", *production.functional_units(source)),
        point(32, "Actual emission factors of electricity", energy.actual_factors(source), otherwise="None are used."),
        point(33, "Emission factors in power purchase agreements", energy.purchase_agreements(source)),
        point(34, "Quantities by production route", production.by_route(source)),
        point(35, "Sector-specific parameters", *parameter_facts(source.products), otherwise=NONE_REQUIRED),
    ]
