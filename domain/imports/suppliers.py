"""Which supplier's values belong to a line. Where that is in doubt, none do."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from domain.imports.lines import name_key
from domain.reference import Good, Reference


class Reason(StrEnum):
    """Why a line, or part of it, takes the default value."""

    NO_SUPPLIER = "no_supplier"
    NO_DATA = "no_data"
    SUPPLIER_AMBIGUOUS = "supplier_ambiguous"
    ORIGIN_DIFFERS = "origin_differs"
    GOOD_NOT_COVERED = "good_not_covered"
    YEAR_NOT_COVERED = "year_not_covered"
    GOOD_AMBIGUOUS = "good_ambiguous"
    NOT_VERIFIED = "not_verified"
    NO_ADDENDUM = "no_addendum"
    BEYOND_ADDENDUM = "beyond_addendum"


@dataclass(frozen=True)
class GoodValues:
    """tCO2e per tonne, or per MWh of electricity. `content` is the fraction of clinker or nitrogen they hold for."""

    id: str
    cn_code: str
    emissions: Decimal
    sefa: Decimal | None
    content: Decimal | None = None


@dataclass(frozen=True, eq=False)
class SupplierValues:
    """A summary that was disclosed to the declarant, or, without an `installation_id`, an entry of its own."""

    id: str
    name: str
    country: str
    year: int
    verified: bool
    goods: tuple[GoodValues, ...]
    installation_id: str | None = None
    operator_name: str | None = None
    version: int | None = None
    recorded_by_operator: bool = False
    operator_approved: bool = True
    eligible_mwh: Mapping[str, Decimal] = field(default_factory=dict)
    """The quantity of each addendum that the declarant holds, by the `name_key` of the importer that it is for."""


@dataclass(frozen=True, slots=True)
class Rate:
    """A supplier's values as they apply to a line."""

    values: SupplierValues
    good_id: str
    emissions: Decimal
    sefa: Decimal
    sefa_assumed: bool = False
    scaled: bool = False


@dataclass(frozen=True, slots=True)
class Match:
    verified: Rate | None = None
    unverified: Rate | None = None
    reason: Reason | None = None
    installation_ids: tuple[str, ...] = ()


class Suppliers:
    """`mappings` lead from the `name_key` of a supplier to its installations. One mapped to none has none."""

    def __init__(self, values: Iterable[SupplierValues], mappings: Mapping[str, Sequence[str]]) -> None:
        self._mappings = mappings
        self._by_installation: dict[str, list[SupplierValues]] = defaultdict(list)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._own: dict[str, list[SupplierValues]] = defaultdict(list)
        for one in values:
            if one.installation_id is None:
                self._own[name_key(one.name)].append(one)
                continue
            self._by_installation[one.installation_id].append(one)
            # Anyone can sign up under a supplier's name and disclose to any EORI.
            names = (one.name, one.operator_name) if one.operator_approved else ()
            for name in filter(None, (*names, one.installation_id)):
                self._by_name[name_key(name)].add(one.installation_id)

    def installations_of(self, supplier: str) -> tuple[str, ...]:
        """Those it was mapped to; failing that, those whose name, operator's name or id it is."""
        key = name_key(supplier)
        return tuple(sorted(self._mappings[key] if key in self._mappings else self._by_name.get(key, ())))

    def match(
        self, reference: Reference, supplier: str | None, good: Good, origin: str, year: int, content: Decimal | None
    ) -> Match:
        """A summary goes before an entry of the declarant's own, and verified values before both."""
        if not supplier:
            return Match(reason=Reason.NO_SUPPLIER)
        installations = self.installations_of(supplier)
        summaries = [one for installation in installations for one in self._by_installation.get(installation, ())]
        offers = [_narrowed(some, good, origin, year) for some in (summaries, self._own.get(name_key(supplier), []))]
        rates: dict[bool, Rate] = {}
        reasons = [offer for offer in offers if isinstance(offer, Reason) and offer != Reason.NO_DATA]
        for offer in offers:
            for verified in (True, False):
                fitting = [] if isinstance(offer, Reason) else [one for one in offer if one.verified == verified]
                if rate := _rate(reference, fitting, good, content):
                    rates.setdefault(verified, rate)
                elif fitting:
                    reasons.insert(0, Reason.GOOD_AMBIGUOUS)
        if True in rates:
            return Match(rates[True], None, None, installations)
        unclear = [reason for reason in reasons if reason in (Reason.SUPPLIER_AMBIGUOUS, Reason.GOOD_AMBIGUOUS)]
        reason = next(iter([*unclear, *([Reason.NOT_VERIFIED] if rates else reasons)]), Reason.NO_DATA)
        return Match(None, rates.get(False), reason, installations)


def _narrowed(values: list[SupplierValues], good: Good, origin: str, year: int) -> list[SupplierValues] | Reason:
    """The year is looked at last: that one of two plants has reported does not show that the goods are from it."""
    if not values:
        return Reason.NO_DATA
    if not (values := [one for one in values if one.country == origin]):
        return Reason.ORIGIN_DIFFERS
    if not (values := [one for one in values if any(_is_same_good(entry, good) for entry in one.goods)]):
        return Reason.GOOD_NOT_COVERED
    if len({one.installation_id for one in values}) > 1:
        return Reason.SUPPLIER_AMBIGUOUS
    return [one for one in values if one.year == year] or Reason.YEAR_NOT_COVERED


def _is_same_good(entry: GoodValues, good: Good) -> bool:
    """The last two digits of a TARIC code matter only where they tell white from grey."""
    colours = good.default_value_codes
    if entry.cn_code in colours and good.taric_code in colours:
        return entry.cn_code == good.taric_code
    return entry.cn_code[:8] == good.cn_code


def _rate(reference: Reference, values: list[SupplierValues], good: Good, content: Decimal | None) -> Rate | None:
    """The values of the line's composition, or None where several with different figures could be meant."""
    entries = [(one, entry) for one in values for entry in one.goods if _is_same_good(entry, good)]
    if content is not None and entries and all(entry.content for _, entry in entries):
        distances = [abs((entry.content or 0) - content) for _, entry in entries]
        nearest = [pair for pair, distance in zip(entries, distances, strict=True) if distance == min(distances)]
        # Compositions that are equally near on either side are both scaled to the line's; the richer one serves.
        richest = max(entry.content or 0 for _, entry in nearest)
        entries = [(one, entry) for one, entry in nearest if entry.content == richest]
    if len({(entry.emissions, entry.sefa) for _, entry in entries}) != 1:
        return None
    one, entry = entries[0]
    sefa = _lowest_allocation(reference, good, "B", one.year) if entry.sefa is None else entry.sefa
    if content is None or not entry.content or entry.content == content:
        return Rate(one, entry.id, entry.emissions, sefa, entry.sefa is None)
    # Annex III Eq. 64-65. Of the free allocation, the precursors' part goes by the content; column A goes by the tonne.
    scale = content / entry.content
    own = min(_lowest_allocation(reference, good, "A", one.year), sefa)
    return Rate(one, entry.id, entry.emissions * scale, own + (sefa - own) * scale, entry.sefa is None, scaled=True)


def _lowest_allocation(reference: Reference, good: Good, column: str, year: int) -> Decimal:
    lowest = min(benchmark.value for benchmark in reference.benchmarks(good, column, year))
    return reference.allocation_factor(year).value * lowest
