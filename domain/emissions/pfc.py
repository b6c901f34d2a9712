"""Perfluorocarbons from the anode effects of primary aluminium (Annex II B.7)."""

from dataclasses import dataclass
from decimal import Decimal

from domain.activity.sources import EmissionSource
from domain.context import Context
from domain.findings import act
from domain.numbers import UNKNOWN, exceeds, shown
from domain.trace import Term, term

KG_PER_TONNE = 1000
# Working potlines collect and convert far more than this, so a lower figure is likely a fraction typed as a percentage.
_LOWEST_PLAUSIBLE_EFFICIENCY = Decimal(50)


@dataclass(frozen=True)
class Pfc:
    """Tonnes of each gas, fugitive emissions included, and their tCO2e."""

    cf4: Decimal
    c2f6: Decimal
    emissions: Decimal


def with_fugitive(duct: Decimal, collection_efficiency: Decimal) -> Decimal:
    """Annex II Eq. 20: all PFC from that in the duct, in its unit, with the efficiency as a fraction of one."""
    return duct / collection_efficiency


def cf4_by_slope(anode_effect_minutes: Decimal, slope_factor: Decimal, aluminium: Decimal) -> Decimal:
    """Annex II Eq. 21: t CF4, from minutes per cell-day, (kg CF4/t Al)/(minutes per cell-day) and t Al."""
    return anode_effect_minutes * slope_factor / KG_PER_TONNE * aluminium


def c2f6_from_cf4(cf4: Decimal, weight_fraction: Decimal) -> Decimal:
    """Annex II Eq. 22 and 25: t C2F6, from t CF4 and t C2F6 per t CF4."""
    return cf4 * weight_fraction


def anode_effect_minutes(frequency: Decimal, mean_duration: Decimal) -> Decimal:
    """Annex II Eq. 23: minutes per cell-day, from anode effects per cell-day and minutes per effect."""
    return frequency * mean_duration


def cf4_by_overvoltage(coefficient: Decimal, overvoltage: Decimal, efficiency: Decimal, aluminium: Decimal) -> Decimal:
    """Annex II Eq. 24: t CF4, from (kg CF4/t Al)/mV, mV, the current efficiency as a number of percent and t Al."""
    return coefficient * overvoltage / efficiency * aluminium / KG_PER_TONNE


def pfc_as_co2e(cf4: Decimal, c2f6: Decimal, cf4_potential: Decimal, c2f6_potential: Decimal) -> Decimal:
    """Annex II Eq. 26: tCO2e, from the tonnes and the global warming potential of each gas."""
    return cf4 * cf4_potential + c2f6 * c2f6_potential


def pfc_emissions(ctx: Context, source: EmissionSource) -> Pfc:
    factor, fraction = _factors(ctx, source)
    duct_cf4 = (_slope if source.method == "pfc_slope" else _overvoltage)(ctx, source, factor)
    duct_c2f6 = ctx.step(
        source.at("duct_c2f6"),
        "C2F6 in the duct",
        c2f6_from_cf4(duct_cf4, _value(fraction)),
        "t",
        "C2F6 = CF4 × F",
        act("Annex II Eq. 22" if source.method == "pfc_slope" else "Annex II Eq. 25"),
        [term("CF4", duct_cf4, "t", step=source.at("duct_cf4")), fraction],
    )
    collected = _efficiency(ctx, source, "collection_efficiency")
    cf4, c2f6 = _total(ctx, source, "CF4", duct_cf4, collected), _total(ctx, source, "C2F6", duct_c2f6, collected)
    potentials = [ctx.reference.gwp("CF4"), ctx.reference.gwp("C2F6")]
    emissions = ctx.step(
        source.at("emissions"),
        "PFC emissions",
        pfc_as_co2e(cf4, c2f6, potentials[0].value, potentials[1].value),
        "tCO2e",
        "PFC = CF4 × GWP(CF4) + C2F6 × GWP(C2F6)",
        act("Annex II Eq. 26"),
        [
            term("CF4", cf4, "t", step=source.at("cf4")),
            term("GWP(CF4)", potentials[0].value, "tCO2e/t", source=potentials[0].source),
            term("C2F6", c2f6, "t", step=source.at("c2f6")),
            term("GWP(C2F6)", potentials[1].value, "tCO2e/t", source=potentials[1].source),
        ],
    )
    return Pfc(cf4, c2f6, emissions)


def _value(factor: Term) -> Decimal:
    return UNKNOWN if factor.value is None else factor.value


def _factors(ctx: Context, source: EmissionSource) -> tuple[Term, Term]:
    """The CF4 factor and the C2F6 fraction: the installation's own, else those of Table 2 or 3."""
    method, technology = ("slope" if source.method == "pfc_slope" else "overvoltage"), source.technology
    table = None
    if source.cf4_factor is None or source.c2f6_fraction is None:
        if technology is None:
            ctx.missing(source, "technology", "Or state both the own CF4 factor and the own C2F6 fraction.")
        else:
            table = ctx.look_up(source.at("technology"), lambda: ctx.reference.pfc_factors(method, technology))
    if table and table.technology != technology:
        message = (
            f"{technology} has no standard factors, so those of {table.technology} are used. That is allowed only"
            " where own measurements are not feasible or cost unreasonably much."
        )
        ctx.warn("pfc_factors_borrowed", source.at("technology"), message, act("Annex II B.7.1, Table 2"))
    if source.c2f6_fraction is not None and source.c2f6_fraction > 1:
        message = f"{shown(source.c2f6_fraction)} t C2F6 per t CF4 looks like a percentage. Write 0.1 for 10 %."
        ctx.warn("implausible_value", source.at("c2f6_fraction"), message, act("Annex II B.7"))

    def chosen(symbol: str, name: str, unit: str) -> Term:
        if (own := getattr(source, name)) is not None:
            return Term(name=symbol, value=own, unit=unit, path=source.at(name))
        return Term(name=symbol, value=getattr(table, name, None), unit=unit, source=table.source if table else None)

    symbol, unit = ("SEF", "(kg/t)/(min/cell-day)") if method == "slope" else ("OVC", "(kg/t)/mV")
    return chosen(symbol, "cf4_factor", unit), chosen("F", "c2f6_fraction", "t/t")


def _slope(ctx: Context, source: EmissionSource, factor: Term) -> Decimal:
    frequency, duration = ctx.need(source, "anode_effect_frequency"), ctx.need(source, "anode_effect_minutes")
    minutes = ctx.step(
        source.at("anode_effect_minutes_per_cell_day"),
        "Anode effect minutes",
        anode_effect_minutes(frequency, duration),
        "min/cell-day",
        "AEM = frequency × average duration",
        act("Annex II Eq. 23"),
        [
            term("Frequency", frequency, "1/cell-day", path=source.at("anode_effect_frequency")),
            term("Average duration", duration, "min", path=source.at("anode_effect_minutes")),
        ],
    )
    aluminium = ctx.need(source, "production")
    inputs = [
        term("AEM", minutes, "min/cell-day", step=source.at("anode_effect_minutes_per_cell_day")),
        factor,
        term("Pr", aluminium, "t", path=source.at("production")),
    ]
    cf4, equation = cf4_by_slope(minutes, _value(factor), aluminium), "CF4 = AEM × SEF / 1000 × Pr"
    return ctx.step(source.at("duct_cf4"), "CF4 in the duct", cf4, "t", equation, act("Annex II Eq. 21"), inputs)


def _overvoltage(ctx: Context, source: EmissionSource, factor: Term) -> Decimal:
    overvoltage, aluminium = ctx.need(source, "overvoltage_mv"), ctx.need(source, "production")
    efficiency = _efficiency(ctx, source, "current_efficiency")
    inputs = [
        factor,
        term("AEO", overvoltage, "mV", path=source.at("overvoltage_mv")),
        term("CE", efficiency, "%", path=source.at("current_efficiency")),
        term("Pr", aluminium, "t", path=source.at("production")),
    ]
    cf4 = cf4_by_overvoltage(_value(factor), overvoltage, efficiency, aluminium)
    equation = "CF4 = OVC × AEO / CE × Pr × 0.001"
    return ctx.step(source.at("duct_cf4"), "CF4 in the duct", cf4, "t", equation, act("Annex II Eq. 24"), inputs)


def _efficiency(ctx: Context, source: EmissionSource, name: str) -> Decimal:
    """In percent. It divides, so it cannot be zero."""
    percent = ctx.need(source, name, "%")
    if percent.is_zero():
        return ctx.error("out_of_range", source.at(name), "An efficiency must be above 0 %.", act("Annex II B.7"))
    if exceeds(_LOWEST_PLAUSIBLE_EFFICIENCY, percent):
        likely = f" Is {shown(percent * 100)} % meant?" if percent <= 1 else ""
        message = f"{shown(percent)} % is far below what a working potline reaches.{likely}"
        ctx.warn("implausible_value", source.at(name), message, act("Annex II B.7"))
    return percent


def _total(ctx: Context, source: EmissionSource, gas: str, duct: Decimal, collected: Decimal) -> Decimal:
    inputs = [
        term("Duct", duct, "t", step=source.at(f"duct_{gas.lower()}")),
        term("Collection efficiency", collected, "%", path=source.at("collection_efficiency")),
    ]
    return ctx.step(
        source.at(gas.lower()),
        f"{gas}, fugitive emissions included",
        with_fugitive(duct, collected / 100),
        "t",
        "total = duct / collection efficiency",
        act("Annex II Eq. 20"),
        inputs,
    )
