"""The estimate as it is given out. Figures are rounded here, once: tCO2e and certificates to three decimals."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Self

from pydantic import BaseModel, ConfigDict, with_config

from domain.imports.estimator import Amounts, Basis, Outcome
from domain.imports.suppliers import Rate, Reason
from domain.numbers import ZERO, Fixed, rounded, trimmed
from domain.reference.countries import country_name

DISCLAIMER = (
    "This is an estimate, not a CBAM declaration. It leaves out any carbon price paid abroad, which would reduce the "
    "number of certificates."
)
_EXPLANATIONS: dict[str, str] = {
    Basis.NOT_CBAM: "This CN code is not that of a CBAM good. If it should be, check the code.",
    Basis.BEFORE_2026: "No certificates are due for imports before 2026.",
    Basis.EXEMPT_ORIGIN: "Goods from {origin} are outside the CBAM.",
    Basis.NOT_ESTIMATED: "The line lacks its quantity or origin. Upload it again with both.",
    Reason.NO_SUPPLIER: "The line names no supplier.",
    Reason.NO_DATA: "There are no values from this supplier. Map it to an installation, or ask it for them.",
    Reason.SUPPLIER_AMBIGUOUS: "Several installations of this supplier make this good. Map the supplier to one.",
    Reason.ORIGIN_DIFFERS: "The supplier's values are not from an installation in {origin}.",
    Reason.GOOD_NOT_COVERED: "The supplier's values do not cover this CN code.",
    Reason.YEAR_NOT_COVERED: "The supplier has no values for {period}, the reporting period of this line.",
    Reason.GOOD_AMBIGUOUS: "The supplier has several values for this CN code. Add the composition or the TARIC code.",
    Reason.NOT_VERIFIED: "The supplier's values are not verified, so they cannot be declared yet.",
    Reason.NO_ADDENDUM: "Actual values for electricity need an addendum for this importer, and there is none.",
    Reason.BEYOND_ADDENDUM: "The quantity of the addendum is used up, and the rest takes the default factor.",
}
_FOR_ATTENTION = {
    Basis.NOT_ESTIMATED,
    Reason.SUPPLIER_AMBIGUOUS,
    Reason.GOOD_AMBIGUOUS,
    Reason.ORIGIN_DIFFERS,
    Reason.NO_ADDENDUM,
    Reason.BEYOND_ADDENDUM,
}


class _View(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


# An estimate holds tens of thousands of these, and a model takes several times the memory.
@with_config(_View.model_config)
@dataclass(frozen=True, slots=True)
class ImportFigures:
    """What some imports come to."""

    emissions: Fixed
    """Embedded emissions, in tCO2e."""
    free_allocation: Fixed
    """In tCO2e."""
    certificates: Fixed
    """Emissions less free allocation, never below zero for any line; zero within the threshold."""
    cost: Fixed
    """In EUR."""

    @classmethod
    def of(cls, amounts: Amounts) -> Self:
        return cls(
            emissions=rounded(amounts.emissions, 3),
            free_allocation=rounded(amounts.free_allocation, 3),
            certificates=rounded(amounts.certificates, 3),
            cost=rounded(amounts.cost, 2),
        )


class ValuesUsed(_View):
    """A supplier's values, in tCO2e per tonne or MWh."""

    kind: str
    """`summary`, or `own_entry` for values that the declarant recorded itself."""
    id: str
    version: int | None
    installation_id: str | None
    name: str
    good: str
    verified: bool
    emissions: Fixed
    sefa: Fixed


class LineEstimate(_View):
    upload_id: str
    sheet: str | None
    row: int
    date: date
    reference: str | None
    importer: str
    cn_code: str
    quantity: Fixed | None
    unit: str
    origin: str | None
    supplier: str | None
    production_year: int | None
    composition: Fixed | None
    """The fraction of clinker or nitrogen."""
    reporting_period: int
    """By Art. 7 of Implementing Regulation (EU) 2025/2547."""
    basis: str
    """`verified`, `own_entry` or `default`; or, without figures, `exempt_origin`, `not_cbam`, `before_2026` or
    `not_estimated`."""
    reason: str | None
    """Why the line, or part of it, takes the default value."""
    needs_attention: bool
    notes: list[str]
    values: ValuesUsed | None
    default_value: Fixed | None
    """tCO2e per tonne with the mark-up, or per MWh."""
    default_sefa: Fixed | None
    quantity_at_default: Fixed | None
    below_threshold: bool
    price: Fixed | None
    """EUR per certificate."""
    figures: ImportFigures | None
    """Those that count."""
    at_defaults: ImportFigures | None
    saving: Fixed | None
    """In EUR, against default values. It is negative where these cost less."""
    if_verified: ImportFigures | None
    """What would count if the supplier's unverified values were verified as they stand."""


class MassThreshold(_View):
    """Above the limit, all of the importer's year counts. Electricity and hydrogen always do, and are not in it."""

    tonnes: Fixed
    limit: Fixed
    exceeded: bool
    exceeded_on: date | None
    certificates_spared: Fixed
    """What the year's goods would need if the limit were passed."""
    cost_spared: Fixed


class ImportTotals(_View):
    line_count: int
    tonnes: Fixed
    mwh: Fixed
    figures: ImportFigures
    at_defaults: ImportFigures
    saving: Fixed
    """In EUR, against default values."""
    if_verified: ImportFigures | None
    """The total if all unverified values were verified as they stand; null where there are none."""


class GoodTotals(ImportTotals):
    cn_code: str
    description: str


class ImporterYear(ImportTotals):
    importer: str
    year: int
    declaration_due: date
    threshold: MassThreshold
    complete: bool
    """False where lines could not be estimated, and so are missing from the figures."""
    lines_by_basis: dict[str, int]
    lines_for_attention: int
    goods: list[GoodTotals]


class ReadyRequest(_View):
    """A request for data, ready for `POST /v1/requests` or an e-mail. It names no quantity or cost."""

    supplier_name: str
    years: list[int]
    cn_codes: list[str]
    message: str


class MissingData(_View):
    """A supplier's lines of one reporting period that take default values."""

    supplier: str | None
    year: int
    origins: list[str]
    installation_ids: list[str]
    reasons: list[str]
    line_count: int
    tonnes: Fixed
    mwh: Fixed
    certificates: Fixed
    cost: Fixed
    """In EUR, at default values."""
    saving_if_verified: Fixed | None
    """In EUR, where unverified values are at hand."""
    request: ReadyRequest | None


class Estimate(_View):
    disclaimer: str = DISCLAIMER
    stated_price: Fixed | None
    """EUR per certificate. Null means the published prices."""
    importers: list[ImporterYear]
    """One for each importer and year."""
    missing_data: list[MissingData]
    """The costliest first."""
    missing_data_count: int
    """How many there are in all; an export lists every one."""
    notes: list[str]
    table_versions: dict[str, str]


def needs_attention(outcome: Outcome) -> bool:
    """Whether the line takes the default for want of a choice or an addendum, or has no figures though it should."""
    return (outcome.reason or outcome.basis) in _FOR_ATTENTION


def line_view(outcome: Outcome) -> LineEstimate:
    line, default, counted, at_defaults = outcome.line, outcome.default, outcome.counted, outcome.at_defaults
    rate = outcome.match.verified or outcome.match.unverified
    return LineEstimate(
        upload_id=line.upload_id,
        sheet=line.sheet,
        row=line.row,
        date=line.day,
        reference=line.reference,
        importer=line.importer,
        cn_code=line.cn_code,
        quantity=line.quantity,
        unit="MWh" if line.is_electricity else "t",
        origin=line.origin,
        supplier=line.supplier,
        production_year=line.production_year,
        composition=line.content,
        reporting_period=line.reporting_period,
        basis=outcome.basis,
        reason=outcome.reason,
        needs_attention=needs_attention(outcome),
        notes=_notes(outcome, rate),
        values=rate and _values_used(rate),
        default_value=default and trimmed(default.emissions),
        default_sefa=default and trimmed(default.sefa),
        quantity_at_default=default and outcome.default_quantity,
        below_threshold=outcome.below_threshold,
        price=outcome.price and outcome.price.eur,
        figures=counted and ImportFigures.of(counted),
        at_defaults=at_defaults and ImportFigures.of(at_defaults),
        saving=rounded(at_defaults.cost - counted.cost, 2) if counted and at_defaults else None,
        if_verified=outcome.if_verified and ImportFigures.of(outcome.if_verified),
    )


def assumptions_of(outcome: Outcome) -> list[str]:
    """What was assumed for the line, in words that many lines share."""
    notes = list(outcome.default.notes) if outcome.default else []
    if outcome.price and outcome.price.assumed:
        notes.append(f"Where no price is published yet, that of {outcome.price.period} stands in.")
    return [*notes, outcome.problem] if outcome.problem else notes


def _notes(outcome: Outcome, rate: Rate | None) -> list[str]:
    line, notes = outcome.line, []
    if not outcome.problem and (explanation := _EXPLANATIONS.get(outcome.reason or outcome.basis)):
        origin = country_name(line.origin) if line.origin and "{origin}" in explanation else ""
        notes.append(explanation.format(origin=origin, period=line.reporting_period))
    if rate and rate.values.recorded_by_operator:
        notes.append("The operator, not the verifier, recorded the opinion. Check the verification report.")
    if rate and rate.scaled:
        notes.append("The supplier's values were scaled to this line's composition.")
    if rate and rate.sefa_assumed:
        notes.append("The supplier gave no free allocation, so the lowest benchmark of column B stands in.")
    if outcome.counted and outcome.at_defaults and outcome.counted.certificates > outcome.at_defaults.certificates:
        notes.append("Default values would need fewer certificates than the supplier's.")
    if outcome.below_threshold:
        notes.append("The importer is within the threshold this year.")
    return notes + assumptions_of(outcome)


def _values_used(rate: Rate) -> ValuesUsed:
    values = rate.values
    return ValuesUsed(
        kind="summary" if values.installation_id else "own_entry",
        id=values.id,
        version=values.version,
        installation_id=values.installation_id,
        name=values.name,
        good=rate.good_id,
        verified=values.verified,
        emissions=plain(rate.emissions),
        sefa=plain(rate.sefa),
    )


def plain(figure: Decimal) -> Decimal:
    """A known figure without trailing zeros."""
    return (trimmed(figure) or ZERO) if figure else ZERO
