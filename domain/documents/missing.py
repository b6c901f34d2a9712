"""Warnings for what Annex IV asks to be described and the activity data leaves out. None of it changes a figure."""

from collections.abc import Iterator, Sequence

from domain.activity.document import ActivityData
from domain.activity.fields import Entry
from domain.activity.values import OUTSIDE
from domain.documents.points.answers import uses_zero_rating
from domain.documents.points.energy import FROM_OTHER_INSTALLATIONS
from domain.documents.source import Source
from domain.findings import Finding, act
from domain.quality.wording import joined, some_of
from domain.result import Result


def missing_descriptions(data: ActivityData, result: Result) -> list[Finding]:
    """One warning for each topic, at the first place where something is missing.

    The Registry's identifier is never asked for, as an installation need not be registered.
    """
    source = Source(data, result)
    return [*_identity(source), *_descriptions(source), *_parties(source)]


def _warning(path: str, what: str, point: str, instead: str = "not provided") -> Finding:
    message = f"Add {what}. Until then the report says '{instead}'."
    return Finding(
        code="description_missing", severity="warning", path=path, message=message, basis=act(f"Annex IV {point}")
    )


def _identity(source: Source) -> Iterator[Finding]:
    asked = {
        "operator": {"name": "name", "registration_number": "registration number", "address": "address"},
        "installation": {
            "name": "name",
            "address": "address",
            "unlocode": "UN/LOCODE",
            "latitude": "latitude",
            "longitude": "longitude",
        },
    }
    for block, fields in asked.items():
        if absent := [name for name in fields if getattr(getattr(source, block), name) is None]:
            what = f"the {block}'s {joined([fields[name] for name in absent])}"
            yield _warning(f"{block}.{absent[0]}", what, "1.1(1)")


def _descriptions(source: Source) -> Iterator[Finding]:
    reporting = source.reporting
    if not reporting.data_quality:
        yield _warning("reporting.data_quality", "a few words on data quality and methods", "1.1(15)(c)")
    if uses_zero_rating(source) and not reporting.zero_rating:
        yield _warning("reporting.zero_rating", "how you show that your biomass can be zero-rated", "1.1(2)(g)")
    exports = source.data.electricity_exports
    if not reporting.direct_connection and any(e.evidence and e.evidence.direct_connection for e in exports):
        what = "the single line diagram that an export names, if the whole installation is directly connected"
        yield _warning("reporting.direct_connection", what, "1.1(15)(f)", "not claimed")
    for index, gap in enumerate(reporting.data_gaps):
        if not (gap.subject and gap.estimate):
            path = f"reporting.data_gaps[{index}].{'estimate' if gap.subject else 'subject'}"
            yield _warning(path, "what was missing in each data gap, and the estimate used", "1.1(16)(e)")
            break


def _parties(source: Source) -> Iterator[Finding]:
    data = source.data
    for flows, point in ((data.heat_flows, "1.1(2)(h)"), (data.waste_gas_flows, "1.1(5)")):
        crossing = [f for f in flows if OUTSIDE in (f.from_, f.to) and not (f.counterparty and f.counterparty.name)]
        yield from _grouped(crossing, "counterparty", "the name of the other installation", point)
    unnamed = [
        transfer
        for transfer in data.co2_transfers
        if transfer.direction == "out"
        and not ((party := transfer.counterparty) and party.name and party.contact and party.contact.name)
    ]
    yield from _grouped(unnamed, "counterparty", "the receiver of the CO2 and its responsible person", "1.1(6)")
    bought = [s for s in data.electricity_sources if s.kind in FROM_OTHER_INSTALLATIONS and source.counts_indirect]
    anonymous = [s for s in bought if not (s.supplier and s.supplier.installation)]
    yield from _grouped(anonymous, "supplier", "the installation that supplies the electricity", "1.1(11)")
    actual = {p.id for p in source.result.details.purchased_precursors if p.basis == "actual"}
    unknown = [
        p
        for p in data.purchased_precursors
        if p.key in actual and not (p.supplier and p.supplier.operator and p.supplier.installation)
    ]
    yield from _grouped(unknown, "supplier", "the operator and installation that made the precursor", "1.1(28)")


def _grouped(entries: Sequence[Entry], field: str, what: str, point: str) -> Iterator[Finding]:
    if entries:
        yield _warning(entries[0].at(field), f"{what} for {some_of([entry.label for entry in entries])}", point)
