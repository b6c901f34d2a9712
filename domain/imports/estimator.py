"""The embedded emissions, free allocation, certificates and cost of each line."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from domain.imports.lines import ImportLine, name_key
from domain.imports.suppliers import Match, Rate, Reason, Suppliers
from domain.numbers import ZERO
from domain.reference import Good, LookupFailed, Reference, UnknownGood
from domain.reference.countries import is_exempt
from domain.reference.tables import FIRST_YEAR

# Regulation (EU) 2023/956 Art. 2a and Annex VII point 1, as amended by 2025/2083.
THRESHOLD_TONNES = Decimal(50)
NEVER_EXEMPT_SECTORS = ("electricity", "hydrogen")
_REMEMBERED = 20_000


class Basis(StrEnum):
    """What a line's figures rest on."""

    VERIFIED = "verified"
    OWN_ENTRY = "own_entry"
    DEFAULT = "default"
    EXEMPT_ORIGIN = "exempt_origin"
    NOT_CBAM = "not_cbam"
    BEFORE_2026 = "before_2026"
    NOT_ESTIMATED = "not_estimated"


class Amounts(NamedTuple):
    """tCO2e, certificates and EUR, not rounded."""

    emissions: Decimal = ZERO
    free_allocation: Decimal = ZERO
    certificates: Decimal = ZERO
    cost: Decimal = ZERO

    def plus(self, other: "Amounts") -> "Amounts":
        return Amounts(self[0] + other[0], self[1] + other[1], self[2] + other[2], self[3] + other[3])

    def less(self, other: "Amounts") -> "Amounts":
        return Amounts(self[0] - other[0], self[1] - other[1], self[2] - other[2], self[3] - other[3])


NOTHING = Amounts()
_NO_MATCH = Match()


class Default(NamedTuple):
    """tCO2e per tonne or MWh, with the assumptions behind it."""

    emissions: Decimal
    sefa: Decimal
    notes: tuple[str, ...] = ()


class Price(NamedTuple):
    eur: Decimal
    period: str | None = None
    assumed: bool = False


@dataclass(slots=True)
class Threshold:
    """One importer's year."""

    tonnes: Decimal = ZERO
    exceeded_on: date | None = None


@dataclass(slots=True)
class Outcome:
    """A line outside the CBAM, or one for which a table is missing, has no amounts."""

    line: ImportLine
    basis: Basis
    good: Good | None = None
    match: Match = _NO_MATCH
    reason: Reason | None = None
    default: Default | None = None
    price: Price | None = None
    default_quantity: Decimal = ZERO
    below_threshold: bool = False
    counted: Amounts | None = None
    at_defaults: Amounts | None = None
    if_verified: Amounts | None = None
    waived: Amounts = NOTHING
    """What the threshold spares the importer."""
    problem: str | None = None


@dataclass(frozen=True)
class Imports:
    """What an estimate is made from. `lines` must hold whole years, since thresholds and addenda are yearly."""

    lines: Sequence[ImportLine]
    reference: Reference
    suppliers: Suppliers
    declarant: str
    """Its EORI number, or its name. Its own addendum also serves the importers that it declares for."""
    price: Decimal | None = None
    represented: Mapping[str, Suppliers] = field(default_factory=dict)
    """By `name_key`, for importers that passed their access on: what was disclosed to one serves only its lines."""


@dataclass(frozen=True)
class Tally:
    """All that a line's figures take from the other lines of its year."""

    thresholds: dict[tuple[str, int], Threshold]
    covered: dict[tuple[str, int], Decimal]
    """The MWh within an addendum, by a line's upload and position."""


class Estimator:
    """Use it inside `exact()`. What lines share is worked out once. With a `tally`, part of a year is enough."""

    def __init__(self, imports: Imports, tally: Tally | None = None) -> None:
        self.imports = imports
        self.lines = sorted(imports.lines, key=lambda line: (line.day, line.upload_id, line.position))
        self._good = lru_cache(_REMEMBERED)(self._find_good)
        self._default = lru_cache(_REMEMBERED)(self._find_default)
        self._match = lru_cache(_REMEMBERED)(self._find_match)
        self._price = lru_cache(_REMEMBERED)(self._find_price)
        self.thresholds: dict[tuple[str, int], Threshold] = defaultdict(Threshold)
        self._covered: dict[ImportLine, Decimal] = {}
        self._addendum_left: dict[tuple[str, str], Decimal] = {}
        if tally:
            self.thresholds.update(tally.thresholds)
            self._covered = {line: tally.covered.get((line.upload_id, line.position), ZERO) for line in self.lines}
        else:
            for line in self.lines:
                self._count(line)

    def tally(self) -> Tally:
        return Tally(dict(self.thresholds), {(one.upload_id, one.position): mwh for one, mwh in self._covered.items()})

    def outcome(self, line: ImportLine) -> Outcome:
        good = self._good(line.cn_code)
        if outside := _outside(line, good):
            return Outcome(line, outside, good)
        assert good and line.origin and line.quantity is not None
        try:
            return self._estimated(line, good, line.origin, line.quantity)
        except LookupFailed as error:
            return Outcome(line, Basis.NOT_ESTIMATED, good, problem=str(error))

    def _estimated(self, line: ImportLine, good: Good, origin: str, quantity: Decimal) -> Outcome:
        default = self._default(line.cn_code, origin, line.day.year, line.reporting_period)
        match = self._match_of(line)
        price = self._price(line.day)
        exceeded = self.thresholds[name_key(line.importer), line.day.year].exceeded_on
        below = not exceeded and good.sector not in NEVER_EXEMPT_SECTORS
        outcome = Outcome(line, Basis.DEFAULT, good, match, match.reason, default, price, quantity, below)
        outcome.counted = outcome.at_defaults = _amounts(quantity, default, price)
        if rate := match.verified or match.unverified:
            covered = self._covered.get(line, ZERO) if line.is_electricity else quantity
            actual = _amounts(covered, rate, price).plus(_amounts(quantity - covered, default, price))
            if not match.verified:
                outcome.if_verified = actual
            else:
                outcome.counted, outcome.default_quantity = actual, quantity - covered
                if covered or not quantity:
                    outcome.basis = Basis.VERIFIED if rate.values.installation_id else Basis.OWN_ENTRY
                if covered < quantity:
                    outcome.reason = Reason.BEYOND_ADDENDUM if self._holder(line, rate) else Reason.NO_ADDENDUM
        if below:
            outcome.waived = outcome.counted
            outcome.counted, outcome.at_defaults = _waived(outcome.counted), _waived(outcome.at_defaults)
            outcome.if_verified = outcome.if_verified and _waived(outcome.if_verified)
        return outcome

    def _count(self, line: ImportLine) -> None:
        """Add a line to its importer's mass, or draw it from its addendum, in the order of import."""
        good = self._good(line.cn_code)
        if _outside(line, good):
            return
        assert good and line.origin and line.quantity is not None
        if good.sector not in NEVER_EXEMPT_SECTORS:
            threshold = self.thresholds[name_key(line.importer), line.day.year]
            threshold.tonnes += line.quantity
            if threshold.tonnes > THRESHOLD_TONNES and not threshold.exceeded_on:
                threshold.exceeded_on = line.day
        elif line.is_electricity:
            match = self._match_of(line)
            if (rate := match.verified or match.unverified) and (holder := self._holder(line, rate)):
                left = self._addendum_left.get((rate.values.id, holder), rate.values.eligible_mwh[holder])
                self._covered[line] = min(line.quantity, left)
                self._addendum_left[rate.values.id, holder] = left - self._covered[line]

    def _holder(self, line: ImportLine, rate: Rate) -> str | None:
        """Whose addendum covers a line of electricity (Art. 8(4))."""
        holders = (name_key(line.importer), name_key(self.imports.declarant))
        return next((holder for holder in holders if holder in rate.values.eligible_mwh), None)

    def _find_good(self, cn_code: str) -> Good | None:
        try:
            return self.imports.reference.good(cn_code)
        except UnknownGood:
            return None

    def _match_of(self, line: ImportLine) -> Match:
        suppliers = self.imports.represented.get(name_key(line.importer), self.imports.suppliers)
        return self._match(suppliers, line.supplier, line.cn_code, line.origin, line.reporting_period, line.content)

    def _find_match(
        self, suppliers: Suppliers, name: str | None, cn_code: str, origin: str, year: int, content: Decimal | None
    ) -> Match:
        good = self._good(cn_code)
        assert good
        return suppliers.match(self.imports.reference, name, good, origin, year, content)

    def _find_default(self, cn_code: str, origin: str, year: int, period: int) -> Default:
        """The mark-up is the year of import's; free allocation is the reporting period's (2025/2620 Eq. 6)."""
        reference, good = self.imports.reference, self._good(cn_code)
        assert good
        if good.sector == "electricity":
            return Default(reference.import_factor(origin, year).value, ZERO)
        default = reference.default_value(good, origin, year)
        factor, benchmark = reference.allocation_factor(period), reference.benchmark_b(good, period, default.route)
        assumptions = {
            "Clinker or cement without a TARIC code takes the higher of the white and the grey default value.": (
                default.colour_assumed
            ),
            f"The cross-sectoral correction factor of {period} is not yet set; 1 is assumed.": factor.assumed,
            f"Some benchmarks of {period} are not yet set; the latest stand in.": benchmark.assumed and factor.value,
        }
        notes = tuple(note for note, applies in assumptions.items() if applies)
        return Default(default.total, factor.value * benchmark.value, notes)

    def _find_price(self, day: date) -> Price:
        if self.imports.price is not None:
            return Price(self.imports.price)
        published = self.imports.reference.certificate_price(day)
        return Price(published.eur, published.period, published.assumed)


def _outside(line: ImportLine, good: Good | None) -> Basis | None:
    if good is None:
        return Basis.NOT_CBAM
    if line.day.year < FIRST_YEAR:
        return Basis.BEFORE_2026
    if is_exempt(line.origin):
        return Basis.EXEMPT_ORIGIN
    # It was uploaded before its code became that of a CBAM good.
    return Basis.NOT_ESTIMATED if line.origin is None or line.quantity is None else None


def _amounts(quantity: Decimal, rate: Rate | Default, price: Price) -> Amounts:
    """Free allocation above a good's emissions is lost: it is never set off against another good."""
    emissions, free_allocation = quantity * rate.emissions, quantity * rate.sefa
    certificates = max(emissions - free_allocation, ZERO)
    return Amounts(emissions, free_allocation, certificates, certificates * price.eur)


def _waived(amounts: Amounts) -> Amounts:
    return Amounts(amounts.emissions, amounts.free_allocation)
