"""The emissions of all emission sources: measured CO2 and N2O, PFC, and other methods (Annex II B.6, B.7)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.sources import EmissionSource
from domain.context import Context
from domain.emissions.measurement import Measured, measured_mass
from domain.emissions.pfc import pfc_emissions
from domain.emissions.stack import co2_equivalent
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, exceeds, known, ratio, rounded, shown, total, trimmed
from domain.result.series import SourceDetail
from domain.trace import Term, term

# Annex II B.6.2.4
N2O_DECIMALS = 3
# Annex II B.6.5: the uncertainty allowed to a measurement, taken as the tolerance of its corroboration.
MEASUREMENT_UNCERTAINTY = Decimal("0.075")
_N2O_STEP = "emission_sources.n2o"


@dataclass(frozen=True)
class SourceEmissions:
    """`emissions` are the tCO2e that count, after the zero-rated CO2 from biomass was taken off."""

    source: EmissionSource
    emissions: Decimal
    detail: SourceDetail


@dataclass(frozen=True)
class _Figures:
    emissions: Decimal
    zero_rated: Decimal = ZERO
    tonnes: dict[str, Decimal] = field(default_factory=dict)


def source_emissions(ctx: Context, corroborated: Mapping[str, Decimal]) -> list[SourceEmissions]:
    """Each emission source in order. `corroborated` is the calculated fossil CO2 of the sources that have one."""
    sources = ctx.data.emission_sources
    measured = {source.path: _measured(ctx, source) for source in sources if source.method == "measurement"}
    nitrous = [source for source in sources if source.path in measured and source.gas == "N2O"]
    n2o = _n2o_emissions(ctx, [(source, measured[source.path].tonnes) for source in nitrous])
    results = []
    for source in sources:
        measurement = measured.get(source.path, Measured(UNKNOWN))
        figures = n2o.get(source.path) or _figures(ctx, source, measurement.tonnes)
        if ctx.unread(source):
            figures = _Figures(UNKNOWN, UNKNOWN)
        if source.path in measured and source.gas == "CO2":
            _corroborate(ctx, source, figures.emissions, corroborated.get(source.key))
        detail = _detail(source, figures, measurement, corroborated.get(source.key, UNKNOWN))
        results.append(SourceEmissions(source, figures.emissions, detail))
    return results


def _figures(ctx: Context, source: EmissionSource, measured_tonnes: Decimal) -> _Figures:
    if source.method is None:
        return _Figures(ctx.missing(source, "method"))
    if source.method == "measurement":
        return _co2(ctx, source, measured_tonnes)
    if source.method == "other":
        return _Figures(_other(ctx, source))
    pfc = pfc_emissions(ctx, source)
    return _Figures(pfc.emissions, ZERO, {"CF4": pfc.cf4, "C2F6": pfc.c2f6})


def _measured(ctx: Context, source: EmissionSource) -> Measured:
    if source.gas is None:
        return Measured(ctx.missing(source, "gas", "It is CO2 or N2O."))
    if ctx.unread(source):
        return Measured(UNKNOWN)
    if source.series is not None and source.mass is not None:
        message = "Both the readings and the year's mass are given. Keep one of them."
        return Measured(ctx.error("conflicting_values", source.at("mass"), message, act("Annex II B.6.2.1")))
    if source.mass is not None:
        return Measured(source.mass.value)
    if source.series is None:
        return Measured(ctx.missing(source, "series", "Or give the year's mass of the gas.", act("Annex II B.6.2.1")))
    return measured_mass(ctx, source, source.gas)


def _mass_term(source: EmissionSource, tonnes: Decimal) -> Term:
    name, origin = f"{source.gas} of {source.label}", source.at("mass")
    return term(name, tonnes, "t", step=origin) if source.series else term(name, tonnes, "t", path=origin)


def _co2(ctx: Context, source: EmissionSource, tonnes: Decimal) -> _Figures:
    """Annex II B.6.2.3: measured CO2, less the part that is proven to stem from compliant biomass."""
    fraction = source.biomass_fraction.value if source.biomass_fraction else ZERO
    if fraction and not ctx.proven(source.biomass_evidence):
        message = "The biomass fraction has no evidence, so all of the measured CO2 counts as fossil."
        ctx.warn("biomass_unproven", source.at("biomass_fraction"), message, act("Annex II B.6.2.3"))
        fraction = ZERO
    inputs = [
        _mass_term(source, tonnes),
        term("BF", fraction, path=source.at("biomass_fraction") if fraction else None),
    ]
    fossil, equation = tonnes * (1 - fraction), "Em = CO2 × (1 − BF)"
    ctx.step(source.at("emissions"), "Measured fossil CO2", fossil, "tCO2e", equation, act("Annex II B.6.2.3"), inputs)
    return _Figures(fossil, tonnes * fraction, {"CO2": tonnes})


def _n2o_emissions(ctx: Context, sources: list[tuple[EmissionSource, Decimal]]) -> dict[str, _Figures]:
    """Annex II B.6.2.4: the N2O of all sources is rounded, converted and rounded again, then shared back by mass."""
    if not sources:
        return {}
    mass = total(tonnes for _, tonnes in sources)
    annual = rounded(mass, N2O_DECIMALS) if known(mass) else UNKNOWN
    masses = [_mass_term(source, tonnes) for source, tonnes in sources]
    equation = "N2O = Σ sources, to three decimals"
    ctx.step(f"{_N2O_STEP}.mass", "N2O of all sources", annual, "t", equation, act("Annex II B.6.2.4"), masses)
    potential = ctx.reference.gwp("N2O")
    co2e = ctx.step(
        f"{_N2O_STEP}.emissions",
        "N2O of all sources as CO2e",
        rounded(co2_equivalent(annual, potential.value), 0) if known(annual) else UNKNOWN,
        "tCO2e",
        "CO2e = N2O × GWP, in whole tonnes",
        act("Annex II Eq. 18"),
        [term("N2O", annual, "t", step=f"{_N2O_STEP}.mass"), term("GWP", potential.value, source=potential.source)],
    )
    return {source.path: _n2o_share(ctx, source, tonnes, mass, co2e) for source, tonnes in sources}


def _n2o_share(ctx: Context, source: EmissionSource, tonnes: Decimal, mass: Decimal, co2e: Decimal) -> _Figures:
    if source.biomass_fraction:
        message = "Only CO2 can be zero-rated. The biomass fraction changes nothing for N2O."
        ctx.warn("biomass_ignored", source.at("biomass_fraction"), message, act("Annex II B.6.2.3"))
    inputs = [
        term("CO2e", co2e, "tCO2e", step=f"{_N2O_STEP}.emissions"),
        _mass_term(source, tonnes),
        term("Σ N2O, before rounding", mass, "t"),
    ]
    share, equation = ratio(co2e * tonnes, mass, ZERO), "Em = CO2e × N2O / Σ N2O"
    ctx.step(source.at("emissions"), "Measured N2O as CO2e", share, "tCO2e", equation, act("Annex II B.6.2.4"), inputs)
    return _Figures(share, ZERO, {"N2O": tonnes})


def _other(ctx: Context, source: EmissionSource) -> Decimal:
    basis = act("Annex IV 1.1(16)(c)")
    if not source.justification:
        ctx.missing(source, "justification", "Describe the method, and why the usual ones do not fit.", basis)
    emissions = ctx.need(source, "emissions")
    inputs = [term("Em", emissions, "tCO2e", path=source.at("emissions"))]
    return ctx.step(
        source.at("emissions"), "Emissions by another method", emissions, "tCO2e", "As stated", basis, inputs
    )


def _corroborate(ctx: Context, source: EmissionSource, measured: Decimal, calculated: Decimal | None) -> None:
    """Annex II B.6.4: a calculation must corroborate measured CO2. It changes no figure."""
    if calculated is None:
        message = (
            "Measured CO2 must be corroborated by a calculation. Add the fuels and materials behind this source as"
            f" source streams with 'corroborates: {source.key}'."
        )
        ctx.warn("corroboration_missing", source.path, message, act("Annex II B.6.4"))
    elif exceeds(abs(calculated - measured), MEASUREMENT_UNCERTAINTY * measured):
        message = (
            f"The calculation gives {shown(calculated, 0)} t of fossil CO2 and the measurement {shown(measured, 0)} t."
            f" They differ by more than the {shown(MEASUREMENT_UNCERTAINTY * 100)} % allowed as its uncertainty."
        )
        ctx.warn("corroboration_differs", source.path, message, act("Annex II B.6.4"))


def _detail(source: EmissionSource, figures: _Figures, measured: Measured, corroborated: Decimal) -> SourceDetail:
    return SourceDetail(
        id=source.key,
        name=source.name,
        path=source.path,
        method=source.method,
        gas="PFC" if source.method in ("pfc_slope", "pfc_overvoltage") else source.gas,
        emissions=trimmed(figures.emissions),
        zero_rated=trimmed(figures.zero_rated),
        tonnes={gas: trimmed(tonnes) for gas, tonnes in figures.tonnes.items()},
        hours=measured.hours,
        gaps=measured.gaps,
        corroborated=trimmed(corroborated),
    )
