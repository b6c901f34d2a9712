"""A request for an operator's data, as it is made, shown and answered."""

from datetime import date, datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from api.services.account_fields import Email, Secret
from api.services.disclosure_views import Terms, Years
from api.services.fields import Id, Input, Name, Text, View
from api.services.summary_access import CODE_LENGTHS
from api.services.summary_search import CodeOrStart


def _disclosable(code: str) -> str:
    if len(code) not in CODE_LENGTHS:
        raise ValueError("Give a CN code, or its first 4 or 6 digits.")
    return code


Codes = Annotated[list[Annotated[CodeOrStart, AfterValidator(_disclosable)]], Field(min_length=1, max_length=500)]


class DataRequestInput(Input):
    organisation_id: Id | None = None
    """The operator, as in a summary's `operator.id`. Leave it out to get a link that you can send to any supplier."""
    email: Email | None = None
    """Where the portal is to send that link, if it sends mail."""
    supplier_name: Name | None = None
    installation_name: Name | None = None
    years: Years | None = None
    cn_codes: Codes | None = None
    message: Text | None = None
    needed_by: date | None = None
    as_customer: bool = False
    """For a declarant that is also an operator: ask for precursor values, not for a disclosure to your EORI."""


class RequestInvitation(View):
    """What the holder of a request's link is told before it has an account."""

    requester_name: str
    requester_approved: bool
    """Whether an admin had approved the requester. If not, its name is only what it says of itself."""
    requester_eori: str | None
    """Null where it asks as a customer."""
    supplier_name: str | None
    installation_name: str | None
    years: list[int] | None
    cn_codes: list[str] | None
    message: str | None
    needed_by: date | None
    link_expires_at: datetime | None


class DataRequest(RequestInvitation):
    id: str
    direction: str
    """`sent` or `received`."""
    status: str
    """`open`, `fulfilled`, `declined`, `withdrawn`, or `expired` where nobody took up the link in time."""
    requester_id: str
    operator_id: str | None
    """Null until an operator has taken up the link."""
    operator_name: str | None
    email: str | None
    reply: str | None
    installation_id: str | None
    disclosure_id: str | None
    created_at: datetime
    closed_at: datetime | None
    secret: Annotated[str | None, Field(repr=False)] = None
    """A new link's secret. It is shown this once."""
    url: Annotated[str | None, Field(repr=False)] = None
    """A new link's page. It is shown this once."""
    mailed: bool | None = None
    """For a new link: whether the portal is sending it to `email`. If not, send it yourself."""


class RequestClaim(Input):
    secret: Secret


class Fulfilment(Terms):
    """The disclosure that answers a request. Without `years` or `goods`, it covers those that were asked for."""

    installation_id: Id
    reply: Text | None = None


class Refusal(Input):
    reply: Text | None = None
