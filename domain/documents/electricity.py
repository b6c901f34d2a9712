"""One declarant's documents from a power station: addendum (Annex IV 1.1.1) and interim reports (Annex II D.2.4)."""

from domain.activity.electricity import ElectricityExport, ExportEvidence
from domain.activity.values import Proof
from domain.documents.blocks import facts, figure, in_unit, listed, note, point
from domain.documents.model import Document, Point, Section, Value
from domain.documents.points.identification import producer
from domain.documents.source import ACT, Source
from domain.result.series import Addendum, ExportMonth

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def _own(source: Source, eori: str) -> tuple[ElectricityExport, Addendum] | None:
    """Both documents read only this pair, so no other declarant can appear in them."""
    export = next((each for each in source.data.electricity_exports if each.declarant_eori == eori), None)
    outcome = next((each for each in source.result.addenda if each.declarant_eori == eori), None)
    return (export, outcome) if export and outcome else None


def _met(answer: bool) -> str:
    return "Met" if answer else "Not met"


def _factor(source: Source) -> Value:
    return figure(source.result.details.electricity.production_factor, "tCO2/MWh", 5)


def addendum(source: Source, eori: str) -> Document | None:
    """None if this declarant has none. It gives the year's quantity only: a monthly cut would tell of the others."""
    own = _own(source, eori)
    if own is None:
        return None
    outcome = own[1]
    met = outcome.criteria
    connection = "Not needed: directly connected" if met.direct_connection else _met(met.no_congestion)
    complete = met.ppa and met.nominations and met.metering and (met.direct_connection or met.no_congestion)
    points = [
        point(1, "Authorised CBAM declarant", facts(("EORI number", eori))),
        point(
            2,
            "Criteria for using actual values",
            facts(
                ("5(a) A power purchase agreement covers the quantity", _met(met.ppa)),
                ("5(b) No physical congestion in the network", connection),
                ("5(c) At most 550 g of fossil CO2 per kWh", _met(met.threshold)),
                ("5(d) Nominated and produced in the same hour", _met(met.nominations and met.metering)),
                ("5(e) Monthly interim reports sent to the verifier", _met(met.monthly_reports)),
                ("Evidence submitted to the verifier", source.evidence_submitted if complete else "Not all of it"),
            ),
            note("The criteria are those of point 5 of Annex IV to Regulation (EU) 2023/956. All must be met."),
        ),
        point(
            3,
            "Electricity for which the criteria are met",
            facts(("Quantity", figure(outcome.eligible_mwh, "MWh")), ("Emission factor", _factor(source))),
            note("Any further electricity that the declarant imported takes the default value."),
        ),
    ]
    sections = [Section(title="Addendum", points=points), Section(title="Producer", points=[producer(source)])]
    return source.document("addendum", "Declarant-specific electricity addendum", f"{ACT}, Annex IV 1.1.1", sections)


def interim_months(source: Source, eori: str) -> list[int]:
    """The months in which this declarant nominated anything."""
    own = _own(source, eori)
    return [month.month for month in own[1].months if month.nominated_mwh] if own else []


def interim_report(source: Source, eori: str, month: int) -> Document | None:
    """For the verifier: it shows the station's whole output."""
    own = _own(source, eori)
    figures = next((each for each in own[1].months if each.month == month), None) if own else None
    if own is None or figures is None:
        return None
    subject = point(
        None,
        "Declarant and month",
        facts(("EORI number", eori), ("Month", f"{MONTHS[month - 1]} {source.data.year}")),
        note("This report is for the verifier. It shows the whole output of the installation."),
    )
    sections = [
        Section(title="Subject", points=[subject, producer(source)]),
        Section(title="Evidence for the criteria", points=_evidence(source, *own, figures)),
    ]
    return source.document(
        "interim-report", "Monthly interim report on electricity", f"{ACT}, Annex II D.2.4", sections
    )


def _named(proof: Proof | None) -> Value:
    return str(proof) if proof else None


def _evidence(source: Source, export: ElectricityExport, outcome: Addendum, month: ExportMonth) -> list[Point]:
    proof = export.evidence or ExportEvidence()
    contracted = figure(in_unit(export.ppa_quantity, "MWh"), "MWh", 3)
    connection: list[tuple[str, Value]] = [
        ("Single line diagram of the direct connection", _named(proof.direct_connection))
    ]
    if not proof.direct_connection:
        connection = [
            ("Attestation that there was no congestion", _named(proof.no_congestion)),
            ("Nominated in hours with congestion", figure(month.congested_mwh, "MWh", 3)),
        ]
    return [
        point(
            "a",
            "Power purchase agreement",
            facts(("Contract", _named(proof.ppa)), ("Quantity for the year", contracted)),
        ),
        point("b", "Direct connection, or no congestion", facts(*connection)),
        point(
            "c",
            "At most 550 g of fossil CO2 per kWh",
            facts(("Emission factor", _factor(source)), ("Criterion", _met(outcome.criteria.threshold))),
            note("The factor is that of all the data entered for the year so far."),
        ),
        point(
            "d",
            "Nomination and production in the same hour",
            facts(
                ("Documentation of the nominations", _named(proof.nominations)),
                ("Hourly nominations", listed(export.nomination_series)),
                ("Hourly metered output", listed(process.generation_series for process in source.data.processes)),
                ("Nominated", figure(month.nominated_mwh, "MWh", 3)),
                ("Produced by the installation", figure(month.generated_mwh, "MWh", 3)),
                ("Covered by production and the agreement", figure(month.matched_mwh, "MWh", 3)),
            ),
        ),
    ]
