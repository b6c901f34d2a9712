"""The goods' values. Nothing here shows a quantity produced, so a summary may use all of it."""

from collections.abc import Sequence
from decimal import Decimal

from domain.documents.blocks import amount, facts, figure, listed, note, part, percent, say, table, yes_no
from domain.documents.model import Block, Table, Value
from domain.documents.source import Product, Source
from domain.energy.exports import HIGHEST_FACTOR
from domain.numbers import ONE

ONE_ROUTE = "No route distinguished"
NOT_INDIRECT = "Not applicable: only direct emissions count for these goods."
_INHERITED = (
    "A good in Annex II of Regulation (EU) 2023/956 has no indirect emissions of its own, but keeps those of "
    "precursors outside that Annex (Annex I 3.1). They are part of its total."
)


def at_a_glance(products: Sequence[Product]) -> Table | None:
    """What a declarant multiplies by the tonnes imported."""
    per_tonne = "tCO2e/t"
    return table(
        [
            "Good",
            "CN code",
            *((label, per_tonne) for label in ("Direct", "Indirect", "Total", "Free allocation")),
            ("From default values", "%"),
        ],
        (
            [
                p.name,
                p.code,
                figure(values.direct),
                figure(values.indirect),
                figure(values.total),
                figure(p.values.sefa),
                percent(p.values.default_share, None),
            ]
            for p in products
            if (values := p.values.per_tonne)
        ),
    )


def electricity_at_a_glance(source: Source, products: Sequence[Product]) -> Table | None:
    factor = figure(source.result.details.electricity.production_factor, places=5)
    rows = ([p.name, p.code, factor] for p in products if p.is_electricity)
    return table(["Good", "CN code", ("Emission factor", "tCO2/MWh")], rows)


def processes_and_routes(source: Source, products: Sequence[Product]) -> Table | None:
    return table(
        ["Production process", "Good", "CN code", "Description", "Production routes"],
        ([source.name(p.detail.process), p.name, p.code, p.detail.description, routes_of(p)] for p in products),
    )


def routes_of(product: Product) -> Value:
    """Routes are missing only where the act lists some for the category."""
    stated = listed(product.route_name(route) for route in product.entry.routes)
    return stated or (None if product.boundary.routes else ONE_ROUTE)


def per_unit(product: Product, value: Decimal | None) -> Value:
    return figure(value, f"tCO2e/{product.values.functional_unit or 't'}")


def content_of(product: Product) -> Value:
    values = product.values
    if values.clinker_content is not None:
        return percent(values.clinker_content, "% clinker")
    return "" if values.nitrogen_content is None else amount(values.nitrogen_content, "kg N/t")


def specific_direct(products: Sequence[Product]) -> Table | None:
    return table(
        ["Good", "CN code", "Per functional unit", ("Per tonne of good", "tCO2e/t")],
        (
            [
                p.name,
                p.code,
                per_unit(p, p.values.per_functional_unit.direct),
                figure(p.values.per_tonne.direct) if p.values.per_tonne else "",
            ]
            for p in products
        ),
    )


def compositions(products: Sequence[Product]) -> Table | None:
    return table(
        ["Good", "CN code", "Content", "Range", ("Direct", "tCO2e/t")],
        (
            [
                p.name,
                p.code,
                content,
                listed(map(str, p.entry.composition_range or []), " to ") or "",
                figure(tonne.direct),
            ]
            for p in products
            if (content := content_of(p)) and (tonne := p.values.per_tonne)
        ),
    )


def default_shares(products: Sequence[Product]) -> Table | None:
    return table(
        ["Good", "CN code", ("From default values of precursors", "%")],
        ([p.name, p.code, percent(p.values.default_share, None)] for p in products),
    )


def indirect(
    source: Source, products: Sequence[Product], title: str, with_evidence: bool = False
) -> list[Block | None]:
    """For goods outside Annex II, and for those in it whose precursors bring indirect emissions with them."""
    shown = [p for p in products if p.counts_indirect or p.values.per_functional_unit.indirect != 0]
    inherited = any(p.detail.direct_only and p.values.per_functional_unit.indirect for p in shown)
    return [
        part(title, _indirect(source, shown, with_evidence), NOT_INDIRECT),
        note(_INHERITED) if inherited else None,
    ]


def _indirect(source: Source, products: Sequence[Product], with_evidence: bool) -> Table | None:
    """Only electricity that meets the criteria is ever counted at an actual factor."""
    rows = []
    for product in products:
        share, values = product.detail.indirect_actual_share, product.values
        nothing = values.per_functional_unit.indirect == 0 and not share
        confirmed: list[Value] = ["Met", source.evidence_submitted] if share else ["Not used", ""]
        rows.append(
            [
                product.name,
                "" if nothing else percent(share, None),
                "" if nothing else percent(None if share is None else ONE - share, None),
                *confirmed[: 1 + with_evidence],
                per_unit(product, values.per_functional_unit.indirect),
                figure(values.per_tonne.indirect) if values.per_tonne else None,
            ]
        )
    confirmations = ["Criteria for actual values", "Evidence sent to the verifier"][: 1 + with_evidence]
    shares = [("From actual values", "%"), ("From default values", "%")]
    return table(["Good", *shares, *confirmations, "Per functional unit", ("Per tonne of good", "tCO2e/t")], rows)


def within_limit(source: Source) -> bool | None:
    factor = source.result.details.electricity.production_factor
    return None if factor is None else factor <= HIGHEST_FACTOR


def electricity_as_a_good(source: Source, products: Sequence[Product], title: str, in_report: bool = False) -> Block:
    """Facts of the power station. They read the same whichever declarants it has, and whether it has any."""
    if not any(product.is_electricity for product in products):
        return say("Not applicable.", title)
    connected = source.reporting.direct_connection
    within = within_limit(source)
    connection = "Yes" if connected else "Not claimed for the installation. Each declarant's addendum covers 5(b)."
    lines: list[tuple[str, Value]] = [
        ("Directly connected to the Union's transmission system, criterion 5(b)", connection)
    ]
    if in_report and connected:
        lines.append(("Evidence for criterion 5(b) submitted to the verifier", source.evidence_submitted))
    lines.append(("At most 550 g of fossil CO2 per kWh, criterion 5(c)", yes_no(within)))
    if within:
        lines.append(("Evidence for criterion 5(c) submitted to the verifier", source.evidence_submitted))
    if in_report:
        lines.append(("Declarant-specific addenda, if there are any, sent to the verifier", source.evidence_submitted))
    factor = figure(source.result.details.electricity.production_factor, "tCO2/MWh", 5)
    return facts(*lines, ("Emission factor from actual emissions", factor), title=title)


def free_allocation(products: Sequence[Product]) -> Table | None:
    return table(
        ["Good", "CN code", ("Specific embedded free allocation", "tCO2e/t")],
        ([p.name, p.code, "None for electricity" if p.is_electricity else figure(p.values.sefa)] for p in products),
    )


def benchmarks(source: Source, products: Sequence[Product], title: str) -> list[Block]:
    used = table(
        ["Good", "CN code", "Benchmark route", ("Process benchmark, column A", "tCO2e/t")],
        (
            [p.name, p.code, p.detail.benchmark_route or "Any", amount(p.detail.benchmark)]
            for p in products
            if not p.is_electricity
        ),
        title,
    )
    if used is None:
        return [say("Not applicable: electricity has no benchmark.", title)]
    return [
        used,
        facts(("CBAM factor times cross-sectoral correction factor", amount(source.result.details.allocation_factor))),
        note(
            "The CBAM benchmarks of Implementing Regulation (EU) 2025/2620 were applied. A good's free allocation is "
            "that factor times its process benchmark, plus the free allocation of the precursors in a tonne of it. "
            "A precursor made within the same process takes the factor times its benchmark in column A, and a "
            "purchased one without a verified value the factor times its benchmark in column B."
        ),
    ]
