"""The emissions of one source stream, by combustion, process or mass balance (Annex II B.3)."""

from dataclasses import dataclass, replace
from decimal import Decimal

from domain.activity.streams import Factors, SourceStream
from domain.checks.names import CARBON_DIOXIDE, is_named
from domain.context import Context, stated
from domain.emissions import factors
from domain.emissions.consumption import Consumption, consumption, metered
from domain.emissions.factors import CO2_PER_CARBON, Factor
from domain.findings import act
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, ratio, shown, total
from domain.quantities import Quantity, base_unit, parse_unit
from domain.reference.values import Material
from domain.trace import Term, term

_STAYS_EMITTED = f"{CARBON_DIOXIDE}|urea"


@dataclass(frozen=True)
class Carbon:
    """What a stream holds, as tCO2, before oxidation or conversion. `energy` is in TJ, if it can be told."""

    co2: Decimal = UNKNOWN
    biogenic: Decimal = ZERO
    energy: Decimal | None = UNKNOWN
    ncv: Factor | None = None
    factor: Factor | None = None


@dataclass(frozen=True)
class StreamEmissions:
    stream: SourceStream
    used: Consumption
    carbon: Carbon
    # The oxidation or conversion factor.
    completion: Decimal
    completion_term: Term | None
    zero_rated_fraction: Decimal

    @property
    def is_output(self) -> bool:
        return self.stream.method == "mass_balance" and self.stream.direction == "output" and not self.stream.from_

    @property
    def gross(self) -> Decimal:
        """Annex II Eq. 5, 11 and 12 in tCO2, as if all carbon were fossil."""
        return self.carbon.co2 * self.completion * (-ONE if self.is_output else ONE)

    @property
    def zero_rated(self) -> Decimal:
        return self.gross * self.zero_rated_fraction

    @property
    def emissions(self) -> Decimal:
        """Annex II Eq. 10 and 15."""
        return self.gross - self.zero_rated


def stream_emissions(ctx: Context, stream: SourceStream) -> StreamEmissions:
    used = consumption(ctx, stream)
    material = ctx.material(stream.at("material"), stream.material) if stream.material else None
    if stream.method is None:
        ctx.missing(stream, "method", "Choose combustion, process or mass_balance.")
    own = factors.carbon_factor(ctx, stream, material)
    if stream.batches:
        carbon = _weighted_batches(ctx, stream, used, material, own)
    else:
        carbon = _carbon(ctx, stream, stream, used, material, own)
    if ctx.unread(stream) or stream.method is None or (stream.material and not material) or _is_barred(ctx, stream):
        carbon = replace(carbon, co2=UNKNOWN, energy=UNKNOWN)
    completion, cited = _completion(ctx, stream, carbon)
    emissions = StreamEmissions(stream, used, carbon, completion, cited, ZERO)
    return replace(emissions, zero_rated_fraction=_zero_rated_fraction(ctx, emissions, material))


def _carbon(
    ctx: Context,
    stream: SourceStream,
    analysis: Factors,
    used: Consumption,
    material: Material | None,
    own: Factor | None,
) -> Carbon:
    """Annex II Eq. 6, 8, 9, 13 and 14: the quantity times the factor, by way of the calorific value if need be."""
    ncv = factors.calorific_value(stream, analysis, material)
    factor = (factors.stated_carbon_factor(stream, analysis) if analysis is not stream else None) or own
    if (
        factor is None
        and not stream.material
        and not ctx.dropped(analysis, "emission_factor", "carbon_content", "material")
    ):
        name = "carbon_content" if stream.method == "mass_balance" else "emission_factor"
        ctx.missing(analysis, name, "State it, or name a standard fuel or material.", act("Annex II B.3.4"))
    if factor is None or used.dimension is None:
        return Carbon(ncv=ncv, factor=factor)
    energy = factors.converted(used.amount, used.dimension, "energy", ncv)
    basis = factors.converted(used.amount, used.dimension, factor.per, ncv)
    if ncv and energy is None and (factor.per == "energy" or ncv.term.path):
        basis = factors.mismatch(ctx, used.dimension, ncv)
    elif basis is None and ncv is None and "energy" in (factor.per, used.dimension):
        basis = ctx.missing(analysis, "ncv", "It links the quantity to the emission factor.", act("Annex II Eq. 6"))
    elif basis is None:
        basis = factors.mismatch(ctx, used.dimension, factor)
    fraction = analysis.biomass_fraction or stream.biomass_fraction
    co2 = basis * factor.co2
    return Carbon(co2, co2 * fraction.value if fraction else ZERO, energy, ncv if energy is not None else None, factor)


def _weighted_batches(
    ctx: Context, stream: SourceStream, used: Consumption, material: Material | None, own: Factor | None
) -> Carbon:
    """Annex II B.5.4: each analysis counts for its own batch, and the means apply to the stream's quantity."""
    parts = [metered(ctx, batch, batch.quantity) for batch in stream.batches]
    batches = [
        _carbon(ctx, stream, batch, part, material, own) for batch, part in zip(stream.batches, parts, strict=True)
    ]
    if used.dimension is None:
        return Carbon()
    unit, analysed = base_unit(used.dimension), total(part.amount for part in parts)
    if any(part.dimension not in (used.dimension, None) for part in parts):
        analysed = ctx.error(
            "wrong_dimension", stream.at("batches"), f"Give every batch in a unit like {unit}, as the stream is."
        )
    elif analysed.is_zero():
        analysed = ctx.error("missing_value", stream.at("batches"), "The batches have no quantity to weight them by.")
    elif exceeds(used.amount, analysed):
        message = (
            f"The batches cover {shown(analysed)} of {shown(used.amount)} {unit}. Their means are used for all of it."
        )
        ctx.warn("batches_incomplete", stream.at("batches"), message, act("Annex II B.5.4"))
    inputs = [part.term for part in parts]
    cited = [factor.term for batch in batches for factor in (batch.ncv, batch.factor) if factor]

    def mean(name: str, title: str, sum_: Decimal, above: str) -> Factor:
        quantity, path = Quantity(sum_ / analysed, parse_unit(f"{above}/{unit}")), stream.at(name)
        equation = "Σ (quantity × factor) / Σ quantity"
        ctx.step(
            path,
            f"{title} of {stream.label}",
            quantity.number,
            quantity.unit.symbol,
            equation,
            act("Annex II B.5.4"),
            inputs + cited,
        )
        return Factor(quantity, path, term(title, quantity.number, quantity.unit.symbol, step=path))

    scale, energies = used.amount / analysed, [batch.energy for batch in batches if batch.energy is not None]
    has_energy, co2 = len(energies) == len(batches), total(batch.co2 for batch in batches)
    return Carbon(
        co2=co2 * scale,
        biogenic=total(batch.biogenic for batch in batches) * scale,
        energy=total(energies) * scale if has_energy else None,
        ncv=mean("ncv", "Net calorific value", total(energies), "TJ") if has_energy and unit != "TJ" else None,
        factor=mean("emission_factor", "Emission factor", co2, "tCO2"),
    )


def _completion(ctx: Context, stream: SourceStream, carbon: Carbon) -> tuple[Decimal, Term | None]:
    """The oxidation or conversion factor. One is the conservative value that may always be used."""
    if stream.method not in ("combustion", "process"):
        return ONE, None
    name = "oxidation_factor" if stream.method == "combustion" else "conversion_factor"
    title = name.replace("_", " ").capitalize()
    if stream.method == "combustion" and stream.ash:
        value = _oxidation_from_ash(ctx, stream, carbon)
        return value, term(title, value, step=stream.at(name))
    if getattr(stream, name) is None:
        return ONE, term(title, ONE, source=act("Annex II B.3.1"))
    return ctx.need(stream, name), stated(title, stream, name)


def _oxidation_from_ash(ctx: Context, stream: SourceStream, carbon: Carbon) -> Decimal:
    """Annex II Eq. 7, dimensionless."""
    in_ash = total(ctx.need(ash, "quantity") * ctx.need(ash, "carbon_content") for ash in stream.ash)
    in_fuel = carbon.co2 / CO2_PER_CARBON
    value = ONE - ratio(in_ash, in_fuel, ZERO)
    if stream.oxidation_factor:
        value = ctx.error("conflicting_values", stream.at("ash"), "Give the oxidation factor or the ash, not both.")
    elif exceeds(in_ash, in_fuel):
        message = f"The ash holds {shown(in_ash)} t of carbon, more than the {shown(in_fuel)} t in the fuel."
        value = ctx.error("out_of_range", stream.at("ash"), message, act("Annex II Eq. 7"))
    inputs = [term("Carbon in ash", in_ash, "tC", path=stream.at("ash")), term("Carbon in the fuel", in_fuel, "tC")]
    label = f"Oxidation factor of {stream.label}"
    return ctx.step(
        stream.at("oxidation_factor"), label, value, "", "OF = 1 − C_ash / C_total", act("Annex II Eq. 7"), inputs
    )


def _zero_rated_fraction(ctx: Context, emissions: StreamEmissions, material: Material | None) -> Decimal:
    """Biomass is fossil until proven (Annex II B.3.3). An output's biomass lowers a deduction, so it needs no proof."""
    stream, carbon = emissions.stream, emissions.carbon
    claims = [part.biomass_fraction for part in (stream, *stream.batches) if part.biomass_fraction]
    fraction = ratio(carbon.biogenic, carbon.co2, ZERO) if claims else ZERO
    if emissions.is_output or (claims and ctx.proven(stream.biomass_evidence)):
        return fraction
    if any(claim.number for claim in claims):
        message = (
            "The biomass is counted as fossil, because no evidence shows that it meets the sustainability criteria."
        )
    elif not claims and (stream.biomass_evidence or (material and material.kind == "biomass")):
        message = (
            "The carbon is counted as fossil. To zero-rate biomass, give both its fraction and the evidence for it."
        )
    else:
        return ZERO
    ctx.warn("biomass_unproven", stream.at("biomass_fraction"), message, act("Annex II B.3.3"))
    return ZERO


def _is_barred(ctx: Context, stream: SourceStream) -> bool:
    """CO2 and urea give their carbon back to the air, so they cannot carry it out of a mass balance."""
    if stream.method != "mass_balance" or stream.direction != "output":
        return False
    if (stream.material or "").lower() != "urea" and not is_named(stream, _STAYS_EMITTED):
        return False
    message = (
        "Neither CO2 nor urea is an output of a mass balance: CO2 made into urea stays with the ammonia. "
        "Enter CO2 that is stored or permanently bound as a CO2 transfer."
    )
    ctx.error("not_a_mass_balance_output", stream.at("direction"), message, act("Annex II B.8.2"))
    return True
