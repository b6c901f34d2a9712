"""What an operator says when it discloses, and what it is shown of its disclosures."""

import re
from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from api.services.account_fields import Eori
from api.services.fields import Id, Input, Name, View
from api.services.summary_access import CODE_LENGTHS
from api.services.summary_search import Instant, Year

MAX_EORIS = 1000
_DIGITS = re.compile(r"[0-9]{4}[0-9\s.]*")


def is_code(good: str) -> bool:
    return bool(_DIGITS.fullmatch(good)) and len(good) in CODE_LENGTHS


def _good(text: str) -> str:
    """A CN code loses its spaces and dots. Anything else is a good's id, and stays as it is."""
    digits = re.sub(r"[\s.]", "", text)
    return digits if is_code(digits) else text


def _number_as_text(value: object) -> object:
    return str(value) if type(value) is int and abs(value) < 10**10 else value


Good = Annotated[Name, BeforeValidator(_number_as_text), AfterValidator(_good)]
# An empty list could be meant as "all" or as "none", so it is refused.
Years = Annotated[list[Year], Field(min_length=1, max_length=100), AfterValidator(lambda years: sorted(set(years)))]
Goods = Annotated[list[Good], Field(min_length=1, max_length=500), AfterValidator(lambda goods: sorted(set(goods)))]


class Terms(Input):
    """How much a disclosure opens."""

    years: Years | None = None
    """Leave it out for every year, future ones included."""
    goods: Goods | None = None
    """CN codes, their first 4 or 6 digits, or ids of goods. The recipient gets an extract. Leave it out for all."""
    full_report: bool = False
    """Also the operator's emissions report (Annex IV 1.1), which shows quantities of fuels, materials and output."""
    include_unverified: bool = False
    """Also versions that await an opinion or had an unsatisfactory one."""


class DisclosureInput(Terms):
    """Name one recipient: `eori`, `organisation_id` or `link`."""

    eori: Eori | None = None
    """A declarant's. It need not have an account yet."""
    organisation_id: Id | None = None
    """A customer that is an operator on this portal."""
    link: bool = False
    """Make a secret link for someone without an account. It never opens an addendum."""
    expires_at: Instant | None = None
    """For a link: at most a year from now. It is 30 days if left out."""
    label: Name | None = None
    """Your own name for the recipient, who does not see it."""


class DisclosureBatchInput(Terms):
    eoris: Annotated[str, StringConstraints(max_length=200_000)] | Annotated[list[Name], Field(max_length=MAX_EORIS)]
    """A list, or text as pasted: one EORI a line with an optional name beside it, or several set apart by commas."""


class PreviewTerms(Terms):
    eori: Eori | None = None
    """The declarant whose addendum the preview is to include."""


class Disclosure(View):
    id: str
    installation_id: str
    installation_name: str
    kind: str
    """`declarant`, `customer` or `link`."""
    status: str
    """`active`, `revoked` or `expired`."""
    eori: str | None
    organisation_id: str | None
    organisation_name: str | None
    label: str | None
    years: list[int] | None
    goods: list[str] | None
    full_report: bool
    include_unverified: bool
    created_at: datetime
    expires_at: datetime | None
    revoked_at: datetime | None
    last_fetched_at: datetime | None
    """The first fetch on the last day that had any."""
    secret: Annotated[str | None, Field(repr=False)] = None
    """A new link's secret. It is shown this once."""
    url: Annotated[str | None, Field(repr=False)] = None
    """A new link's page. It is shown this once."""


class DisclosureBatch(View):
    items: list[Disclosure]


class LinkInfo(View):
    """What the holder of a link is told of it."""

    operator_name: str
    installation_name: str
    years: list[int] | None
    expires_at: datetime | None
