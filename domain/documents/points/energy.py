"""Electricity, heat and waste gas, with their quantities and the other installations. For the report alone."""

from collections.abc import Sequence
from decimal import Decimal

from domain.activity.electricity import ElectricitySource, SupplyEvidence
from domain.activity.energy import HeatFlow, WasteGasFlow
from domain.activity.identity import Supplier
from domain.activity.values import OUTSIDE
from domain.documents.blocks import amount, facts, in_unit, listed, note, summed, table, yes_no
from domain.documents.diagram import SUPPLY_KINDS
from domain.documents.model import Block, Table, Value
from domain.documents.source import Source, country, evidence_of, identity_of
from domain.numbers import ZERO
from domain.result.details import ElectricitySourceDetail, FlowDetail

FROM_OTHER_INSTALLATIONS = ("ppa", "direct_link")
_MWH = ("Quantity", "MWh")
_FACTOR = "tCO2/MWh"
_BALANCE = ("Imported", "Produced", "Consumed", "Exported")


def _three(value: Decimal | None, unit: str | None = None) -> Value:
    return amount(value, unit, places=3)


def _supplies(source: Source) -> list[tuple[ElectricitySource, ElectricitySourceDetail]]:
    """Each source of electricity. Where none is listed, all of it came from the grid."""
    electricity = source.result.details.electricity
    entries = {entry.path: entry for entry in source.data.electricity_sources}
    if not entries:
        grid = ElectricitySourceDetail(
            id="grid",
            path="",
            kind="grid",
            mwh=electricity.consumed_mwh,
            actual_mwh=ZERO,
            factor=electricity.grid_factor,
        )
        return [(ElectricitySource(name="Grid", kind="grid"), grid)]
    return [(entries[detail.path], detail) for detail in electricity.sources if detail.path in entries]


def _kind(entry: ElectricitySource) -> Value:
    return SUPPLY_KINDS.get(entry.kind or "")


def _origin(source: Source, entry: ElectricitySource) -> Value:
    return country(entry.country or source.data.country)


def _supplier(entry: ElectricitySource) -> Value:
    named = entry.supplier and listed([entry.supplier.operator, entry.supplier.installation])
    return named or (None if entry.kind in FROM_OTHER_INSTALLATIONS else "")


def sources_and_suppliers(source: Source) -> list[Block | None]:
    supplies = _supplies(source)
    rows = ([e.label, _kind(e), _three(d.mwh), _supplier(e), _origin(source, e)] for e, d in supplies)
    return [
        facts(("Electricity from different sources", yes_no(len(supplies) > 1))),
        table(["Source", "Kind", _MWH, "Supplier", "Country of origin"], rows),
    ]


def supplying_installations(source: Source) -> Table | None:
    return table(
        ["Source", "Operator", "Installation", "Identifier in the CBAM Registry", "Country"],
        (
            [entry.label, supplier.operator, supplier.installation, supplier.registry_id, _origin(source, entry)]
            for entry in source.data.electricity_sources
            if entry.kind in FROM_OTHER_INSTALLATIONS
            for supplier in [entry.supplier or Supplier()]
        ),
    )


def factors_by_source(source: Source) -> list[Block | None]:
    electricity = source.result.details.electricity
    rows = ([e.label, _three(d.mwh), _origin(source, e), amount(d.factor)] for e, d in _supplies(source))
    return [
        table(["Source", _MWH, "Country of origin", ("Emission factor", _FACTOR)], rows),
        facts(
            ("Default factor of the grid", amount(electricity.grid_factor, _FACTOR)),
            ("Factor for indirect emissions, Article 9(1)", amount(electricity.average_factor, _FACTOR)),
        ),
    ]


def actual_factors(source: Source) -> Table | None:
    return table(
        ["Source", "Kind", ("Matched by the hour", "MWh"), ("Actual factor", _FACTOR), "Basis of the factor"],
        (
            [entry.label, _kind(entry), _three(detail.actual_mwh), amount(detail.actual_factor), _basis(source, entry)]
            for entry, detail in _supplies(source)
            if detail.actual_mwh
        ),
    )


def _basis(source: Source, entry: ElectricitySource) -> Value:
    if entry.unit:
        return f"Monitored fuels and output of {source.name(entry.unit)}"
    return listed([entry.factor_source, evidence_of((entry.evidence or SupplyEvidence()).verification_report)], "; ")


def purchase_agreements(source: Source) -> Table | None:
    return table(
        ["Source", "Contract", _MWH, ("Counted at its factor", "MWh"), ("Factor in the agreement", _FACTOR)],
        (
            [
                entry.label,
                evidence_of((entry.evidence or SupplyEvidence()).contract),
                _three(detail.mwh),
                _three(detail.actual_mwh),
                amount(in_unit(entry.emission_factor, _FACTOR)),
            ]
            for entry, detail in _supplies(source)
            if entry.kind == "ppa"
        ),
    )


def electricity_by_process(source: Source) -> Table | None:
    stated = {process.key for process in source.data.processes if process.electricity}
    processes = (p for p in source.result.details.processes if p.id in stated)
    return table(["Production process", _MWH], ([source.name(p.id), _three(p.electricity_mwh)] for p in processes))


def other_installations(source: Source, flows: Sequence[HeatFlow | WasteGasFlow]) -> Table | None:
    return table(
        ["Direction", "Process or unit here", "The other installation"],
        (
            ["Imported", source.name(flow.to), identity_of(flow.counterparty)]
            if flow.from_ == OUTSIDE
            else ["Exported", source.name(flow.from_), identity_of(flow.counterparty)]
            for flow in flows
            if OUTSIDE in (flow.from_, flow.to)
        ),
    )


def balances(source: Source) -> list[Block | None]:
    details = source.result.details
    heat_made = {unit.id: unit.heat_tj for unit in details.energy_units if unit.kind != "generator"}
    return [
        _flow_balance(source, details.heat_flows, heat_made, "Measurable heat"),
        _flow_balance(source, details.waste_gas_flows, {}, "Waste gases"),
        _electricity_balance(source),
        note(
            "Imports and exports are those across the boundary of the process or unit. "
            "Heat or waste gas that is made and used within one process does not cross it, and is not shown."
        ),
    ]


def _flow_balance(source: Source, flows: list[FlowDetail], made: dict[str, Decimal | None], title: str) -> Table | None:
    received: dict[str | None, list[Decimal | None]] = {}
    sent: dict[str | None, list[Decimal | None]] = {}
    for flow in flows:
        received.setdefault(flow.receiver, []).append(flow.energy_tj)
        sent.setdefault(flow.sender, []).append(flow.energy_tj)
    rows = []
    for place in dict.fromkeys([*made, *sent, *received]):
        if place and place != OUTSIDE:
            imported, exported = summed(received.get(place, [])), summed(sent.get(place, []))
            rows.append([source.name(place), *map(_three, (imported, made.get(place, exported), imported, exported))])
    return table(["Process or unit", *((label, "TJ") for label in _BALANCE)], rows, title)


def _electricity_balance(source: Source) -> Table | None:
    details = source.result.details
    stated = {process.key for process in source.data.processes if process.electricity}
    lines = [(u.id, ZERO, u.electricity_mwh) for u in details.energy_units if u.kind != "boiler"] + [
        (p.id, p.electricity_mwh if p.id in stated else None, p.electricity_produced_mwh or ZERO)
        for p in details.processes
        if p.id in stated or p.electricity_produced_mwh
    ]
    rows = ([source.name(key), *map(_three, (used, made, used, made))] for key, used, made in lines)
    return table(["Process or unit", *((label, "MWh") for label in _BALANCE)], rows, "Electricity")
