"""The installation's totals against its processes (Regulation 2019/331 Annex VII 7.1 and 10.2)."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from domain.activity.quality import InstallationQuality
from domain.activity.values import NON_CBAM, OUTSIDE
from domain.context import Context
from domain.numbers import UNKNOWN, ZERO, known, rounded, shown, total
from domain.quality.basis import allocation_rules
from domain.result import Result
from domain.result.details import Details, FlowDetail, ProcessDetail
from domain.result.quality import Closure, ClosurePart

# A remainder within this share of the total is rounding and metering noise.
_NOISE = Decimal("0.02")
_Balance = tuple[Decimal, Decimal, Mapping[str, Decimal]]


def closures(ctx: Context, result: Result, stated: InstallationQuality) -> list[Closure]:
    details = result.details
    balances = {
        ("emissions", "tCO2e"): _emissions(result),
        ("heat", "TJ"): _heat(details),
        ("waste_gas", "TJ"): _waste_gas(ctx, details, stated),
        ("electricity", "MWh"): _electricity(details),
    }
    found = []
    for (subject, unit), (whole, processes, others) in balances.items():
        if not known(whole, processes, *others.values()) or not (whole or processes):
            continue
        places, remainder = 0 if unit == "tCO2e" else 3, whole - processes - total(others.values())
        explanation = getattr(stated.remainders, subject, None)
        parts = [ClosurePart(label=label, value=rounded(value, places)) for label, value in others.items()]
        found.append(
            Closure(
                subject=subject,
                unit=unit,
                total=rounded(whole, places),
                processes=rounded(processes, places),
                explained=[part for part in parts if part.value],
                remainder=rounded(remainder, places),
                explanation=explanation,
            )
        )
        if abs(remainder) > max(_NOISE * abs(whole), Decimal(1)) and not explanation:
            what = "are not accounted for" if remainder > 0 else "more are accounted for than there are"
            message = (
                f"The balance of {subject.replace('_', ' ')} does not close: with a total of {shown(whole, places)} "
                f"{unit}, {shown(abs(remainder), places)} {unit} {what}. Check the entries, or explain the remainder."
            )
            ctx.advise("balance_open", f"quality.remainders.{subject}", message, allocation_rules("10.2"))
    return found


def _sum(figures: Iterable[Decimal | None]) -> Decimal:
    return total(UNKNOWN if figure is None else figure for figure in figures)


def _balance(process: ProcessDetail) -> Decimal:
    """Annex III Eq. 55."""
    added = _sum([process.directly_attributable, process.heat_imported, process.waste_gas_imported])
    return added - _sum([process.heat_exported, process.waste_gas_exported, process.electricity_produced])


def _emissions(result: Result) -> _Balance:
    """Whatever leaves one place and does not arrive in a process is named."""
    details = result.details
    places = {one.id for one in details.processes} | {unit.id for unit in details.energy_units}
    attributed = dict(zip((one.path for one in details.processes), result.processes, strict=True))
    cbam = _sum(attributed[one.path].attributed_direct for one in details.processes if one.cbam)

    def net(flows: list[FlowDetail]) -> Decimal:
        sent = _sum(flow.subtracted for flow in flows if flow.sender in places)
        return sent - _sum(flow.added for flow in flows if flow.receiver in places)

    units = {unit.id for unit in details.energy_units}
    power = _sum(
        UNKNOWN if unit.electricity_factor is None else unit.electricity_mwh * unit.electricity_factor
        for unit in details.energy_units
        if unit.electricity_mwh
    )
    as_good = total(
        _sum([attributed[one.path].attributed_direct]) - _balance(one)
        for one in details.processes
        if one.functional_unit == "kWh"
    )
    from_units = _sum(flow.added for flow in details.heat_flows if flow.sender in units and flow.receiver in places)
    outside = [flow for flow in details.waste_gas_flows if flow.sender == OUTSIDE]
    in_units = _sum(unit.emissions for unit in details.energy_units)
    others = {
        "Processes without CBAM goods": _sum(
            attributed[one.path].attributed_direct for one in details.processes if not one.cbam
        ),
        "Other activities": _sum([details.non_cbam_emissions]),
        "Electricity made in energy units": power - as_good,
        "Electricity made in processes": _sum(one.electricity_produced for one in details.processes),
        "Heat of energy units that no process takes": in_units - power - from_units,
        "Heat sent by processes, less heat that they and others supply": net(
            [flow for flow in details.heat_flows if flow.sender not in units]
        ),
        "Corrections for waste gas": net(details.waste_gas_flows),
    }
    entered = _sum(one.directly_attributable for one in details.processes) + others["Other activities"]
    if outside:
        received = _sum(
            flow.added for flow in (*details.heat_flows, *details.waste_gas_flows) if flow.receiver in units
        )
        others["Waste gas from outside, at its own factor"] = (
            _sum([result.totals.direct]) - entered - in_units + received
        )
    return _sum([result.totals.direct]), cbam, others


def _delivered(details: Details, flows: list[FlowDetail]) -> tuple[Decimal, dict[str, Decimal]]:
    processes, units = {one.id for one in details.processes}, {unit.id for unit in details.energy_units}
    receivers = {"Used in energy units": units, "Used elsewhere on site": {NON_CBAM}, "Exported": {OUTSIDE}}
    others = {label: _sum(one.energy_tj for one in flows if one.receiver in ids) for label, ids in receivers.items()}
    return _sum(flow.energy_tj for flow in flows if flow.receiver in processes), others


def _heat(details: Details) -> _Balance:
    """What the units made and nothing received is the remainder: their losses."""
    units = {unit.id for unit in details.energy_units}
    made = _sum(unit.heat_tj for unit in details.energy_units if unit.kind != "generator")
    processes, others = _delivered(details, details.heat_flows)
    return made + _sum(flow.energy_tj for flow in details.heat_flows if flow.sender not in units), processes, others


def _waste_gas(ctx: Context, details: Details, stated: InstallationQuality) -> _Balance:
    flared = {flow.path for flow in ctx.data.waste_gas_flows if flow.flared}
    flows = details.waste_gas_flows
    processes, others = _delivered(details, [flow for flow in flows if flow.path not in flared])
    others["Flared"] = _sum(flow.energy_tj for flow in flows if flow.path in flared)
    made = _sum(flow.energy_tj for flow in flows if flow.sender != OUTSIDE)
    imported = _sum(flow.energy_tj for flow in flows if flow.sender == OUTSIDE)
    return (stated.waste_gas_produced.value if stated.waste_gas_produced else made) + imported, processes, others


def _electricity(details: Details) -> _Balance:
    """Without listed sources the total is only the processes' sum, and there is nothing to close."""
    sources = details.electricity.sources
    used = total(one.electricity_mwh or ZERO for one in details.processes)
    return _sum(source.mwh for source in sources) if sources else UNKNOWN, used, {}
