"""The parts of the result that come from series: measured sources, matched hours and declarants' quantities."""

from pydantic import BaseModel

from domain.numbers import Fixed


class SourceDetail(BaseModel):
    """An emission source. Emissions are in tCO2e."""

    id: str
    name: str | None = None
    path: str
    method: str | None = None
    gas: str | None = None
    emissions: Fixed | None = None
    zero_rated: Fixed | None = None
    by_place: dict[str, Fixed | None] = {}


class Matching(BaseModel):
    """Generation against delivery, hour by hour."""

    matched_mwh: Fixed | None = None


class Addendum(BaseModel):
    """The electricity for which one declarant may use the actual factor."""

    declarant_eori: str
    eligible_mwh: Fixed | None = None
