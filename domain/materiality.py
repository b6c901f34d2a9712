"""The size of a misstatement against the materiality levels of Implementing Regulation (EU) 2025/2546, Article 5."""

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, Field

from domain.numbers import Fixed, exact, rounded
from domain.result import GoodResult

Figure = Literal["embedded_emissions", "free_allocation"]
FIGURES: tuple[Figure, ...] = ("embedded_emissions", "free_allocation")

# Article 5(1)(a) and (b).
MATERIALITY_LEVEL = Decimal("0.05")
_SHARE_PLACES = 5


class Deviation(BaseModel):
    """How far another value is from a good's reported figure."""

    good: str
    figure: str = Field(description="`embedded_emissions` or `free_allocation`, per tonne (electricity: per kWh).")
    reported: Fixed
    difference: Fixed = Field(description="The other value less the reported one.")
    share: Fixed | None = Field(description="The difference as a fraction of the reported value; null if that is zero.")
    materiality_level: Fixed = MATERIALITY_LEVEL
    material: bool = Field(description="Whether it reaches the level. Below it, the verifier judges (Article 5(2)).")


def figure_of(good: GoodResult, figure: str) -> Decimal | None:
    """The total specific embedded emissions or free allocation, to which the levels apply."""
    return good.sefa if figure == "free_allocation" else (good.per_tonne or good.per_functional_unit).total


def deviation(good: str, figure: str, reported: Decimal, *others: Decimal) -> Deviation:
    """The net effect of one or more values, each of which is what the figure would be with one thing put right."""
    with exact():
        difference = sum((other - reported for other in others), Decimal(0))
        return Deviation(
            good=good,
            figure=figure,
            reported=reported,
            difference=difference,
            share=rounded(difference / abs(reported), _SHARE_PLACES) if reported else None,
            # Article 5(2)(a) leaves to judgement only what is below the level.
            material=bool(difference) and abs(difference) >= abs(reported) * MATERIALITY_LEVEL,
        )
