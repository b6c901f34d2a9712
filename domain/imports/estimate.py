"""The lines added up: by importer and year, by good, and by the supplier whose data is missing."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from domain.imports.estimator import NOTHING, THRESHOLD_TONNES, Amounts, Basis, Estimator, Imports, Outcome, Threshold
from domain.imports.lines import ImportLine, importer_of, name_key
from domain.imports.views import (
    Estimate,
    GoodTotals,
    ImporterYear,
    ImportFigures,
    MassThreshold,
    MissingData,
    ReadyRequest,
    assumptions_of,
    needs_attention,
    plain,
)
from domain.numbers import ZERO, exact, rounded
from domain.reference.cn_codes import ELECTRICITY, describe, listed
from domain.reference.tables import FIRST_YEAR

# Regulation (EU) 2023/956 Art. 6(1), as amended by 2025/2083: 30 September of the next year.
DECLARATION_DUE = (9, 30)


@dataclass(slots=True)
class _Sum:
    """Beside what counts it keeps only differences, which most lines do not have."""

    line_count: int = 0
    tonnes: Decimal = ZERO
    mwh: Decimal = ZERO
    counted: Amounts = NOTHING
    more_at_defaults: Amounts = NOTHING
    more_if_verified: Amounts | None = None

    def add(self, outcome: Outcome) -> None:
        if not (counted := outcome.counted):
            self.line_count += 1
            return
        self.add_part(outcome, outcome.line.quantity or ZERO, counted)
        if outcome.at_defaults and outcome.at_defaults is not counted:
            self.more_at_defaults = self.more_at_defaults.plus(outcome.at_defaults.less(counted))

    def add_part(self, outcome: Outcome, quantity: Decimal, amounts: Amounts) -> None:
        self.line_count += 1
        if outcome.line.is_electricity:
            self.mwh += quantity
        else:
            self.tonnes += quantity
        self.counted = self.counted.plus(amounts)
        if outcome.if_verified and outcome.counted:
            self.more_if_verified = (self.more_if_verified or NOTHING).plus(outcome.if_verified.less(outcome.counted))

    def fields(self) -> dict[str, Any]:
        figures, more = ImportFigures.of(self.counted), self.more_at_defaults
        return {
            "line_count": self.line_count,
            "tonnes": plain(self.tonnes),
            "mwh": plain(self.mwh),
            "figures": figures,
            "at_defaults": figures if more is NOTHING else ImportFigures.of(self.counted.plus(more)),
            "saving": rounded(more.cost, 2),
            "if_verified": self.more_if_verified and ImportFigures.of(self.counted.plus(self.more_if_verified)),
        }


@dataclass(slots=True)
class _Year:
    importer: str
    total: _Sum = field(default_factory=_Sum)
    goods: dict[str, _Sum] = field(default_factory=lambda: defaultdict(_Sum))
    bases: Counter[str] = field(default_factory=Counter)
    for_attention: int = 0
    waived: Amounts = NOTHING

    def add(self, outcome: Outcome) -> None:
        self.total.add(outcome)
        self.bases[outcome.basis.value] += 1
        self.for_attention += needs_attention(outcome)
        if outcome.counted:
            self.goods[outcome.line.cn_code[:8]].add(outcome)
        if outcome.below_threshold:
            self.waived = self.waived.plus(outcome.waived)

    def view(self, year: int, threshold: Threshold) -> ImporterYear:
        return ImporterYear(
            **self.total.fields(),
            importer=self.importer,
            year=year,
            declaration_due=date(year + 1, *DECLARATION_DUE),
            threshold=MassThreshold(
                tonnes=plain(threshold.tonnes),
                limit=THRESHOLD_TONNES,
                exceeded=threshold.exceeded_on is not None,
                exceeded_on=threshold.exceeded_on,
                certificates_spared=rounded(self.waived.certificates, 3),
                cost_spared=rounded(self.waived.cost, 2),
            ),
            complete=Basis.NOT_ESTIMATED not in self.bases,
            lines_by_basis=dict(self.bases),
            lines_for_attention=self.for_attention,
            goods=[
                GoodTotals(**self.goods.pop(code).fields(), cn_code=code, description=describe(code))
                for code in sorted(self.goods)
            ],
        )


@dataclass(slots=True)
class _Gap:
    """`total` holds only the part of each line that takes the default."""

    supplier: str | None
    year: int
    installation_ids: tuple[str, ...]
    total: _Sum = field(default_factory=_Sum)
    kinds: set[tuple[str, str, str]] = field(default_factory=set)

    def add(self, outcome: Outcome) -> None:
        line = outcome.line
        assert outcome.counted and outcome.at_defaults and line.quantity and line.origin and outcome.reason
        amounts = outcome.at_defaults
        if outcome.default_quantity != line.quantity:
            amounts = Amounts(*(amount * outcome.default_quantity / line.quantity for amount in amounts))
        self.total.add_part(outcome, outcome.default_quantity, amounts)
        self.kinds.add((line.cn_code[:8], line.origin, outcome.reason))

    def view(self, declarant: str) -> MissingData:
        cn_codes, origins, reasons = (sorted(set(column)) for column in zip(*self.kinds, strict=True))
        return MissingData(
            supplier=self.supplier,
            year=self.year,
            origins=origins,
            installation_ids=list(self.installation_ids),
            reasons=reasons,
            line_count=self.total.line_count,
            tonnes=plain(self.total.tonnes),
            mwh=plain(self.total.mwh),
            certificates=rounded(self.total.counted.certificates, 3),
            cost=rounded(self.total.counted.cost, 2),
            saving_if_verified=rounded(-more.cost, 2) if (more := self.total.more_if_verified) else None,
            request=_request(self.supplier, self.year, cn_codes, declarant) if self.supplier else None,
        )


def lines_of(estimator: Estimator, importer: str | None = None) -> Iterator[ImportLine]:
    """The lines in the order of import, those of one importer if it is named."""
    wanted = importer and name_key(importer_of(importer))
    return (line for line in estimator.lines if not wanted or name_key(line.importer) == wanted)


def outcomes_of(estimator: Estimator, importer: str | None = None) -> Iterator[Outcome]:
    """The figures of those lines. Run it inside `exact()`."""
    return map(estimator.outcome, lines_of(estimator, importer))


def estimate(imports: Imports, importer: str | None = None, most_suppliers: int | None = None) -> Estimate:
    with exact():
        return estimate_with(Estimator(imports), importer, most_suppliers)


def estimate_with(estimator: Estimator, importer: str | None = None, most_suppliers: int | None = None) -> Estimate:
    """Totals are added up from figures that are not yet rounded."""
    imports = estimator.imports
    years: dict[tuple[str, int], _Year] = {}
    gaps: dict[tuple[str, int], _Gap] = {}
    notes: dict[str, None] = {}
    with exact():
        for outcome in outcomes_of(estimator, importer):
            line = outcome.line
            if line.day.year < FIRST_YEAR:
                notes["Lines from before 2026 need no certificates and are in no total."] = None
                continue
            key = name_key(line.importer), line.day.year
            (years.get(key) or years.setdefault(key, _Year(line.importer))).add(outcome)
            notes.update(dict.fromkeys(assumptions_of(outcome)))
            if outcome.reason and outcome.default_quantity:
                key = name_key(line.supplier or ""), line.reporting_period
                if key not in gaps:
                    gaps[key] = _Gap(line.supplier, line.reporting_period, outcome.match.installation_ids)
                gaps[key].add(outcome)
        costliest = sorted(gaps.values(), key=lambda gap: (-gap.total.counted.cost, -gap.total.counted.emissions))
        return Estimate(
            stated_price=imports.price,
            importers=[years[key].view(key[1], estimator.thresholds[key]) for key in sorted(years)],
            missing_data=[gap.view(imports.declarant) for gap in costliest[:most_suppliers]],
            missing_data_count=len(gaps),
            notes=list(notes),
            table_versions=imports.reference.versions,
        )


def _request(supplier: str, year: int, cn_codes: list[str], declarant: str) -> ReadyRequest:
    addendum = " For electricity we also need our addendum to the report." if ELECTRICITY in cn_codes else ""
    return ReadyRequest(
        supplier_name=supplier,
        years=[year],
        cn_codes=cn_codes,
        message=(
            f"We import goods from {supplier} into the EU under the CN codes {listed(tuple(cn_codes))}. "
            f"For our CBAM declaration we need the summary of the producer's emissions report for {year}, with its "
            f"verification report (Implementing Regulation (EU) 2025/2547, Annex IV 1.2).{addendum} Without them we "
            f"must declare default values, which usually makes the goods dearer. Please disclose them to {declarant}."
        ),
    )
