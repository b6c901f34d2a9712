"""Net measurable heat from readings of steam or hot water (Annex II C.1.2.1), with the IAPWS-IF97 steam tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import seuif97

from domain.activity.energy import HeatReading
from domain.activity.fields import Part
from domain.context import Context
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, exceeds, shown, total
from domain.trace import Term, term

# Annex II C.1.2.1: where no condensate returns, or its enthalpy cannot be estimated.
ASSUMED_RETURN_CELSIUS = Decimal(90)
# The part of IAPWS-IF97's range that is used, and water's critical point.
_CELSIUS = (Decimal("0.01"), Decimal(800))
_BAR = (Decimal("0.01"), Decimal(1000))
_CRITICAL_CELSIUS = Decimal("373.946")
_CRITICAL_BAR = Decimal("220.64")
# Thermometers and gauges are not exact, so a reading this many kelvin on the wrong side of boiling is saturated.
_BOILING_TOLERANCE = 2
_KJ_PER_TJ = 10**9
_TABLES = "IAPWS-IF97"
_BASIS = act("Annex II C.1.2.1")


@dataclass(frozen=True)
class State:
    """Specific enthalpy in kJ/kg and specific volume in m3/kg."""

    enthalpy: Decimal = UNKNOWN
    volume: Decimal = UNKNOWN


def mass_of_medium(volume: Decimal, specific_volume: Decimal) -> Decimal:
    """Annex II Eq. 30, over a span of time: kg, from m3 and m3/kg."""
    return volume / specific_volume


def heat_of_medium(flow_enthalpy: Decimal, return_enthalpy: Decimal, mass: Decimal) -> Decimal:
    """Annex II Eq. 31, over a span of time: kJ, from kJ/kg and kg."""
    return (flow_enthalpy - return_enthalpy) * mass


def net_heat(ctx: Context, owner: Part, readings: Sequence[HeatReading]) -> Decimal:
    """The TJ of a unit or heat flow, summed over its readings."""
    heats = [_heat(ctx, reading) for reading in readings]
    inputs = [term(r.label, heat, "TJ", step=r.at("heat")) for r, heat in zip(readings, heats, strict=True)]
    return ctx.step(owner.at("heat"), "Net heat", total(heats), "TJ", "Q = Σ readings", _BASIS, inputs)


def _decimal(value: float) -> Decimal:
    """The tables compute in binary. Nine digits are what the standard verifies, and alike on every machine."""
    return Decimal(f"{value:.9g}")


def _saturated(celsius: Decimal, dryness: int) -> State:
    return State(_decimal(seuif97.tx2h(float(celsius), dryness)), _decimal(seuif97.tx2v(float(celsius), dryness)))


def _boiling_point(bar: Decimal) -> Decimal:
    return _decimal(seuif97.px2t(float(bar / 10), 0)) if bar < _CRITICAL_BAR else _CRITICAL_CELSIUS


def _fault(ctx: Context, reading: HeatReading, name: str, message: str) -> State:
    ctx.error("out_of_range", reading.at(name), message, _BASIS)
    return State()


def _flow_state(ctx: Context, reading: HeatReading) -> State:
    celsius, bar, is_steam = reading.temperature_c, reading.pressure_bar, reading.medium == "steam"
    for name, value, (low, high), unit in (
        ("temperature_c", celsius, _CELSIUS, "°C"),
        ("pressure_bar", bar, _BAR, "bar"),
    ):
        if value is not None and not low <= value <= high:
            return _fault(ctx, reading, name, f"The steam tables reach from {low} to {high} {unit}. Check the unit.")
    if celsius is not None and bar is not None:
        return _state_at(ctx, reading, celsius, bar)
    if celsius is None and bar is not None and is_steam:
        celsius = _boiling_point(bar)
    if celsius is None:
        ctx.missing(reading, "temperature_c", "For saturated steam the pressure is enough.", _BASIS)
        return State()
    if celsius >= _CRITICAL_CELSIUS:
        name = "pressure_bar" if bar is None else "temperature_c"
        return _fault(ctx, reading, name, "Past its critical point water does not boil. Give temperature and pressure.")
    return _saturated(celsius, int(is_steam))


def _state_at(ctx: Context, reading: HeatReading, celsius: Decimal, bar: Decimal) -> State:
    boiling, is_steam = _boiling_point(bar), reading.medium == "steam"
    on_wrong_side = boiling - celsius if is_steam else celsius - boiling
    if on_wrong_side > _BOILING_TOLERANCE:
        message = (
            f"At {shown(bar)} bar water boils at {shown(boiling, 1)} °C, so at {shown(celsius)} °C it is"
            f" {'liquid' if is_steam else 'steam'}. Check the medium, and that the pressure is absolute."
        )
        return _fault(ctx, reading, "temperature_c", message)
    # The boiling point is known to nine digits, so a reading that equals it could fall on either side.
    if on_wrong_side > Decimal("-0.001") and bar < _CRITICAL_BAR:
        return _saturated(boiling, int(is_steam))
    megapascal = float(bar / 10)
    return State(_decimal(seuif97.pt2h(megapascal, float(celsius))), _decimal(seuif97.pt2v(megapascal, float(celsius))))


def _return_enthalpy(ctx: Context, reading: HeatReading) -> Decimal:
    celsius = ASSUMED_RETURN_CELSIUS if reading.return_temperature_c is None else reading.return_temperature_c
    if not _CELSIUS[0] <= celsius < _CRITICAL_CELSIUS:
        return _fault(ctx, reading, "return_temperature_c", f"Water is not liquid at {shown(celsius)} °C.").enthalpy
    return _saturated(celsius, 0).enthalpy


def _mass(ctx: Context, reading: HeatReading, state: State) -> tuple[Decimal, Term]:
    quantity, path = ctx.need(reading, "quantity"), reading.at("quantity")
    if reading.quantity is None or reading.quantity.dimension == "mass":
        return quantity * 1000, term("m", quantity * 1000, "kg", path=path)
    inputs = [term("V", quantity, "m3", path=path), term("v", state.volume, "m3/kg", source=_TABLES)]
    mass = mass_of_medium(quantity, state.volume)
    ctx.step(reading.at("mass"), "Mass of the medium", mass, "kg", "m = V / v", act("Annex II Eq. 30"), inputs)
    return mass, term("m", mass, "kg", step=reading.at("mass"))


def _injected(ctx: Context, reading: HeatReading) -> Decimal:
    if reading.injected is None:
        return ZERO
    if not ctx.proven(reading.injection_evidence):
        message = "Without evidence that this steam stays in the product, its condensate's enthalpy is deducted."
        ctx.warn("injection_unproven", reading.at("injection_evidence"), message, _BASIS)
        return ZERO
    return reading.injected.to("kg")


def _heat(ctx: Context, reading: HeatReading) -> Decimal:
    if reading.medium is None:
        return ctx.missing(reading, "medium")
    if ctx.unread(reading):
        return UNKNOWN
    state, returned = _flow_state(ctx, reading), _return_enthalpy(ctx, reading)
    # The library answers with a negative code where it has no value.
    if exceeds(ZERO, state.volume):
        return _fault(ctx, reading, "temperature_c", "The steam tables have no value for this state.").enthalpy
    sent, mass = _mass(ctx, reading, state)
    lost, injected = reading.lost.to("kg") if reading.lost else ZERO, _injected(ctx, reading)
    arrived = sent - lost
    if exceeds(injected, arrived):
        message = "More of the medium is lost or stays in the product than was sent."
        return ctx.error("out_of_range", reading.at("lost" if lost else "injected"), message, _BASIS)
    if exceeds(returned, state.enthalpy):
        message = "The medium would return with more heat than it left with. Give the return temperature, if not 90 °C."
        return ctx.error("out_of_range", reading.at("return_temperature_c"), message, _BASIS)
    kilojoules = heat_of_medium(state.enthalpy, returned, arrived - injected) + state.enthalpy * injected
    inputs = [
        term("h(flow)", state.enthalpy, "kJ/kg", source=_TABLES),
        term("h(return)", returned, "kJ/kg", source=_TABLES),
        mass,
        *([term("lost", lost, "kg", path=reading.at("lost"))] if lost else []),
        *([term("injected", injected, "kg", path=reading.at("injected"))] if injected else []),
    ]
    equation = f"Q = (h(flow) − h(return)) × {'(m − lost)' if lost else 'm'}"
    equation += " + h(return) × injected" if injected else ""
    heat = kilojoules / _KJ_PER_TJ
    return ctx.step(reading.at("heat"), "Net heat of the reading", heat, "TJ", equation, act("Annex II Eq. 31"), inputs)
