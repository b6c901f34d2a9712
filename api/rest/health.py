"""Probes for a load balancer or a supervisor."""

from api.rest.dependencies import PortalDep
from api.rest.problems import Problem
from api.rest.routing import api_router
from api.services.fields import View

router = api_router("Health", prefix="")


class Health(View):
    status: str


@router.get("/healthz")
async def check_health() -> Health:
    """Whether the process answers."""
    return Health(status="ok")


@router.get("/readyz", responses={503: {"model": Problem, "description": "The database does not answer."}})
def check_readiness(portal: PortalDep) -> Health:
    """Whether the process can reach its database."""
    portal.check_ready()
    return Health(status="ok")
