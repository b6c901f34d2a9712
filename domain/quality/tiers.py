"""The tiers of Regulation 2018/2066: Annex II Table 1, Annex V Table 1, Annex VIII and Art. 26, 41 and 47."""

from dataclasses import dataclass
from decimal import Decimal

from domain.quality.classes import DE_MINIMIS, MINOR
from domain.result.quality import Category


@dataclass(frozen=True)
class Tiers:
    """`limits` holds each tier's highest uncertainty in percent, tier 1 first. None is a best estimate."""

    limits: tuple[Decimal | None, ...]
    minimum: int
    factor_minimum: int = 1
    factor_highest: int = 3

    def reached(self, uncertainty: Decimal) -> int:
        return sum(limit is None or uncertainty <= limit for limit in self.limits)


def _limits(text: str) -> tuple[Decimal | None, ...]:
    return tuple(None if limit == "-" else Decimal(limit) for limit in text.split())


_FOUR = _limits("7.5 5 2.5 1.5")
STANDARD_FUEL = "commercial_standard_fuel"
TIERS = {
    STANDARD_FUEL: Tiers(_FOUR, 2, 2),
    "gas_or_liquid_fuel": Tiers(_FOUR, 2, 2),
    "solid_fuel": Tiers(_FOUR, 1, 2),
    "flare": Tiers(_limits("17.5 12.5 7.5"), 1),
    "scrubbing": Tiers(_limits("7.5"), 1, 1, 1),
    "mass_balance": Tiers(_FOUR, 1, 2),
    "carbonates": Tiers(_limits("5 2.5"), 1),
    "feedstock": Tiers(_FOUR, 2, 2),
    "kiln_input": Tiers(_limits("7.5 5 2.5"), 1),
    "clinker_output": Tiers(_limits("5 2.5"), 1),
    "kiln_dust": Tiers(_limits("- 7.5"), 1, 1, 2),
    "non_carbonate_carbon": Tiers(_limits("15 7.5"), 1, 1, 2),
    "measured_co2": Tiers(_limits("10 7.5 5 2.5"), 2),
    "measured_n2o": Tiers(_limits("10 7.5 5"), 2),
    "pfc": Tiers(_limits("2.5 1.5"), 1),
}
# The tier nearest to each method of 2025/2547 Annex II B.5.5.
FACTOR_TIERS = {
    "standard_value": 1,
    "national_value": 2,
    "correlation": 2,
    "supplier_analysis": 2,
    "other_laboratory": 2,
    "accredited_laboratory": 3,
}
# Art. 22: the overall uncertainty allowed to a method without tiers, in percent.
FALL_BACK = {"A": Decimal("7.5"), "B": Decimal(5), "C": Decimal("2.5")}


def expected_tier(kind: str, category: Category, size: str) -> int | None:
    if size == DE_MINIMIS:
        return None
    if category.low_emitter:
        return 1
    return TIERS[kind].minimum if category.letter == "A" else len(TIERS[kind].limits)


def expected_factor_tier(kind: str, category: Category, size: str) -> int | None:
    if size == DE_MINIMIS:
        return None
    if category.low_emitter:
        return 1
    is_relieved = category.letter == "A" or kind == STANDARD_FUEL
    return TIERS[kind].factor_minimum if is_relieved else TIERS[kind].factor_highest


def lowest_with_reason(expected: int, category: Category, size: str) -> int:
    """How far the tier may fall where a higher one is not feasible or costs unreasonably much."""
    return max(1, expected - (1 if size == MINOR or category.letter == "C" else 2))
