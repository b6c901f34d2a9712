"""A version sent to a registry connector, and the connector's receipt."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from api.services.fields import Id, Input, Name, Text, View


class Connector(View):
    """An approved organisation with the role `registry`."""

    id: str
    name: str


class FilingInput(Input):
    connector_id: Id | None = None
    """From /v1/registry-connectors. It can be left out where there is only one."""
    version: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    """The verified version in force if left out, or else the last that was submitted."""
    resend: bool = False
    """Send a version again after this connector has rejected it."""


class Receipt(Input):
    outcome: Literal["accepted", "rejected"]
    reference: Name | None = None
    """The registry's own reference for what was filed."""
    registry_installation_id: Name | None = None
    """The installation's identifier in the registry."""
    message: Text | None = None
    """For the operator. A rejection needs one."""


class Filing(View):
    id: str
    state: str
    """`sent`, `accepted` or `rejected`."""
    connector_id: str
    connector_name: str
    operator_name: str
    installation_id: str
    installation_name: str
    country: str
    report_id: str
    year: int
    version: int
    version_status: str
    """The version's status now, which may have changed since it was sent."""
    sha256: str
    sent_at: datetime
    fetched_at: datetime | None
    """When the connector first fetched the dossier."""
    received_at: datetime | None
    """When it posted its receipt."""
    reference: str | None
    registry_installation_id: str | None
    message: str | None


class FilingFeed(View):
    items: list[Filing]
    next_cursor: str | None
    """Pass this as `after` for the next page. It is null once you have caught up."""
    cursor: str
    """Where this page ends. Keep it once you have dealt with the page, and pass it as `after` later."""
