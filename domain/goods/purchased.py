"""The values of a purchased precursor: exempt, verified, or the default (Art. 13, Annex II A.1(4)-(5))."""

from dataclasses import dataclass
from decimal import Decimal

from domain.activity.precursors import ActualValues, PurchasedPrecursor
from domain.context import Context, stated
from domain.findings import act
from domain.goods.benchmarks import PER_TONNE, allocation_factor, full_benchmark
from domain.goods.production import classify, nitrogen_per_tonne
from domain.goods.values import NOT_KNOWN, Carried
from domain.numbers import UNKNOWN, ZERO, shown
from domain.reference import values
from domain.reference.countries import country_name, is_exempt
from domain.reference.tables import FIRST_YEAR
from domain.trace import Term, term


@dataclass(frozen=True)
class Purchase:
    entry: PurchasedPrecursor
    kind: values.Good | None
    year: int
    carried: Carried = NOT_KNOWN
    basis: str | None = None
    markup: Decimal | None = None


def purchase(ctx: Context, entry: PurchasedPrecursor) -> Purchase:
    if entry.summary_id and entry.cn_code is None:
        message = (
            "The values of this summary are not at hand. The portal copies them in from a summary disclosed to you."
        )
        ctx.error("summary_not_resolved", entry.at("summary_id"), message)
        return Purchase(entry, None, ctx.year)
    kind, year = classify(ctx, entry, entry.cn_code), _year(ctx, entry)
    if kind and kind.functional_unit == "kWh":
        ctx.error(
            "not_a_precursor",
            entry.at("cn_code"),
            "Electricity is not a precursor. Enter it as the process's electricity.",
        )
        kind = None
    if kind is None or year is None or ctx.data.year is None or ctx.unread(entry):
        return Purchase(entry, kind, year or ctx.year)
    if entry.country and is_exempt(entry.country):
        return _exempt(ctx, entry, kind, year, entry.country)
    failed = failed_conditions(entry.actual, kind, year)
    if entry.actual and entry.actual.direct and not entry.actual.direct.number:
        _offer_default(ctx, entry, kind, year)
    if entry.actual and not failed:
        return _verified(ctx, entry, entry.actual, kind, year)
    return _default(ctx, entry, kind, year, failed)


def _year(ctx: Context, entry: PurchasedPrecursor) -> int | None:
    """Art. 13: the year of the complex good, unless evidence shows another."""
    path, basis = entry.at("year"), act("Art. 13")
    if entry.year is None or entry.year == ctx.year:
        return ctx.year
    if not ctx.proven(entry.year_evidence):
        message = f"No evidence shows that it was produced in {entry.year}, so its reporting period is {ctx.year}."
        ctx.warn("precursor_year_unproven", entry.at("year_evidence"), message, basis)
        return ctx.year
    if entry.year > ctx.year:
        ctx.error(
            "out_of_range", path, f"A precursor used in {ctx.year} cannot have been produced in {entry.year}.", basis
        )
        return None
    if entry.year < FIRST_YEAR:
        message = f"No reporting period lies before {FIRST_YEAR}, so the precursor counts as produced in {FIRST_YEAR}."
        ctx.warn("precursor_year_before_first_period", path, message, act("Art. 7(1)"))
    return max(entry.year, FIRST_YEAR)


def failed_conditions(actual: ActualValues | None, kind: values.Good, year: int) -> list[str]:
    """Annex II A.1(4): why the supplier's values cannot be used. Empty if they can."""
    if actual is None:
        return ["no actual values are given"]
    report = actual.verification
    if report is None:
        return ["the actual values have no verification report"]
    failed = []
    if report.opinion != "satisfactory":
        failed.append("the opinion is not satisfactory" if report.opinion else "the opinion is not given")
    if report.year != year:
        failed.append(f"the verification covers {report.year or 'no stated year'}, not the precursor's year {year}")
    if kind.scope not in report.scopes:
        failed.append(f"the verifier's accreditation lacks scope {kind.scope}")
    if report.issued is None or report.accredited_until is None:
        failed.append("the date of issue or the end of the accreditation is not given")
    elif report.issued > report.accredited_until:
        failed.append(
            f"the report was issued on {report.issued}, after the accreditation ended on {report.accredited_until}"
        )
    return failed


def _traced(
    ctx: Context, entry: PurchasedPrecursor, name: str, value: Decimal, equation: str, source: str, *inputs: Term
) -> Decimal:
    title = "Free allocation" if name == "sefa" else f"{name.capitalize()} emissions"
    return ctx.step(entry.at(name), f"{title} of {entry.label}", value, PER_TONNE, equation, source, inputs)


def _exempt(ctx: Context, entry: PurchasedPrecursor, kind: values.Good, year: int, country: str) -> Purchase:
    message = (
        f"A precursor from {country_name(country)} counts as zero: "
        "it originates in the Union or an exempt country or territory."
    )
    ctx.note(
        "warning" if entry.actual else "advice", "precursor_exempt", entry.at("country"), message, act("Annex III B")
    )
    for name in ("direct", "indirect", "sefa"):
        _traced(ctx, entry, name, ZERO, "0, by its origin", act("Annex III B"))
    return Purchase(entry, kind, year, Carried(), "exempt")


def _default_value(ctx: Context, entry: PurchasedPrecursor, kind: values.Good, year: int) -> values.DefaultValue | None:
    return ctx.look_up(entry.at("cn_code"), lambda: ctx.reference.default_value(kind, entry.country, year))


def _offer_default(ctx: Context, entry: PurchasedPrecursor, kind: values.Good, year: int) -> None:
    if default := _default_value(ctx, entry, kind, year):
        message = (
            "Zero means that the precursor was made without emissions. If its value is only unknown, remove the actual "
            f"values: the default value of {shown(default.total, 5)} {PER_TONNE} then applies."
        )
        ctx.warn("precursor_zero", f"{entry.at('actual')}.direct", message, act("Annex II A.1(5)"))


def _benchmark_sefa(
    ctx: Context, entry: PurchasedPrecursor, kind: values.Good, default: values.DefaultValue | None
) -> Decimal:
    """The stand-in for a verified SEFA: this year's column B, by the default value's route."""
    factor, cited = allocation_factor(ctx)
    benchmark, row = full_benchmark(ctx, entry.at("cn_code"), kind, default.route if default else None)
    return _traced(
        ctx, entry, "sefa", factor * benchmark if default else UNKNOWN, "f × column B", "2025/2620 Annex", cited, row
    )


def _verified(ctx: Context, entry: PurchasedPrecursor, actual: ActualValues, kind: values.Good, year: int) -> Purchase:
    def per_tonne(name: str, hint: str = "") -> Decimal:
        value, inputs, equation = (
            ctx.need(actual, name, hint=hint),
            [stated("Verified value", actual, name)],
            "as verified",
        )
        if getattr(actual, name) and getattr(actual, name).dimension == "emissions/nitrogen":
            content = entry.nitrogen_content
            value *= (
                nitrogen_per_tonne(content)
                if content
                else ctx.missing(entry, "nitrogen_content", "The values are per kg N.")
            )
            inputs, equation = [*inputs, stated("Nitrogen content", entry, "nitrogen_content")], "value per kg N × N"
        return _traced(ctx, entry, name, value, equation, act("Annex II A.1(4)"), *inputs)

    direct = per_tonne("direct")
    if actual.indirect is None and kind.in_annex_ii:
        indirect = _traced(ctx, entry, "indirect", ZERO, "0, for a good of Annex II", act("Art. 3(2)"))
    else:
        indirect = per_tonne("indirect", f"Indirect emissions count for {kind.category_name.lower()}.")
    sefa = (
        per_tonne("sefa") if actual.sefa else _benchmark_sefa(ctx, entry, kind, _default_value(ctx, entry, kind, year))
    )
    if actual.default_share is None:
        message = (
            "The supplier's share from default values is not given, so your goods' share can be too low. "
            "It is in their summary."
        )
        ctx.warn("default_share_missing", actual.at("default_share"), message, act("Annex IV 1.2(4)(b)"))
    share = actual.default_share.value if actual.default_share else ZERO
    return Purchase(entry, kind, year, Carried(direct, indirect, sefa, direct * share, indirect * share), "actual")


def _default(ctx: Context, entry: PurchasedPrecursor, kind: values.Good, year: int, failed: list[str]) -> Purchase:
    default = _default_value(ctx, entry, kind, year)
    if default is None:
        return Purchase(entry, kind, year)
    origin = "" if entry.country else " for an unknown origin"
    message = (
        f"The default value{origin} of {shown(default.total, 5)} {PER_TONNE}, with its mark-up, is used: "
        f"{'; '.join(failed)}."
    )
    path = entry.actual.at("verification") if entry.actual else entry.at("actual")
    ctx.note("warning" if entry.actual else "advice", "precursor_default_used", path, message, act("Annex II A.1(5)"))
    if default.colour_assumed:
        message = (
            "White and grey have different default values, and the higher is used. "
            "The ten-digit TARIC code tells them apart."
        )
        ctx.warn("taric_code_needed", entry.at("cn_code"), message, "2025/2621 Annex I")
    whole = term("Default value, total", default.table_total, PER_TONNE, source=default.source)
    part = term("Default value, indirect", default.table_indirect or ZERO, PER_TONNE, source=default.source)
    markup = term(f"Mark-up of {year}", default.markup * 100, "%", source="2025/2621 Annex I")
    direct = _traced(
        ctx,
        entry,
        "direct",
        default.direct,
        "(total − indirect) × (1 + mark-up)",
        act("Art. 11(2)"),
        whole,
        part,
        markup,
    )
    indirect = _traced(
        ctx, entry, "indirect", default.indirect, "indirect × (1 + mark-up)", act("Art. 11(2)"), part, markup
    )
    carried = Carried(direct, indirect, _benchmark_sefa(ctx, entry, kind, default), direct, indirect)
    return Purchase(entry, kind, year, carried, "default", default.markup)
