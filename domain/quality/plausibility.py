"""Amounts that cannot be true together, each with the entry that is likely wrong."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from domain.activity.fields import Entry
from domain.context import Context
from domain.emissions.factors import CO2_PER_CARBON
from domain.findings import act
from domain.numbers import quoted, shown
from domain.quality.bounds import IMPLAUSIBLE, STREAM_MISSING, Bound, Slip, explain
from domain.quality.carbon_contents import check_carbon_content
from domain.quality.cross_checks import HORIZONTAL
from domain.quality.physical import bounds_of
from domain.quality.plant import HALF, THOUSAND, Plant
from domain.quality.wording import roughly
from domain.quantities import Quantity
from domain.reference import LookupFailed
from domain.result.details import Details

_BASIS = f"{act('Annex II A.2')}; physical bounds and default values"
# A supplier's value may lie so many times below or above the default value.
_BELOW_DEFAULT, _ABOVE_DEFAULT = 200, 10
_ROUNDING = Decimal("1.01")


def check_plausibility(ctx: Context, plant: Plant, details: Details) -> None:
    # A factor that is out of range has a finding of its own, which explains whatever follows from it.
    faulty = {one.path.rpartition(".")[0] for one in ctx.findings if one.code == "out_of_range"}
    faulty |= _check_carbon_per_tonne(ctx, details, faulty)
    faulty |= {one.path for one in ctx.data.source_streams if one.path not in faulty and check_carbon_content(ctx, one)}
    for bound, slips in explain(bounds_of(plant, ctx.data, details), plant.slips):
        if faulty.isdisjoint(path.rpartition(".")[0] for path in bound.weights()):
            _report(ctx, bound, slips)
    _check_supplier_values(ctx, faulty)
    _check_repeats(ctx, ctx.data.source_streams)
    _check_repeats(ctx, ctx.data.emission_sources)
    _check_repeats(ctx, ctx.data.heat_flows)
    _check_repeats(ctx, ctx.data.waste_gas_flows)
    for process in ctx.data.processes:
        _check_repeats(ctx, process.precursors)
        _check_repeats(ctx, process.intermediates)


def _report(ctx: Context, bound: Bound, slips: list[Slip]) -> None:
    text, (code, place) = bound.text.format(roughly(bound.amount), roughly(bound.limit)), bound.otherwise
    hint = f" {bound.hint}" if bound.hint else ""
    for path, factor in slips:
        is_alone = len(slips) == 1 and code != STREAM_MISSING
        doubt = "" if is_alone else " It is one of several possible causes."
        ctx.warn(IMPLAUSIBLE, path, f"{text} {_suspicion(ctx, path, factor)}{doubt}{hint}", _BASIS)
    if code == STREAM_MISSING:
        ctx.warn(code, place, f"{text} Is a fuel or material missing?{hint}", f"{act('Annex II B.1')}; physical bounds")
    elif not slips:
        ctx.warn(code, place, f"{text} Check the quantities and their units.{hint}", _BASIS)


def _confused_units(ctx: Context, path: str) -> tuple[str, str]:
    """Two units of the field's kind that lie a factor of 1,000 apart."""
    stated: Any = ctx.data
    for step in re.findall(r"\w+", path):
        stated = stated[int(step)] if isinstance(stated, list) and step.isdigit() else getattr(stated, step, None)
    symbol = stated.unit.symbol if isinstance(stated, Quantity) else ""
    if "Wh" in symbol or path.endswith("electricity"):
        return "kWh", "MWh"
    if "m3" in symbol:
        return "m3", "thousands of m3"
    if "CO2" in symbol:
        return "kgCO2", "tCO2"
    return ("GJ", "TJ") if symbol.endswith("J") else ("kg", "t")


def _suspicion(ctx: Context, path: str, factor: Decimal) -> str:
    if factor == HALF:
        return "Half of this quantity would fit: is it counted twice?"
    units = _confused_units(ctx, path)
    if path.endswith("_content"):
        return (
            f"Is this too low by a factor of {factor}, as when a fraction, a percentage and kg per tonne are mixed up?"
        )
    if factor == 1 / THOUSAND:
        return f"Is this too high by a factor of 1,000, as when {units[0]} are typed as {units[1]}?"
    if factor == THOUSAND:
        return f"Is this too low by a factor of 1,000, as when {units[1]} are typed as {units[0]}?"
    return f"Is this far too {'high' if factor < 1 else 'low'}? Check its digits and its unit."


def _check_carbon_per_tonne(ctx: Context, details: Details, faulty: set[str]) -> set[str]:
    """A calorific value and an emission factor can each be possible, and still not both be true."""
    found = set()
    for stream, detail in zip(ctx.data.source_streams, details.source_streams, strict=True):
        used, co2 = detail.quantity, abs((detail.emissions or 0) + (detail.zero_rated or Decimal(0)))
        if not (stream.ncv and used and used.unit == "t" and used.value) or stream.path in faulty:
            continue
        if co2 > used.value * CO2_PER_CARBON * _ROUNDING:
            message = (
                f"With this calorific value a tonne gives {roughly(co2 / used.value)} tCO2, more than pure carbon "
                "does. Check it and the emission factor, and their units."
            )
            ctx.warn(IMPLAUSIBLE, stream.at("ncv"), message, _BASIS)
            found.add(stream.path)
    return found


def _check_supplier_values(ctx: Context, faulty: set[str]) -> None:
    for entry in ctx.data.purchased_precursors:
        stated = entry.actual.direct if entry.actual else None
        if not (stated and stated.number and stated.dimension == "emissions/mass") or entry.at("actual") in faulty:
            continue
        with suppress(LookupFailed):
            default = ctx.reference.default_value(ctx.reference.good(entry.cn_code), entry.country, ctx.year).total
            if default and not default / _BELOW_DEFAULT <= stated.value <= default * _ABOVE_DEFAULT:
                message = (
                    f"{stated} is far from the default value of {shown(default)} tCO2e/t. "
                    "Check its unit: tCO2e and kgCO2e differ by a factor of 1,000."
                )
                ctx.warn(IMPLAUSIBLE, entry.at("actual.direct"), message, _BASIS)


def _check_repeats(ctx: Context, entries: Sequence[Entry]) -> None:
    first: dict[str, Entry] = {}
    for entry in entries if len(entries) > 1 else ():
        stated = {name: value for name, value in entry.stated() if name not in ("id", "name", "description", "quality")}
        amount = stated.get("quantity") or stated.get("emissions") or stated.get("mass")
        if getattr(amount, "number", None) and (twin := first.setdefault(repr(stated), entry)) is not entry:
            message = f"This entry has the same quantity, and all else, as {quoted(twin.label)}. Is it entered twice?"
            ctx.warn("entry_repeated", entry.path, message, HORIZONTAL)
