"""Electricity that the installation consumes, and electricity that it exports as a good (Annex II D)."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, model_validator

from domain.activity.fields import (
    Country,
    Entry,
    FileName,
    Flag,
    Name,
    Part,
    Text,
    as_list,
    field,
    read_text,
    refers,
    widget,
)
from domain.activity.identity import Supplier
from domain.activity.quality import EnergyQuality, quality_field
from domain.activity.sources import Span
from domain.activity.values import Electricity, ElectricityFactor, Evidence
from domain.numbers import quoted

_MATCHED = {"kind": ["own_generation", "ppa", "direct_link"]}
_BOUGHT = {"kind": ["ppa", "direct_link"]}


def read_eori(value: object) -> str:
    eori = re.sub(r"[\s.-]", "", read_text(value)).upper()
    if not re.fullmatch(r"[A-Z]{2}[A-Z0-9]{1,15}", eori):
        raise ValueError(f"{quoted(value)} is not an EORI number: two letters, then up to 15 letters or digits.")
    return eori


class SupplyEvidence(Part):
    """The evidence of Annex II D.4.3, beside the two meter series."""

    verification_report: Evidence | None = field("Verification report", "For the producer's emission factor.")
    contract: Evidence | None = field("Contract", "The PPA, or the delivery contract of a shared link.")
    grid_connection: Evidence | None = field("Grid connection", "For a PPA: proof of a physical connection.")
    single_line_diagram: Evidence | None = field("Single line diagram", "For a direct link.")
    other: Evidence | None = field("Other", "Such as green certificates. It changes no figure.", advanced=True)

    @model_validator(mode="before")
    @classmethod
    def _unnamed_is_other(cls, value: object) -> object:
        return value if isinstance(value, Mapping | cls) and "file" not in dict(value) else {"other": value}


class ElectricitySource(Entry):
    """One source of the electricity that the installation consumes. With none listed, all is grid power."""

    kind: Literal["grid", "process", "own_generation", "ppa", "direct_link"] | None = field(
        "Kind", "Process is power made inside a production process; own generation comes from an energy unit."
    )
    quantity: Electricity | None = field("Quantity consumed", "In the whole installation, over the year.")
    unit: Annotated[Name, refers("energy_units")] | None = field("Made by", applies={"kind": ["own_generation"]})
    emission_factor: ElectricityFactor | None = field(
        "Emission factor", "The producer's verified factor.", applies={"kind": ["ppa", "direct_link", "grid"]}
    )
    generation_series: FileName | None = field("Generation readings", "Hourly or finer.", applies=_MATCHED)
    delivery_series: FileName | None = field("Delivery readings", "Hourly or finer.", applies=_MATCHED)
    shared: Flag = field(
        "The link is shared", "It joins several installations.", applies={"kind": ["direct_link"]}, default=False
    )
    evidence: SupplyEvidence | None = field(
        "Evidence", applies={"kind": ["ppa", "direct_link", "grid", "own_generation"]}
    )
    supplier: Supplier | None = field("Supplier", "Annex IV 1.1(3) and (11).", advanced=True)
    country: Country | None = field("Country of origin", "The installation's, if left empty.", advanced=True)
    factor_source: Text | None = field("Source of the factor", "Annex IV 1.1(32).", applies=_BOUGHT, advanced=True)
    quality: EnergyQuality | None = quality_field("How the quantity was measured.")


class ExportEvidence(Part):
    """The evidence of Annex II D.2.4."""

    ppa: Evidence | None = field("Power purchase agreement", "Between the declarant and the producer.")
    direct_connection: Evidence | None = field("Direct connection", "To the Union's transmission system.")
    no_congestion: Evidence | None = field("No congestion", "In place of a direct connection.")
    nominations: Evidence | None = field("Nominations", "Firm, by every system operator on the route.")
    monthly_reports: Evidence | None = field("Monthly interim reports", "Sent to the verifier.")


_ONE_OR_LIST = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}


class ElectricityExport(Entry):
    """The electricity that one declarant imported. Only that declarant sees it."""

    declarant_eori: Annotated[str, BeforeValidator(read_eori), widget("text")] | None = field("Declarant's EORI number")
    ppa_quantity: Electricity | None = field("Quantity under the PPA")
    nomination_series: Annotated[list[FileName], BeforeValidator(as_list), widget("files", _ONE_OR_LIST)] = field(
        "Nominations", "One file for each country crossed. In any hour the smallest counts.", default=[]
    )
    congested: list[Span] = field(
        "Periods with congestion", "Only a direct connection lets these hours count.", default=[]
    )
    evidence: ExportEvidence | None = field("Evidence")
