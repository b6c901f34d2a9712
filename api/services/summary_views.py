"""What a reader gets of a summary. Each field is named here: nothing is passed through from the frozen version."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated

from pydantic import Field

from api.services.fields import View
from domain.documents.model import Document
from domain.documents.stamp import Mark, Opinion
from domain.result import GoodResult


class SummaryOperator(View):
    id: str
    name: str | None = None
    registration_number: str | None = None
    address: str | None = None
    country: str | None = None


class SummaryInstallation(View):
    id: str
    name: str | None = None
    country: str | None = None
    address: str | None = None
    unlocode: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    registry_id: str | None = None


class Outline(View):
    """The part of a summary that is fixed when its version is frozen."""

    operator: SummaryOperator
    installation: SummaryInstallation
    goods: list[GoodResult]


class SummaryEntry(View):
    """One version of a summary, as far as it is disclosed to you."""

    id: str
    """The id of the operator's report."""
    status: str
    """`verified` or `superseded`. Where unverified versions are disclosed, also `submitted` or `not_verified`."""
    version: int
    year: int
    usable_in_declaration: bool
    """True only for the verified version that is in force."""
    superseded_by: int | None
    sha256: str
    """The hash of the frozen version."""
    updated_at: datetime
    """When the version's status last changed, or it was disclosed to you if that was later."""
    operator: SummaryOperator
    operator_approved: bool
    """Whether an admin of the portal has approved the operator under this name. Anyone can sign up under any name."""
    installation: SummaryInstallation
    goods: list[GoodResult]
    verification: Opinion | None
    marks: list[Mark]
    """What you must know before relying on it. Every format prints these."""
    extract: bool
    """True where the disclosure is limited to some goods."""
    full_report: bool
    """Whether you may also read the operator's emissions report (Annex IV 1.1)."""
    addendum_eoris: list[str]
    """Your EORI, and those of the declarants you represent, if the version has an electricity addendum for them."""


class Summary(SummaryEntry):
    document: Annotated[Document, Field(description="Every point of Annex IV 1.2, numbered as the Annex is.")]


class SummaryAddendum(View):
    """The electricity for which one declarant may use the installation's actual factor (Annex IV 1.1.1)."""

    summary_id: str
    status: str
    version: int
    year: int
    usable_in_declaration: bool
    declarant_eori: str
    eligible_mwh: str | None
    document: Document


class Part(StrEnum):
    """What can be fetched of a version."""

    SUMMARY = "summary"
    VERIFICATION = "verification"
    ADDENDUM = "addendum"
    REPORT = "report"
