"""Figures against others that should agree with them (French order of 31 March 2008, Annex I V-3.c).

The order leaves the tolerances to the operator. Those here are wide, so that a warning means a likely mistake.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from domain.activity.quality import StreamQuality
from domain.activity.streams import SourceStream
from domain.context import Context
from domain.emissions.sources import MEASUREMENT_UNCERTAINTY
from domain.findings import act
from domain.numbers import ZERO, exceeds, rounded, shown, total, trimmed
from domain.quality.basis import ORDER_OF_2010, order_of_2008
from domain.quality.wording import roughly
from domain.quantities import base_unit, parse_unit
from domain.reference import LookupFailed
from domain.result.details import Details, StreamDetail
from domain.result.quality import CrossCheck

HORIZONTAL = order_of_2008("V-3.c")
# In percent. Moisture and ash move a calorific value far more than they move the CO2 per unit of energy.
_PER_ENERGY, _PER_TONNE, _PURCHASES, _STOCKPILE = Decimal(15), Decimal(50), Decimal(5), Decimal(2)
# The same for fuels whose water or make-up differs widely from one deposit or furnace to the next.
_UNEVEN, _UNEVEN_TOLERANCES = (
    re.compile(r"lignite|peat|shale|wood|waste|(furnace|oven)_gas"),
    (Decimal(30), Decimal(80)),
)
# A stream's field, a unit, and the column of the standard factors that is in that unit.
_STANDARD = (
    ("ncv", "GJ/t", "gj_per_t"),
    ("emission_factor", "tCO2/TJ", "tco2_per_tj"),
    ("emission_factor", "tCO2/t", "tco2_per_t"),
    ("carbon_content", "tC/t", "tc_per_t"),
)
# The standard factors of these are a cautious guess, from which real contents lie far.
_VARIABLE = (
    "iron_scrap",
    "steel_scrap",
    "direct_reduced_iron",
    "hot_briquetted_iron",
    "kiln_dust",
    "industrial_wastes",
)


def deviation(value: Decimal, reference: Decimal) -> Decimal | None:
    """In percent."""
    return rounded(100 * (value - reference) / abs(reference), 1) if reference else None


def _significant(figure: Decimal) -> Decimal:
    """To five decimals, or to five digits if that is finer."""
    return trimmed(figure, min(12, max(5, 4 - figure.adjusted()))) or ZERO


def cross_check(
    kind: str, path: str, label: str, figures: tuple[Decimal, Decimal, str], tolerance: Decimal, basis: str
) -> CrossCheck:
    value, reference, unit = figures
    return CrossCheck(
        kind=kind,
        path=path,
        label=label,
        value=_significant(value),
        reference=_significant(reference),
        unit=unit,
        deviation=deviation(value, reference),
        tolerance=trimmed(tolerance, 2),
        agrees=not exceeds(100 * abs(value - reference), tolerance * abs(reference)),
        basis=basis,
    )


def against_standard_factors(ctx: Context, stream: SourceStream) -> Iterator[CrossCheck]:
    material = None
    if stream.material and (stream.ncv or stream.emission_factor or stream.carbon_content):
        with suppress(LookupFailed):
            material = ctx.reference.material(stream.material)
    if material is None or material.key in _VARIABLE:
        return
    per_energy, per_tonne = _UNEVEN_TOLERANCES if _UNEVEN.search(material.key) else (_PER_ENERGY, _PER_TONNE)
    for name, unit, column in _STANDARD:
        stated, standard = getattr(stream, name), getattr(material, column)
        if not stated or not standard:
            continue
        is_share = name == "carbon_content" and stated.dimension == "share"
        if is_share or stated.dimension == parse_unit(unit).dimension:
            value, title = stated.value if is_share else stated.to(unit), SourceStream.model_fields[name].title
            tolerance, label = per_energy if unit == "tCO2/TJ" else per_tonne, f"{title} of {stream.label}"
            check = cross_check(
                "reference_factor", stream.at(name), label, (value, standard, unit), tolerance, HORIZONTAL
            )
            if not check.agrees:
                message = (
                    f"{stated} is far from the standard for {material.name.lower()}, {shown(standard, 4)} {unit}. "
                    "Check the number and its unit, and keep the analysis for the verifier."
                )
                ctx.warn("factor_unusual", check.path, message, f"{act('Annex II G')}; {HORIZONTAL}")
            yield check


def against_purchases(
    ctx: Context, stream: SourceStream, quality: StreamQuality, detail: StreamDetail
) -> CrossCheck | None:
    books, used = quality.purchases, detail.quantity
    if books is None or used is None:
        return None
    amounts = [one for one in (books.invoiced, books.opening, books.closing) if one]
    if not books.invoiced or len(amounts) == 2 or {base_unit(one.dimension) for one in amounts} != {used.unit}:
        message = (
            f"To check the quantity, give what was invoiced and both stocks or neither, in a unit like {used.unit}."
        )
        ctx.advise("quality_input_incomplete", books.path, message, HORIZONTAL)
        return None
    booked = books.invoiced.value + (
        books.opening.value - books.closing.value if books.opening and books.closing else 0
    )
    label, path = (
        f"Use of {stream.label} against purchases and stocks",
        stream.at("stock" if stream.stock else "quantity"),
    )
    check = cross_check("purchases", path, label, (used.value, booked, used.unit), _PURCHASES, HORIZONTAL)
    if not check.agrees:
        message = (
            f"{shown(used.value)} {used.unit} are entered, but purchases and stocks give {shown(booked)} {used.unit}."
        )
        ctx.warn("purchases_differ", path, message, HORIZONTAL)
    return check


def against_stockpile(ctx: Context, stream: SourceStream, quality: StreamQuality) -> Iterator[CrossCheck]:
    """A mixed pile has the mean carbon content of its cargoes, by tonnage."""
    if not quality.stockpile:
        return
    cargoes = [
        (one.quantity.value, one.carbon_content.value)
        for one in quality.stockpile
        if one.quantity and one.carbon_content
    ]
    tonnes = total(mass for mass, _ in cargoes)
    if len(cargoes) < len(quality.stockpile) or not tonnes:
        message = "Give each cargo's quantity and carbon content, to work out the stockpile's."
        ctx.advise("quality_input_incomplete", quality.at("stockpile"), message, ORDER_OF_2010)
        return
    mixed = 100 * total(mass * carbon for mass, carbon in cargoes) / tonnes
    others = {"used": stream.carbon_content, "found in the stockpile": quality.stockpile_analysis}
    paths = (stream.at("carbon_content"), quality.at("stockpile_analysis"))
    stated = [
        (what, path, 100 * other.value)
        for (what, other), path in zip(others.items(), paths, strict=True)
        if other and other.dimension in ("share", "carbon/mass")
    ]
    for what, path, value in stated or [("of the cargoes", quality.at("stockpile"), mixed)]:
        label = f"Carbon content {what}, against the mean of the cargoes of {stream.label}"
        check = cross_check("stockpile", path, label, (value, mixed, "%"), _STOCKPILE, ORDER_OF_2010)
        if not check.agrees:
            message = f"The carbon content {what} is {roughly(value)} %, but the cargoes' mean is {roughly(mixed)} %."
            ctx.warn("stockpile_differs", path, message, ORDER_OF_2010)
        yield check


def against_calculation(details: Details) -> Iterator[CrossCheck]:
    """The calculation itself warns where they differ."""
    for source in details.emission_sources:
        if source.emissions is not None and source.corroborated is not None:
            label = f"Calculated against measured CO2 of {source.name or source.id}"
            figures, tolerance = (source.corroborated, source.emissions, "tCO2e"), 100 * MEASUREMENT_UNCERTAINTY
            yield cross_check("corroboration", source.path, label, figures, tolerance, act("Annex II B.6.4"))
