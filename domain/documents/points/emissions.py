"""Source streams, emission sources, CO2 transfers and the quality of their data. For the report alone."""

from collections.abc import Iterable
from decimal import Decimal

from domain.activity.energy import WasteGasFlow
from domain.activity.identity import Contact
from domain.activity.values import OUTSIDE
from domain.documents.blocks import amount, day, facts, figure, listed, note, part, percent, table, yes_no
from domain.documents.model import Block, Table, Value
from domain.documents.points.answers import PURPOSES
from domain.documents.points.production import MOST_IMPORTANT, times
from domain.documents.source import Source, evidence_of, identity_of, in_words
from domain.emissions.factors import converted, from_field
from domain.numbers import ONE, exact
from domain.result.details import Measure, StreamDetail
from domain.result.series import SourceDetail

_EMISSIONS = ("Emissions", "tCO2e")
_DIRECTIONS = {"in": "Received", "out": "Transferred out"}
_UNRANKED = "Inputs of the mass balance that have no calorific value cannot be ranked by energy. See (e)."
METHODS = {"pfc_slope": "PFC, slope method", "pfc_overvoltage": "PFC, overvoltage method"}


def _name(entry: StreamDetail | SourceDetail) -> str:
    return entry.name or entry.id


def _tonnes(emissions: Decimal | None) -> Value:
    return figure(emissions, places=0)


def _measure(measure: Measure | None) -> Value:
    return amount(measure.value, measure.unit) if measure else ""


def _places(source: Source, places: Iterable[str]) -> Value:
    return listed(map(source.name, places))


def _inputs(source: Source) -> list[StreamDetail]:
    return [stream for stream in source.result.details.source_streams if stream.direction == "input"]


def main_fuels(source: Source, title: str) -> list[Block | None]:
    """A fuel whose energy is unknown comes after the others."""
    inputs = _inputs(source)
    fuels = [(_name(s), s.energy_tj, s.emissions) for s in inputs if s.method == "combustion" or s.energy_tj]
    fuels += [(_gas_name(flow), energy, None) for flow, energy in _imported_gases(source) if not flow.flared]
    fuels.sort(key=lambda fuel: (fuel[1] or 0, fuel[2] or 0), reverse=True)
    rows = ([name, amount(energy, places=3)] for name, energy, _ in fuels[:MOST_IMPORTANT])
    ranked = table(["Fuel", ("Energy", "TJ")], rows)
    if any(stream.method == "mass_balance" and stream.energy_tj is None for stream in inputs):
        return [part(title, ranked, _UNRANKED), note(_UNRANKED) if ranked else None]
    return [part(title, ranked)]


def _imported_gases(source: Source) -> list[tuple[WasteGasFlow, Decimal | None]]:
    """With their TJ. They are burnt here, and are in no source stream."""
    energies = {flow.path: flow.energy_tj for flow in source.result.details.waste_gas_flows}
    return [(flow, energies.get(flow.path)) for flow in source.data.waste_gas_flows if flow.from_ == OUTSIDE]


def _gas_name(flow: WasteGasFlow) -> str:
    return flow.name or flow.id or "Waste gas from another installation"


def _gas_emissions(flow: WasteGasFlow) -> Decimal | None:
    """Its part of the installation's total, which the result holds only in its trace."""
    factor, ncv = (from_field(flow, name, name) for name in ("emission_factor", "ncv"))
    if factor is None or flow.quantity is None:
        return None
    with exact():
        return times(converted(flow.quantity.value, flow.quantity.dimension, factor.per, ncv), factor.co2)


def main_materials(source: Source) -> Table | None:
    materials = [stream for stream in _inputs(source) if stream.method in ("process", "mass_balance")]
    materials.sort(key=lambda material: material.emissions or 0, reverse=True)
    return table(["Material", _EMISSIONS], ([_name(m), _tonnes(m.emissions)] for m in materials[:MOST_IMPORTANT]))


def _measured(source: Source) -> list[SourceDetail]:
    return [each for each in source.result.details.emission_sources if each.method == "measurement"]


def main_measured(source: Source) -> Table | None:
    biggest = sorted(_measured(source), key=lambda each: each.emissions or 0, reverse=True)[:MOST_IMPORTANT]
    return table(["Emission source", "Gas", _EMISSIONS], ([_name(s), s.gas, _tonnes(s.emissions)] for s in biggest))


def zero_rating_evidence(source: Source) -> Table | None:
    details, data = source.result.details, source.data
    zero_rated = {s.path: s.zero_rated for s in details.source_streams if s.direction == "input"}
    zero_rated |= {s.path: s.zero_rated for s in details.emission_sources}
    entries = [(s.path, s.label, s.biomass_evidence) for s in data.source_streams]
    entries += [(s.path, s.label, s.biomass_evidence) for s in data.emission_sources]
    return table(
        ["Zero-rated fuel or source", ("Zero-rated", "tCO2"), "Evidence"],
        (
            [name, _tonnes(zero_rated[path]), evidence_of(proof)]
            for path, name, proof in entries
            if zero_rated.get(path)
        ),
    )


def transfers(source: Source) -> list[Block | None]:
    rows = (
        [
            _DIRECTIONS.get(transfer.direction or ""),
            identity_of(transfer.counterparty),
            listed([person.name, person.position]),
            listed([person.email, person.phone]),
        ]
        for transfer in source.data.co2_transfers
        for person in [(transfer.counterparty and transfer.counterparty.contact) or Contact()]
    )
    return [
        facts(("CO2 transfer applies", yes_no(bool(source.data.co2_transfers)))),
        table(["Direction", "Installation, infrastructure or entity", "Responsible person", "Contact"], rows),
    ]


def source_streams(source: Source) -> list[Block | None]:
    streams = source.result.details.source_streams
    by_place = (
        [source.name(place), _name(s), _quantity_in(s, place), _tonnes(share)]
        for s in streams
        for place, share in s.by_place.items()
    )
    activity = ([_name(s), _method(s), _measure(s.quantity) or None, _tonnes(s.emissions)] for s in streams)
    return [
        part(
            "(a) Activity data of the source streams",
            table(["Source stream", "Method", "Quantity", _EMISSIONS], activity),
        ),
        table(
            [
                "Source stream",
                "Net calorific value",
                "Emission factor",
                "Carbon content",
                ("Oxidation or conversion", "%"),
                ("Zero-rated", "%"),
                "Standard factors from",
            ],
            map(_factors, streams),
            "(a) Calculation factors",
        ),
        table(
            ["Process or unit", "Source stream", "Quantity", _EMISSIONS],
            sorted(by_place, key=lambda row: str(row[0])),
            "(a) By production process and energy unit",
        ),
    ]


def _quantity_in(stream: StreamDetail, place: str) -> Value:
    """A place without a share is the process that made the stream, and all of it leaves there."""
    quantity = stream.quantity
    return amount(times(stream.shares.get(place, ONE), quantity.value), quantity.unit, 3) if quantity else None


def _method(stream: StreamDetail) -> Value:
    extras = ["output" if stream.direction == "output" else None, None if stream.counted else "not in the total"]
    return listed([in_words(stream.method), *extras])


def _factors(stream: StreamDetail) -> list[Value]:
    measures = (stream.ncv, stream.emission_factor, stream.carbon_content)
    completion = stream.oxidation_factor if stream.conversion_factor is None else stream.conversion_factor
    return [
        _name(stream),
        *map(_measure, measures),
        percent(completion, None) or "",
        percent(stream.zero_rated_fraction, None) or "",
        listed((measure.source for measure in measures if measure), "; ") or "",
    ]


def measured_sources(source: Source) -> Table | None:
    rows = (
        [
            _name(s),
            s.gas,
            _places(source, s.by_place),
            amount(s.tonnes.get(s.gas or ""), places=3),
            _tonnes(s.emissions),
        ]
        for s in _measured(source)
    )
    return table(["Emission source", "Gas", "Belongs to", ("Mass of the gas", "t"), _EMISSIONS], rows)


def other_sources(source: Source) -> Table | None:
    justifications = {entry.path: entry.justification for entry in source.data.emission_sources}
    rows: list[list[Value]] = [
        [
            _name(s),
            METHODS.get(s.method or "", justifications.get(s.path)),
            _places(source, s.by_place),
            _tonnes(s.emissions),
        ]
        for s in source.result.details.emission_sources
        if s.method != "measurement"
    ]
    rows += [
        [_gas_name(flow), "Imported waste gas, at its own factor", source.name(flow.to), _tonnes(_gas_emissions(flow))]
        for flow, _ in _imported_gases(source)
    ]
    return table(["Emission source", "Method", "Belongs to", _EMISSIONS], rows)


def transferred_quantities(source: Source) -> Table | None:
    entries = {entry.path: entry for entry in source.data.co2_transfers}
    return table(
        ["Direction", "Purpose", "The other party", ("Quantity", "tCO2"), ("Effect on emissions", "tCO2")],
        (
            [
                _DIRECTIONS.get(entry.direction or ""),
                PURPOSES.get(entry.purpose or "", ""),
                entry.counterparty.name if entry.counterparty else None,
                amount(detail.quantity, places=3),
                _tonnes(detail.emissions),
            ]
            for detail in source.result.details.co2_transfers
            if (entry := entries.get(detail.path))
        ),
    )


def data_gaps(source: Source) -> Table | None:
    stated: list[list[Value]] = [
        [
            gap.subject,
            listed([day(gap.start), day(gap.end)], " to "),
            gap.reason,
            gap.estimate,
            _tonnes(gap.emissions.value) if gap.emissions else "",
        ]
        for gap in source.reporting.data_gaps
    ]
    columns = ["What was missing", "When", "Reason", "Estimate used"]
    return table([*columns, ("Emissions estimated", "tCO2e")], [*stated, *_substituted(source)])


def _substituted(source: Source) -> list[list[Value]]:
    """One line for each measured source and parameter, however many gaps it had. The result lists each."""
    rows: list[list[Value]] = []
    for stack in _measured(source):
        for parameter in dict.fromkeys(gap.parameter for gap in stack.gaps):
            gaps = [gap for gap in stack.gaps if gap.parameter == parameter]
            rows.append(
                [
                    f"{_name(stack)}: {parameter}",
                    f"{gaps[0].start:%Y-%m-%d %H:%M} to {gaps[-1].end:%Y-%m-%d %H:%M}",
                    f"Hours without enough readings: {sum(gap.hours for gap in gaps)}. Gaps: {len(gaps)}.",
                    amount(gaps[0].substitute, gaps[0].unit),
                    "",
                ]
            )
    return rows
