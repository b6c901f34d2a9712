"""A source stream's calculation factors: stated, derived from an analysis, or standard (Annex II B.5, G)."""

from dataclasses import dataclass
from decimal import Decimal

from domain.activity.fields import Part
from domain.activity.streams import Factors, KilnDust, SourceStream
from domain.context import Context, stated
from domain.findings import act
from domain.numbers import ONE, UNKNOWN, exceeds, shown, total
from domain.quantities import Quantity, base_unit, parse_unit
from domain.reference.values import Material
from domain.result.details import Measure
from domain.trace import Term, term

CO2_PER_CARBON = Decimal("3.664")  # Annex II Eq. 9: the ratio f of the molar masses.


@dataclass(frozen=True)
class Factor:
    """A factor, with the field that answers for it and the way in which the trace cites it."""

    quantity: Quantity
    path: str
    term: Term

    @property
    def per(self) -> str:
        """The dimension that it multiplies. A carbon content in percent is by mass."""
        return self.quantity.dimension.partition("/")[2] or "mass"

    @property
    def is_carbon(self) -> bool:
        return not self.quantity.dimension.startswith("emissions")

    @property
    def co2(self) -> Decimal:
        """In tCO2 per base unit (Annex II Eq. 9)."""
        return self.quantity.value * (CO2_PER_CARBON if self.is_carbon else ONE)

    @property
    def measure(self) -> Measure | None:
        value = self.term.value
        return None if value is None else Measure(value=value, unit=self.term.unit, source=self.term.source)


def from_field(part: Part, name: str, title: str) -> Factor | None:
    quantity = getattr(part, name)
    return Factor(quantity, part.at(name), stated(title, part, name)) if quantity else None


def _standard(stream: SourceStream, material: Material, title: str, value: Decimal | None, unit: str) -> Factor | None:
    if value is None:
        return None
    source = f"{material.source}, {material.name}"
    return Factor(Quantity(value, parse_unit(unit)), stream.at("material"), term(title, value, unit, source=source))


def calorific_value(stream: SourceStream, analysis: Factors, material: Material | None) -> Factor | None:
    title = "Net calorific value"
    standard = _standard(stream, material, title, material.gj_per_t, "GJ/t") if material else None
    return from_field(analysis, "ncv", title) or from_field(stream, "ncv", title) or standard


def stated_carbon_factor(stream: SourceStream, analysis: Factors) -> Factor | None:
    """A mass balance prefers the carbon content, the other methods the emission factor."""
    emission_factor = from_field(analysis, "emission_factor", "Emission factor")
    carbon = from_field(analysis, "carbon_content", "Carbon content")
    return (carbon or emission_factor) if stream.method == "mass_balance" else (emission_factor or carbon)


def carbon_factor(ctx: Context, stream: SourceStream, material: Material | None) -> Factor | None:
    """The stream's own emission factor or carbon content, else its material's."""
    own = stated_carbon_factor(stream, stream)
    if stream.method == "process" and (stream.composition or stream.kiln_dust):
        if own or (stream.composition and stream.kiln_dust):
            message = "The emission factor is given in two ways. Keep one of the factor, composition and kiln_dust."
            return _worked_out(stream, ctx.error("conflicting_values", stream.at("emission_factor"), message))
        return _kiln_dust(ctx, stream, stream.kiln_dust) if stream.kiln_dust else _from_composition(ctx, stream)
    if own or material is None:
        return own
    carbon = _standard(stream, material, "Carbon content", material.tc_per_t, "tC/t")
    per_energy = _standard(stream, material, "Emission factor", material.tco2_per_tj, "tCO2/TJ")
    per_mass = _standard(stream, material, "Emission factor", material.tco2_per_t, "tCO2/t")
    per_volume = _standard(stream, material, "Emission factor", material.tco2_per_nm3, "tCO2/Nm3")
    return (carbon if stream.method == "mass_balance" else None) or per_energy or per_mass or per_volume or carbon


def _worked_out(stream: SourceStream, value: Decimal) -> Factor:
    path = stream.at("emission_factor")
    return Factor(Quantity(value, parse_unit("tCO2/t")), path, term("Emission factor", value, "tCO2/t", step=path))


def _from_composition(ctx: Context, stream: SourceStream) -> Factor:
    """Annex II B.3.1.2: the carbonates of the input (method A) or the oxides of the output (method B), in tCO2/t."""
    path, composition = stream.at("composition"), stream.composition or {}
    value, inputs, kinds = Decimal(0), [], set()
    for name, share in composition.items():
        material = ctx.material(f"{path}.{name}", name)
        if material and (material.kind not in ("carbonate", "oxide") or material.tco2_per_t is None):
            ctx.error("invalid_composition", f"{path}.{name}", f"{material.name} is neither a carbonate nor an oxide.")
        elif material and material.tco2_per_t is not None:
            value += share.value * material.tco2_per_t
            kinds.add(material.kind)
            inputs.append(term(f"Share of {material.name}", share.number, "%", path=f"{path}.{name}"))
            inputs.append(term(f"Factor of {material.name}", material.tco2_per_t, "tCO2/t", source=material.source))
            continue
        value = UNKNOWN
    if len(kinds) > 1:
        message = "Give the carbonates of the input (method A) or the oxides of the output (method B), not both."
        value = ctx.error("invalid_composition", path, message, act("Annex II B.3.1.2"))
    if exceeds(sum_ := total(share.value for share in composition.values()), ONE):
        value = ctx.error(
            "invalid_composition", path, f"The shares add up to {shown(sum_ * 100)} %, more than the whole."
        )
    label = f"Emission factor of {stream.label}"
    ctx.step(stream.at("emission_factor"), label, value, "tCO2/t", "EF = Σ share × EF", act("Annex II B.3.1.2"), inputs)
    return _worked_out(stream, value)


def _kiln_dust(ctx: Context, stream: SourceStream, dust: KilnDust) -> Factor:
    """Annex II Eq. 28, in tCO2 per tonne of dust."""
    clinker = ctx.need(dust, "clinker_emission_factor")
    released = clinker / (ONE + clinker) * ctx.need(dust, "calcination")
    value = ctx.step(
        stream.at("emission_factor"),
        f"Emission factor of {stream.label}",
        released / (ONE - released),
        "tCO2/t",
        "EF_CKD = r / (1 − r), where r = EF_Cli / (1 + EF_Cli) × d",
        act("Annex II Eq. 28"),
        [stated("EF_Cli", dust, "clinker_emission_factor"), stated("d", dust, "calcination")],
    )
    return _worked_out(stream, value)


def converted(amount: Decimal, dimension: str, wanted: str, ncv: Factor | None) -> Decimal | None:
    """An amount in another dimension, by way of the calorific value (Annex II Eq. 6). None if that cannot be done."""
    if dimension == wanted:
        return amount
    if ncv and (dimension, wanted) == (ncv.per, "energy"):
        return amount * ncv.quantity.value
    if ncv and (dimension, wanted) == ("energy", ncv.per) and ncv.quantity.number:
        return amount / ncv.quantity.value
    return None


def mismatch(ctx: Context, dimension: str, factor: Factor) -> Decimal:
    """The error for a factor that is per another kind of unit than the quantity's."""
    origin = "standard " if factor.term.source else ""
    message = (
        f"The quantity is in a unit like {base_unit(dimension)}, but the {origin}{factor.term.name.lower()} of "
        f"{factor.quantity} is per {base_unit(factor.per)}. The dimensions differ: state the factor per "
        f"{base_unit(dimension)}, or the quantity in {base_unit(factor.per)}."
    )
    return ctx.error("wrong_dimension", factor.path, message, act("Annex II B.3.1.1"))
