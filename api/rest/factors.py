"""The calculator of five-year alternative emission factors for electricity."""

from api.rest.callers import CalculationRunner
from api.rest.routing import api_router
from domain.energy.alternative_factors import AlternativeFactor, GenerationStatistics, alternative_factor

router = api_router("Calculations")


@router.post("/alternative-factors")
def calculate_alternative_factor(caller: CalculationRunner, statistics: GenerationStatistics) -> AlternativeFactor:
    """A country's five-year factor from its statistics (Annex II D.2.3 and D.4.4). It stores nothing."""
    return alternative_factor(statistics)
