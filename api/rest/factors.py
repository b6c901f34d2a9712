"""The calculator of five-year alternative emission factors for electricity."""

from typing import Annotated

from api.rest.dependencies import scoped
from api.rest.routing import api_router
from api.services.caller import Caller, Scope
from domain.energy.alternative_factors import AlternativeFactor, GenerationStatistics, alternative_factor

router = api_router("Calculations")


@router.post("/alternative-factors")
def calculate_alternative_factor(
    caller: Annotated[Caller, scoped(Scope.CALCULATIONS_RUN)], statistics: GenerationStatistics
) -> AlternativeFactor:
    """A country's five-year factor from its statistics (Annex II D.2.3 and D.4.4). It stores nothing."""
    return alternative_factor(statistics)
