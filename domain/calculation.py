"""The calculation of Implementing Regulation (EU) 2025/2547, step by step."""

from collections.abc import Sequence
from decimal import Decimal

from domain.activity.reading import read_activity
from domain.activity.values import NON_CBAM
from domain.checks.decimal_marks import check_decimal_marks
from domain.checks.ranges import check_ranges
from domain.checks.structure import check_structure
from domain.collector import collecting_rarely
from domain.context import Context
from domain.documents.missing import missing_descriptions
from domain.emissions.direct import enter_direct_emissions
from domain.emissions.transfers import enter_transfers
from domain.energy.electricity import PowerSupply
from domain.energy.exports import addenda
from domain.energy.heat import enter_heat
from domain.energy.waste_gas import enter_waste_gas
from domain.findings import act, in_order
from domain.goods.attribution import KWH_PER_MWH, Attribution, attribute
from domain.goods.benchmarks import allocation_factor
from domain.goods.boundaries import check_boundaries
from domain.goods.embedded import embedded_values
from domain.goods.precursors import precursor_uses
from domain.goods.production import productions
from domain.goods.purchased import purchase
from domain.goods.results import add_precursor_details, good_results
from domain.ledger import TONNES, Ledger
from domain.numbers import UNKNOWN, exact, reported, total, trimmed
from domain.quality.assessment import assess
from domain.reference import Reference, packaged
from domain.result import ProcessResult, Result, Totals, Versions
from domain.result.details import Details
from domain.series import NO_FILES, Files
from domain.trace import term


def calculate(raw: object, reference: Reference | None = None, files: Files = NO_FILES) -> Result:
    """The result of an activity-data document. Whatever is wrong with the document comes back as findings."""
    with exact(), collecting_rarely():
        ctx = Context(read_activity(raw), reference or packaged(), files)
        check_structure(ctx)
        check_ranges(ctx)
        check_decimal_marks(ctx, raw)
        result, attributions = figures(ctx)
        assess(ctx, result, attributions, figures)
        ctx.findings += check_boundaries(ctx.data, ctx.reference)
        ctx.findings += missing_descriptions(ctx.data, result)
    result.findings = in_order(ctx.findings)
    return result


def figures(ctx: Context) -> tuple[Result, list[Attribution]]:
    """From streams to goods, in the order of Annex III A.2. The findings stay with the context."""
    ledger, details = Ledger(ctx.data), Details()
    made = productions(ctx)

    enter_direct_emissions(ctx, ledger, details)
    enter_transfers(ctx, ledger, details)
    enter_waste_gas(ctx, ledger, details)
    generation = enter_heat(ctx, ledger, details, {one.process.key for one in made if "nitric_acid" in one.categories})
    supply = PowerSupply(ctx, generation, details.electricity)
    attributions = [attribute(ctx, production, ledger, supply) for production in made]

    purchases = [purchase(ctx, entry) for entry in ctx.data.purchased_precursors]
    uses = precursor_uses(ctx, made, purchases)
    embedded = embedded_values(ctx, attributions, uses)
    goods = good_results(ctx, embedded, details)
    add_precursor_details(ctx, details, attributions, purchases, uses, embedded)

    power = next((one for one in attributions if one.production.functional_unit == "kWh"), None)
    power_factor = power.direct_per_unit * KWH_PER_MWH if power else UNKNOWN
    details.electricity.production_factor = trimmed(power_factor, 8)
    details.processes = [attribution.detail for attribution in attributions]
    details.non_cbam_emissions = trimmed(ledger[NON_CBAM].direct.value, 6)
    details.allocation_factor = trimmed(allocation_factor(ctx)[0])
    result = Result(
        year=ctx.data.year,
        totals=_totals(ctx, ledger, attributions),
        processes=[_process_result(attribution) for attribution in attributions],
        goods=goods,
        addenda=addenda(ctx, power.production.process if power else None, power_factor),
        details=details,
        versions=Versions(tables=dict(ctx.reference.versions)),
        trace=ctx.trace,
    )
    return result, attributions


def _whole_tonnes(emissions: Decimal) -> Decimal | None:
    """Annex II A.1(6)."""
    return reported(emissions, 0)


def _process_result(attribution: Attribution) -> ProcessResult:
    direct, indirect = _whole_tonnes(attribution.direct), _whole_tonnes(attribution.indirect)
    return ProcessResult(id=attribution.production.process.key, attributed_direct=direct, attributed_indirect=indirect)


def _totals(ctx: Context, ledger: Ledger, attributions: Sequence[Attribution]) -> Totals:
    direct, processes = ledger.installation, [(one.production.process, one.indirect) for one in attributions]
    indirect = total(value for _, value in processes) if processes else UNKNOWN
    equation = "Σ source streams + Σ emission sources ± CO2 transfers"
    ctx.step(
        "totals.direct",
        "Direct emissions of the installation",
        direct.value,
        TONNES,
        equation,
        act("Annex II Eq. 4"),
        direct.terms,
    )
    inputs = [
        term(process.label, value, TONNES, step=process.at("attributed_indirect")) for process, value in processes
    ]
    ctx.step(
        "totals.indirect",
        "Indirect emissions of the installation",
        indirect,
        TONNES,
        "Σ processes",
        act("Annex III Eq. 56"),
        inputs,
    )
    return Totals(direct=_whole_tonnes(direct.value), indirect=_whole_tonnes(indirect))
