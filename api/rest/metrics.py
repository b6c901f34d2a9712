"""Prometheus metrics. They exist only where the host has set a token for reading them."""

import hmac
import os

from fastapi import Request, Response

from api.rest.routing import api_router
from api.services.errors import NotFound, Unauthenticated
from api.services.portal import STORAGE_FAILURES, Portal

# Each worker counts in files of this folder, and whichever is asked adds them up.
SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_SECONDS = (0.005, 0.025, 0.1, 0.5, 2, 10, 60)

router = api_router("Health", prefix="")


class Metrics:
    def __init__(self) -> None:
        # The library looks for the shared folder when it is imported, so that must not happen before `serve` makes it.
        from prometheus_client import CollectorRegistry, Counter, Histogram

        self._registry = own = CollectorRegistry()
        self._requests = Counter("cbam_requests", "Requests answered.", ["method", "route", "status"], registry=own)
        self._seconds = Histogram(
            "cbam_request_seconds", "Time to answer.", ["method", "route"], buckets=_SECONDS, registry=own
        )

    def count(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)

    def text(self, portal: Portal) -> bytes:
        from prometheus_client import CollectorRegistry, generate_latest, multiprocess

        registry = self._registry
        if os.environ.get(SHARED_FOLDER):
            multiprocess.MultiProcessCollector(registry := CollectorRegistry())  # type: ignore[no-untyped-call]
        return generate_latest(registry) + _of_database(portal)


def _of_database(portal: Portal) -> bytes:
    try:
        size = portal.db.size()
    except STORAGE_FAILURES:
        return _gauge("cbam_database_up", 0)
    return _gauge("cbam_database_up", 1) + _gauge("cbam_database_bytes", size)


def _gauge(name: str, value: int) -> bytes:
    return f"# TYPE {name} gauge\n{name} {value}\n".encode()


@router.get("/metrics", include_in_schema=False)
def read_metrics(request: Request) -> Response:
    portal: Portal = request.app.state.portal
    if (token := portal.settings.metrics_token) is None:
        raise NotFound
    given = request.headers.get("Authorization", "").encode()
    if not hmac.compare_digest(given, f"Bearer {token.get_secret_value()}".encode()):
        raise Unauthenticated("Send CBAM_METRICS_TOKEN as `Authorization: Bearer …`.", "token_needed")
    return Response(request.app.state.metrics.text(portal), media_type="text/plain; version=0.0.4")
