"""Calculating without storing."""

from typing import Annotated, Any

from fastapi import Depends, Request

from api.rest.callers import CalculationRunner
from api.rest.dependencies import PortalDep
from api.rest.routing import api_router
from api.services import calculations
from domain.result import Result

router = api_router("Calculations")

_DOCUMENT = {"type": "object", "title": "ActivityDocument", "additionalProperties": True}
ACTIVITY_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "description": "Activity data. The same document may be sent as `application/yaml`.",
        "content": {"application/json": {"schema": _DOCUMENT}},
    }
}


async def _unparsed(request: Request) -> bytes:
    """The service parses it, because that can be heavy work and a number must not pass through a float."""
    return await request.body()


ActivityBody = Annotated[bytes, Depends(_unparsed)]


@router.post("/calculations", openapi_extra=ACTIVITY_BODY)
def calculate(portal: PortalDep, caller: CalculationRunner, body: ActivityBody) -> Result:
    """Calculate activity data and store nothing. Malformed values are 422; missing ones are findings of the result.

    Series and evidence files need a report to be uploaded to.
    """
    return calculations.run_calculation(portal, caller, body)
