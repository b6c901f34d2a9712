"""What concerns one declarant of a power station: its addendum (Annex IV 1.1.1) and interim reports (Annex II D.2.4)."""

from domain.activity.electricity import ElectricityExport, ExportEvidence
from domain.documents.blocks import facts, figure, note, point
from domain.documents.model import Document, Section, Value
from domain.documents.points.goods import within_limit
from domain.documents.points.identification import producer
from domain.documents.source import ACT, Source
from domain.result.series import Addendum


def _own(source: Source, eori: str) -> tuple[ElectricityExport, Addendum] | None:
    """Everything below reads only this pair, so no other declarant can appear."""
    export = next((each for each in source.data.electricity_exports if each.declarant_eori == eori), None)
    outcome = next((each for each in source.result.addenda if each.declarant_eori == eori), None)
    return (export, outcome) if export and outcome else None


def _met(answer: object) -> Value:
    return "Met" if answer else "Not met"


def _factor(source: Source) -> Value:
    return figure(source.result.details.electricity.production_factor, "tCO2/MWh", 5)


def addendum(source: Source, eori: str) -> Document | None:
    """None if this declarant has none."""
    own = _own(source, eori)
    if own is None:
        return None
    export, outcome = own
    proof = export.evidence or ExportEvidence()
    connected = "Not needed: directly connected" if proof.direct_connection else _met(proof.no_congestion)
    complete = proof.ppa and proof.nominations and (proof.direct_connection or proof.no_congestion)
    within = within_limit(source)
    points = [
        point(1, "Authorised CBAM declarant", facts(("EORI number", eori))),
        point(
            2,
            "Criteria for using actual values",
            facts(
                ("5(a) A power purchase agreement covers the quantity", _met(proof.ppa)),
                ("5(b) No physical congestion in the network", connected),
                ("5(c) At most 550 g of fossil CO2 per kWh", None if within is None else _met(within)),
                ("5(d) Firmly nominated and produced in the same hour", _met(proof.nominations)),
                ("5(e) Monthly interim reports sent to the verifier", _met(proof.monthly_reports)),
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
    return []


def interim_report(source: Source, eori: str, month: int) -> Document | None:
    return None
