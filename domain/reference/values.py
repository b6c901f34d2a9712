"""What the look-ups return. `source` cites the table and its version, for the trace."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.reference.cn_codes import describe

# Delegated Regulation (EU) 2025/2551 Annex I: the scope for verifying indirect emissions, beside that of the good.
INDIRECT_EMISSIONS_SCOPE = "LII"


@dataclass(frozen=True)
class Good:
    """A CBAM good. `cn_code` has 8 digits; `taric_code` has 10, where they were given."""

    cn_code: str
    taric_code: str | None
    sector: str
    category: str
    category_name: str
    functional_unit: str
    in_annex_ii: bool
    """Listed in Annex II to Regulation (EU) 2023/956: only its direct emissions count."""
    scope: str
    default_value_codes: tuple[str, ...]
    benchmark_code: str | None

    @property
    def description(self) -> str:
        return describe(self.taric_code or self.cn_code) or self.category_name


@dataclass(frozen=True)
class DefaultValue:
    """tCO2e per tonne of good. `direct`, `indirect` and `total` include the mark-up; `table_…` do not."""

    line: str
    country: str | None
    """Whose row it is: the country's, `OTHER`, or None for an unknown origin."""
    table_direct: Decimal | None
    table_indirect: Decimal | None
    table_total: Decimal
    markup: Decimal
    route: str | None
    colour_assumed: bool
    """White and grey have a line each, and without a TARIC code the higher was taken."""
    source: str

    @property
    def total(self) -> Decimal:
        return self.table_total * (1 + self.markup)

    @property
    def indirect(self) -> Decimal:
        return (self.table_indirect or 0) * (1 + self.markup)

    @property
    def direct(self) -> Decimal:
        """The total binds, and the table's rounded parts do not always add up to it."""
        return self.total - self.indirect


@dataclass(frozen=True)
class Benchmark:
    """tCO2e per tonne of good. It is `assumed` where the year has none yet and the latest one stands in."""

    value: Decimal
    column: str
    route: str | None
    assumed: bool
    source: str


@dataclass(frozen=True)
class AllocationFactor:
    """`assumed` says that the year's cross-sectoral correction factor is not yet set, and 1 stands in."""

    cbam_factor: Decimal
    correction_factor: Decimal
    assumed: bool
    source: str

    @property
    def value(self) -> Decimal:
        return self.cbam_factor * self.correction_factor


@dataclass(frozen=True)
class ElectricityFactor:
    """tCO2 per MWh. `country` says whose row it is: the country's, `OTHER` or `EU`."""

    value: Decimal
    country: str
    source: str


@dataclass(frozen=True)
class Material:
    """A row of Annex II G, or a standard value of B.9. A factor that the act does not give is None."""

    key: str
    name: str
    kind: str
    tco2_per_tj: Decimal | None
    gj_per_t: Decimal | None
    tco2_per_t: Decimal | None
    tc_per_t: Decimal | None
    tco2_per_nm3: Decimal | None
    source: str


@dataclass(frozen=True)
class PfcFactors:
    """`technology` is the row that was used: CWPB stands in for PFPB_MW."""

    technology: str
    cf4_factor: Decimal
    c2f6_fraction: Decimal
    source: str


@dataclass(frozen=True)
class Factor:
    """A plain number: a global warming potential, or an efficiency as a fraction."""

    value: Decimal
    source: str


@dataclass(frozen=True)
class CertificatePrice:
    """EUR per certificate. It is `assumed` where the latest published price stands in for one not yet known."""

    period: str
    published: date
    eur: Decimal
    assumed: bool = False
